<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Pairing\Pairing;
use Goodfaith\Pairing\StaffKey;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Person;
use Goodfaith\Tests\Support\PluginTestCase;

final class PairingTest extends PluginTestCase
{
    private const TOKEN = 'gf_pair_0123456789abcdef0123456789abcdef';
    private const CODE = self::TOKEN . '@https://paired.example';
    private const GRANT = [
        'checkoutKey' => 'new-checkout', 'viewerKey' => 'new-viewer', 'staffKey' => 'new-staff',
        'consoleAddress' => 'https://console.example',
    ];

    protected function setUp(): void
    {
        parent::setUp();
        $this->signIn(self::ADMINISTRATOR);
    }

    /** Returns what the plugin sent. */
    private function pair($grant = [], $code = self::CODE)
    {
        $this->server->willRespond(200, $grant + self::GRANT);
        Pairing::begin($code, Person::current());
        return end($this->server->requests);
    }

    private function failure($code = self::CODE)
    {
        return $this->thrown(RequestFailed::class, fn () => Pairing::begin($code, Person::current()))->getMessage();
    }

    private function keys()
    {
        return [Settings::load()->toArray(), StaffKey::load(), $GLOBALS['wpdb']->rows];
    }

    private function assertUnpaired()
    {
        [$settings, $staffKey, $restKeys] = $this->keys();
        $this->assertFields(['address' => '', 'checkout_key' => '', 'viewer_key' => ''], $settings);
        $this->assertSame([null, []], [$staffKey, $restKeys]);
    }

    public function testExchangesARestKeyForGoodfaithsKeys()
    {
        $this->configure(['ip_header' => 'X-Real-IP']);
        $request = $this->pair();
        [$settings, $staffKey, $restKeys] = $this->keys();

        $this->assertFields(['address' => 'https://paired.example/wordpress/api/pair', 'redirection' => 0], $request);
        $this->assertArrayNotHasKey('Authorization', $request['headers']);
        $this->assertFields(['code' => self::CODE, 'shopUrl' => 'https://shop.example'], $request['body']);
        $this->assertFields([
            'user_id' => 7, 'permissions' => 'read_write', 'consumer_key' => wc_api_hash($request['body']['restKey']),
            'consumer_secret' => $request['body']['restSecret'],
        ], $restKeys[1]);
        $this->assertFields([
            'address' => 'https://paired.example', 'console_address' => 'https://console.example',
            'checkout_key' => 'new-checkout', 'viewer_key' => 'new-viewer', 'ip_header' => 'X-Real-IP',
        ], $settings);
        $this->assertSame('new-staff', $staffKey);
    }

    public function testTheProofStaysAfterARefusalAndGoesAfterPairing()
    {
        $this->server->willRespond(403, ['message' => 'The proof is missing']);
        $this->failure();
        $this->assertSame(hash('sha256', self::CODE . "\nhttps://shop.example"), get_option('goodfaith_pairing_proof'));

        $this->pair();
        $this->assertFalse(get_option('goodfaith_pairing_proof'));
    }

    public function testPairingAgainRevokesTheEarlierRestKey()
    {
        $this->pair();
        $this->pair();
        $this->assertSame([2], array_keys($GLOBALS['wpdb']->rows));
    }

    public function testAConsoleAddressIsSavedOnlyIfItDiffersAndIsAWebAddress()
    {
        foreach (['https://paired.example', 'javascript:alert(1)'] as $address) {
            $this->pair(['consoleAddress' => $address]);
            $this->assertSame('', Settings::load()->consoleAddress);
        }
    }

    public static function malformedCodes()
    {
        return [
            'no address' => [self::TOKEN],
            'short token' => [substr(self::TOKEN, 0, -1) . '@https://paired.example'],
            'long token' => [self::TOKEN . '0@https://paired.example'],
            'another scheme' => [self::TOKEN . '@ftp://paired.example'],
            'credentials' => [self::CODE . '@other.example'],
            'query' => [self::CODE . '?x'],
            'newline' => [self::CODE . "\n"],
            'long address' => [self::TOKEN . '@http://' . str_repeat('a', 501)],
        ];
    }

