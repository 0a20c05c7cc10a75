<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Client;
use Goodfaith\Pairing\StaffKey;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class ClientTest extends PluginTestCase
{
    private function client()
    {
        return new Client(Settings::load(), 'secret-key');
    }

    private function failure($client = null)
    {
        return $this->thrown(RequestFailed::class, fn () => ($client ?? $this->client())->request('status', 'query'));
    }

    public function testSendsTheKeyAndFollowsNoRedirect()
    {
        $this->configure(['timeout_seconds' => 3]);
        $this->server->willReturn('status', ['orders' => 4]);

        $this->assertSame(['orders' => 4], $this->client()->request('status', 'query', ['id' => '1']));
        $this->assertFields([
            'address' => 'https://goodfaith.example/graphql',
            'headers' => ['Authorization' => 'Bearer secret-key', 'Content-Type' => 'application/json'],
            'body' => ['query' => 'query', 'variables' => ['id' => '1']],
            'timeout' => 3,
            'redirection' => 0,
        ], $this->server->requests[0]);
    }

    public static function unusableResponses()
    {
        $foreign = 'the answer is not from a Goodfaith server';
        $error = fn ($code) => ['errors' => [['message' => 'No', 'extensions' => ['code' => $code]]]];
        return [
            'revoked key' => [401, '', 'the key was not accepted', 0],
            'redirect' => [302, '', 'HTTP 302', 0],
            'too large' => [413, '', 'HTTP 413', RequestFailed::NOT_UNDERSTOOD],
            'wrong role' => [200, $error('FORBIDDEN'), 'the key has the wrong role', 0],
            'unknown field' => [200, $error('INVALID_INPUT'), 'No', RequestFailed::NOT_UNDERSTOOD],
            'error beside data' => [200, $error('INTERNAL') + ['data' => ['status' => []]], 'No', 0],
            'web page' => [200, '<html>', $foreign, 0],
            'JSON string' => [200, '"errors"', $foreign, 0],
            'null field' => [200, ['data' => ['status' => null]], $foreign, 0],
        ];
    }

    /** @dataProvider unusableResponses */
    public function testExplainsAnUnusableResponse($status, $body, $message, $code)
    {
        $this->server->willRespond($status, $body);
        $failure = $this->failure();
        $this->assertSame([$message, $code], [$failure->getMessage(), $failure->getCode()]);
    }

    public function testAnOptionalFieldMayBeNullButNotMissing()
    {
        $this->server->willReturn('order', null);
        $this->assertSame([], $this->client()->request('order', 'query', [], true));

        $this->server->willReturn('other', null);
        $this->thrown(RequestFailed::class, fn () => $this->client()->request('order', 'query', [], true));
    }

    public function testAnErrorHasNoKeyAndNoMarkup()
    {
        $this->server->willFailAfter(0, "<b>Bad</b>\nheader secret-key");
        $this->assertSame('Bad header [key]', $this->failure()->getMessage());
    }

    public function testAnErrorIsCutTo300CharactersAfterTheKeyIsRemoved()
    {
        $this->server->willReject('INTERNAL', str_repeat('é', 295) . 'secret-key!');
        $this->assertSame(str_repeat('é', 295) . '[key]', $this->failure()->getMessage());
    }

    public function testDoesNotRetryInTheSameRequestAfterAConnectionFailure()
    {
        $client = $this->client();
        $this->server->willFailAfter(1);
        $this->assertSame($this->failure($client), $this->failure($client));
    }

    public function testRetriesInTheSameRequestAfterAClientErrorButNotAfterAServerError()
    {
        $client = $this->client();
        $this->server->willRespond(499);
        $this->server->willRespond(500);
        foreach (['HTTP 499', 'HTTP 500', 'HTTP 500'] as $message) {
            $this->assertSame($message, $this->failure($client)->getMessage());
        }
    }

    public function testTheOrderScreensUseTheViewerKeyAndWaitFiveSeconds()
    {
        $this->server->willReturn('status', []);
        Client::forScreens(Settings::load())->request('status', 'query');

        [$request] = $this->server->requests;
        $this->assertSame(['Bearer viewer-key', 5], [$request['headers']['Authorization'], $request['timeout']]);
    }

    public function testActsForAUserWithTheStaffKeyAndTheirName()
    {
        StaffKey::save('staff-key');
        $this->signIn(self::SHOP_MANAGER);
        $this->server->willReject('FORBIDDEN');

        $failure = $this->failure(Client::forCurrentUser(Settings::load()));
        $this->assertSame('your role forbids this', $failure->getMessage());
        $this->assertFields([
            'Authorization' => 'Bearer staff-key',
            'Goodfaith-Person' => 'id=7&login=sam&name=Sam+Lee&role=REVIEWER',
        ], $this->server->requests[0]['headers']);
    }

    public function testActingForAUserNeedsAPairingAndARole()
    {
        $error = fn () => $this->thrown(RequestFailed::class, fn () => Client::forCurrentUser(Settings::load()));
        $this->signIn(self::ADMINISTRATOR);
        $this->assertSame('the plugin is not paired', $error()->getMessage());

        StaffKey::save('staff-key');
        $this->signIn();
        $this->assertSame('your account has no role in Goodfaith', $error()->getMessage());
    }
}
