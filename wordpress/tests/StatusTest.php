<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Admin\Status;
use Goodfaith\Admin\StatusNotices;
use Goodfaith\Outage;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class StatusTest extends PluginTestCase
{
    private const OUTAGE = 'Goodfaith is not answering, so orders go through unchecked.';

    protected function setUp(): void
    {
        parent::setUp();
        $this->signIn(self::SHOP_MANAGER);
    }

    /** The notices on a new admin page. */
    private function notices()
    {
        ob_start();
        (new StatusNotices(new Status(Settings::load())))->render();
        return ob_get_clean();
    }

    private function willReport($attacks = [], $frozenFor = null, $enforce = true)
    {
        $this->server->willReturn('hiddenGateways', []);
        $until = gmdate('Y-m-d\TH:i:s.123456789\Z', (int) site()->now + (int) $frozenFor);
        $this->server->willReturn('status', ['freeze' => $frozenFor === null ? null : ['until' => $until]]);
        if ($frozenFor !== null) {
            $this->server->willReturn('settings', ['checkout' => ['enforce' => $enforce]]);
        }
        if ($attacks !== null) {
            $this->server->willReturn('shopAttacks', $attacks);
        }
    }

    private static function attack($isActive, $orderId, $dismissedBy = null)
    {
        return ['active' => $isActive, 'dismissedBy' => $dismissedBy, 'payments' => [['id' => "$orderId"]]];
    }

    public function testAnOutageShowsBeforeAnyCheckoutAndGoesAfterRecovery()
    {
        $this->server->willFailAfter(1, 'No route to 10.0.0.5');
        $this->assertStringContainsString(self::OUTAGE, $this->notices());
        $this->assertTrue((new Outage(Outage::AT_CHECKOUT, Settings::load()))->takeTurn(), 'checkouts still ask');

        site()->now += 30;
        $this->assertStringContainsString(self::OUTAGE, $this->notices());
        site()->now += 1;
        $this->willReport();
        $this->assertSame('', $this->notices());
    }

    public function testOnlyAnAdministratorSeesTheErrorAndOnlyAsText()
    {
        $this->server->willFailAfter(0, 'No route to "10.0.0.5"');
        $this->assertStringNotContainsString('10.0.0.5', $this->notices());
        $this->signIn(self::ADMINISTRATOR);
        $this->assertStringContainsString('&quot;10.0.0.5&quot;', $this->notices());
    }

    public function testNothingIsFetchedForOtherUsersOrWithoutAnAddress()
    {
        $this->signIn(['edit_posts']);
        $this->assertSame('', $this->notices());
        $this->signIn(self::ADMINISTRATOR);
        $this->configure(['address' => '']);
        $this->assertSame('', $this->notices());
    }

    public function testANewKeyIsTriedAtOnce()
    {
        $this->server->willRespond(401);
        $this->assertStringContainsString(self::OUTAGE, $this->notices());
        $this->configure(['checkout_key' => 'new']);
        $this->willReport();
        $this->assertSame('', $this->notices());
    }

    public function testAFreezeShowsUntilItEnds()
    {
        $this->willReport([], 20);
        $this->assertStringContainsString('so shoppers cannot pay', $this->notices());
        site()->now += 19;
        $this->assertStringContainsString('The freeze ends in 1 seconds.', $this->notices());
        site()->now += 1;
        $this->assertSame('', $this->notices());
    }

    public function testAFreezeWithoutEnforcementSaysThatShoppersCanPay()
    {
        $this->willReport([], 600, false);
        $this->assertStringContainsString('shoppers can pay because enforcement is off', $this->notices());
    }

    public function testAnAttackShowsWithALinkForThoseWhoHaveARole()
    {
        $this->willReport([self::attack(true, 100)]);
        $this->assertStringContainsString('href="https://goodfaith.example/card-testing"', $this->notices());
        $this->signIn(['edit_shop_orders']);
        $this->assertStringContainsString('card-testing attack', $this->notices());
        $this->assertStringNotContainsString('href', $this->notices());
    }

    public function testAnAttacksPaymentsStayMarkedUnlessItWasAFalseAlarm()
    {
        $this->willReport([self::attack(false, 100), self::attack(false, 101, 'Sam')]);
        $this->assertSame('', $this->notices());
        $status = new Status(Settings::load());
        $this->assertSame([true, false, false], array_map([$status, 'wasPaidInAttack'], [100, 101, 102]));
    }

    public function testTheFirstReleaseShowsItsFreezeAndNoError()
    {
        $this->willReport(null, 600);
        $this->server->willReject('INVALID_INPUT');
        $this->assertSame(1, substr_count($this->notices(), '<div'));
        $this->assertStringContainsString('frozen', $this->notices());
    }

    public function testARejectedViewerKeyIsNotCalledAnOutage()
    {
        $this->server->willReturn('hiddenGateways', []);
        $this->server->willRespond(401);
        $this->assertStringContainsString('status could not be read', $this->notices());
        $this->assertStringNotContainsString(self::OUTAGE, $this->notices());
    }
}