    /** @dataProvider malformedCodes */
    public function testAMalformedCodeSendsNothing($code)
    {
        $this->assertStringStartsWith('that is not a pairing code', $this->failure($code));
        $this->assertSame([], $GLOBALS['wpdb']->rows);
    }

    public function testAnAddressMayHave500Characters()
    {
        $address = 'http://' . str_repeat('a', 500);
        $this->pair([], self::TOKEN . "@$address");
        $this->assertSame($address, Settings::load()->address);
    }

    public static function failedResponses()
    {
        $foreign = 'the answer is not from a Goodfaith server';
        return [
            'refusal' => [403, ['message' => '<b>The code has expired</b>'], 'The code has expired'],
            'long refusal' => [403, ['message' => str_repeat('é', 501)], str_repeat('é', 500)],
            'web page' => [200, '<html>', 'Goodfaith did not answer at https://paired.example (HTTP 200)'],
            'keys with an error' => [500, self::GRANT, 'Goodfaith did not answer at https://paired.example (HTTP 500)'],
            'missing key' => [200, ['staffKey' => null] + self::GRANT, $foreign],
            'key with a newline' => [200, ['viewerKey' => "key\n"] + self::GRANT, $foreign],
        ];
    }

    /** @dataProvider failedResponses */
    public function testAFailureKeepsTheEarlierPairingAndLeavesNoNewRestKey($status, $body, $message)
    {
        $this->pair();
        $before = $this->keys();
        $this->server->willRespond($status, $body);

        $this->assertSame($message, $this->failure());
        $this->assertSame($before, $this->keys());
    }

    public function testNothingIsSentIfTheRestKeyCannotBeStored()
    {
        $GLOBALS['wpdb']->isReadOnly = true;
        $this->assertSame('WooCommerce could not store a REST key', $this->failure());
    }

    public function testUnpairingTellsGoodfaithAndDeletesEveryKey()
    {
        $this->pair();
        add_filter('sanitize_option_' . Settings::OPTION, 'Goodfaith\Admin\SettingsInput::clean');
        $this->server->willRespond(200, '{}');

        $this->assertTrue(Pairing::end(Person::current()));
        $this->assertSame('https://paired.example/wordpress/api/unpair', $this->server->requests[1]['address']);
        $this->assertSame('Bearer new-staff', $this->server->requests[1]['headers']['Authorization']);
        $this->assertUnpaired();
    }

    public function testUnpairingDeletesTheKeysEvenIfGoodfaithIsDown()
    {
        $this->pair();
        $this->server->willFailAfter(10);
        $this->assertFalse(Pairing::end(null));
        $this->assertUnpaired();
    }

    public function testAStagingCopyDoesNotUnpairTheOriginal()
    {
        $this->pair();
        update_option('home', 'https://staging.example');
        $this->assertFalse(Pairing::end(null));
        $this->assertUnpaired();
    }

    public function testUnpairingLeavesPastedKeysAlone()
    {
        $this->assertFalse(Pairing::end(null));
        $this->assertSame('checkout-key', Settings::load()->checkoutKey);
    }

    public function testOnlyThePairedRestKeyAndItsOwnerMayCallTheUnpairRoute()
    {
        do_action('rest_api_init');
        $route = site()->request->routes['wc-goodfaith/v1/unpair'];
        $allows = function ($key, $userId) use ($route) {
            $this->signIn(self::ADMINISTRATOR, $userId);
            $_SERVER['PHP_AUTH_USER'] = $key;
            return $route['permission_callback']();
        };
        $this->assertFalse($allows('ck_other', 7));

        $key = $this->pair()['body']['restKey'];
        $this->assertTrue($allows($key, 7));
        $this->assertFalse($allows('ck_other', 7));
        $this->assertFalse($allows(null, 7));
        $this->assertFalse($allows($key, 0));
        $_GET['oauth_consumer_key'] = [$key];
        $this->assertFalse($allows(null, 7));
        $_GET['oauth_consumer_key'] = $key;
        $this->assertTrue($allows(null, 7));

        $route['callback']();
        $this->assertUnpaired();
    }
}
