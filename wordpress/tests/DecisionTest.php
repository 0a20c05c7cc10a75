<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Checkout\Api;
use Goodfaith\Checkout\Decision;
use Goodfaith\Client;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class DecisionTest extends PluginTestCase
{
    private const BASIC_INPUT = ['email' => 'pat@example.com', 'ip' => '203.0.113.9', 'gateway' => 'card'];
    private const INPUT = self::BASIC_INPUT + ['basket' => ['total' => '20.00'], 'preflight' => false];

    private function api()
    {
        return new Api(new Client(Settings::load(), 'checkout-key'));
    }

    public static function decisions()
    {
        return [
            'allowed' => [['allowed' => true], true],
            'refused' => [['allowed' => false], false],
            'refused coupon' => [['allowed' => true, 'refusedCoupons' => ['hello']], false],
            'empty' => [[], true],
            'not a boolean' => [['allowed' => 0], true],
            'wrong types' => [['reason' => [], 'refusedCoupons' => [null, 3], 'challenge' => 'yes'], true],
        ];
    }

    /** @dataProvider decisions */
    public function testOnlyAnExplicitRefusalStopsASale($fields, $goesOn)
    {
        $this->assertSame($goesOn, (new Decision($fields))->goesOn());
    }

    public function testARefusalShowsTheReferenceButNeverTheReason()
    {
        $refusal = ['allowed' => false, 'reason' => 'BLOCKED', 'refusedCoupons' => ['hello']];
        $this->assertSame(self::REFUSAL, (new Decision($refusal))->message());
        $this->assertSame(
            self::REFUSAL . ' Your reference is K7QM-2XWD.',
            (new Decision($refusal + ['reference' => '<b>K7QM-2XWD</b>']))->message()
        );
    }

    public function testNamesEachRefusedCoupon()
    {
        $message = (new Decision(['refusedCoupons' => ['hello', 'spring']]))->message();
        $this->assertStringMatchesFormat('The coupon hello is %s. The coupon spring is %s.', $message);
    }

    public function testLogsRefusalsButNotSalesOrChallenges()
    {
        $this->server->willAllow();
        $this->server->willRefuse(['reference' => 'K7QM-2XWD']);
        $this->server->willAllow(['reason' => 'LOCKED_OUT']);
        $this->server->willRefuse(['challenge' => ['salt' => 'abc']]);
        for ($i = 0; $i < 4; $i++) {
            $this->api()->check(self::INPUT);
        }
        $this->assertSame([
            'Refused a checkout from 203.0.113.9: BLOCKED K7QM-2XWD',
            'Would have refused a checkout from 203.0.113.9: LOCKED_OUT',
        ], site()->log->notices);
    }

    /** @dataProvider failures */
    public function testFailsOpenAndLogsTheFailure($fail)
    {
        $fail($this->server);
        $this->assertTrue($this->api()->check(self::INPUT)->goesOn());
        $fail($this->server);
        $this->assertSame([], $this->api()->hiddenGateways('pat@example.com'));
        $fail($this->server);
        $this->api()->recordDecline(self::INPUT);

        $failed = array_map(fn ($line) => strstr($line, ' failed', true), site()->log->errors);
        $this->assertSame(['checkCheckout', 'hiddenGateways', 'recordDecline'], $failed);
    }

    public static function failures()
    {
        return [
            'timeout' => [fn ($server) => $server->willFailAfter(1)],
            'server error' => [fn ($server) => $server->willRespond(503)],
            'revoked key' => [fn ($server) => $server->willRespond(401)],
            'wrong role' => [fn ($server) => $server->willReject('FORBIDDEN')],
            'truncated JSON' => [fn ($server) => $server->willRespond(200, '{"data": {')],
        ];
    }

    public function testAsksAnOlderServerAgainWithOnlyTheFieldsThatItKnows()
    {
        $this->server->willReject('INVALID_INPUT');
        $this->server->willRefuse();

        $this->assertFalse($this->api()->check(self::INPUT)->goesOn());
        $this->assertSame([self::INPUT, self::BASIC_INPUT], $this->server->inputs('checkCheckout'));
        $this->assertStringContainsString('{ allowed reason }', $this->server->requests[1]['body']['query']);
    }

    public function testAsksAgainOnlyOnce()
    {
        $this->server->willReject('INVALID_INPUT');
        $this->server->willReject('INVALID_INPUT');
        $this->assertTrue($this->api()->check(self::INPUT)->goesOn());
    }

    public function testDoesNotRepeatAPreflightBecauseItWouldThenBeCounted()
    {
        $this->server->willReject('INVALID_INPUT');
        $this->assertTrue($this->api()->check(['preflight' => true] + self::INPUT)->goesOn());
    }
}
