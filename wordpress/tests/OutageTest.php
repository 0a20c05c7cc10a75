<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Checkout\Api;
use Goodfaith\Client;
use Goodfaith\Orders\Reader;
use Goodfaith\Outage;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class OutageTest extends PluginTestCase
{
    private function outage()
    {
        return new Outage(Outage::AT_CHECKOUT, Settings::load());
    }

    /** A checkout in a request of its own. */
    private function check()
    {
        return (new Api(new Client(Settings::load(), 'checkout-key', $this->outage())))->check(['ip' => '']);
    }

    private function timeOut()
    {
        $this->server->willFailAfter(1);
        $this->check();
    }

    private function assertPausedFor($seconds)
    {
        site()->now += $seconds - 1;
        $this->assertFalse($this->outage()->takeTurn(), "paused in the last of $seconds seconds");
        site()->now += 1;
    }

    public function testThePauseGrowsWithEachTimeoutUpToAMinute()
    {
        foreach ([5, 15, 30, 60, 60] as $seconds) {
            $this->timeOut();
            $this->assertPausedFor($seconds);
        }
        $this->assertTrue($this->outage()->takeTurn());
    }

    public function testAnOlderServerThatAnswersAfterAPauseIsAskedAgainAtOnce()
    {
        $this->timeOut();
        site()->now += 5;
        $this->server->willReject('INVALID_INPUT');
        $this->server->willRefuse();
        $this->assertFalse($this->check()->goesOn());
    }

    public function testSalesGoOnWithoutARequestDuringAPause()
    {
        $this->timeOut();
        $this->assertTrue($this->check()->goesOn());
        $this->assertCount(1, $this->server->requests);
    }

    public function testAfterAPauseOneRequestTriesAndTheOthersSkipUntilItMustHaveEnded()
    {
        $this->timeOut();
        site()->now += 5;
        $this->assertTrue($this->outage()->takeTurn());
        $this->assertPausedFor(Settings::MAX_TIMEOUT_SECONDS + 1);
        $this->assertTrue($this->outage()->takeTurn());
    }

    public function testAnAnswerEndsTheOutage()
    {
        $this->timeOut();
        site()->now += 5;
        $this->server->willRefuse();

        $this->assertFalse($this->check()->goesOn());
        $this->assertNull($this->outage()->current());
    }

    public function testOnlyAFailureThatTakesOverHalfTheTimeoutStartsAPause()
    {
        $this->configure(['timeout_seconds' => 4]);
        $this->server->willRespond(502, '', 2);
        $this->check();
        $this->assertSame([true, true], [$this->outage()->takeTurn(), $this->outage()->takeTurn()]);

        $this->server->willRespond(502, '', 2.01);
        $this->check();
        $this->assertFalse($this->outage()->takeTurn());
    }

    public function testAQuickFailureResetsThePauseButKeepsTheStartOfTheOutage()
    {
        $this->timeOut();
        $start = (int) site()->now;
        site()->now += 5;
        $this->server->willRespond(401);
        $this->check();

        $this->assertFields(
            ['since' => $start, 'cause' => 'the key was not accepted'],
            $this->outage()->current()
        );
        $this->timeOut();
        $this->assertPausedFor(5);
        $this->assertTrue($this->outage()->takeTurn());
    }

    public function testARequestThatIsNotUnderstoodIsNotAnOutage()
    {
        $this->server->willRespond(413);
        $this->server->willRespond(413);
        $this->check();
        $this->assertNull($this->outage()->current());
    }

    public function testANewAddressOrKeyEndsThePauseAndOtherSettingsDoNot()
    {
        foreach (['address', 'checkout_key', 'viewer_key'] as $setting) {
            $this->timeOut();
            $this->configure(['ip_header' => $setting]);
            $this->assertFalse($this->outage()->takeTurn());
            $this->configure([$setting => 'new']);
            $this->assertTrue($this->outage()->takeTurn(), $setting);
        }
    }

    public function testASlowOrderListPausesOnlyTheOrderScreens()
    {
        $count = fn () => (new Reader(Client::forScreens(Settings::load())))->heldCount();
        $this->server->willFailAfter(5);

        $this->assertSame([null, null], [$count(), $count()]);
        $this->assertTrue($this->outage()->takeTurn());
    }
}
