<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Orders\Decisions;
use Goodfaith\Orders\Notice;
use Goodfaith\Pairing\StaffKey;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;
use Goodfaith\Tests\Support\RequestEnded;

final class OrderDecisionsTest extends PluginTestCase
{
    protected function setUp(): void
    {
        parent::setUp();
        StaffKey::save('staff-key');
        $this->signIn(self::SHOP_MANAGER);
    }

    /** Returns the HTTP status. */
    private function decide($decision, $form = [])
    {
        $_POST = $form + [
            'decision' => $decision, 'subject' => 'h1', 'order' => (string) $this->order()->get_id(),
            '_wpnonce' => wp_create_nonce(Decisions::nonceAction($decision, 'h1')),
        ];
        return $this->thrown(RequestEnded::class, [new Decisions(Settings::load()), 'decide'])->status;
    }

    private function notice()
    {
        ob_start();
        Notice::renderWhatWasLeft();
        return ob_get_clean();
    }

    public function testSendsTheFormAndShowsTheOutcomeOnceToItsUser()
    {
        $this->server->willReturn('done', ['status' => 'RELEASED', 'detail' => 'Captured']);
        $form = ['reason' => " It\\'s fine ", 'despite_dispute' => '1', 'also' => [['nested'], 'PHONE']];

        $this->assertSame(302, $this->decide('release', $form));
        $this->assertSame(
            [['id' => 'h1', 'reason' => "It's fine", 'despite' => true, 'also' => ['PHONE']]],
            $this->server->variables()
        );
        $this->signIn(self::SHOP_MANAGER, 8);
        $this->assertSame('', $this->notice());
        $this->signIn(self::SHOP_MANAGER);
        $this->assertStringMatchesFormat('%snotice-success%s>Released. Captured<%s', $this->notice());
        $this->assertSame('', $this->notice());
    }

    public function testAReleaseThatDidNotHappenIsAWarning()
    {
        $this->server->willReturn('done', ['status' => 'HELD', 'detail' => '<b>Disputed']);
        $this->decide('release');

        $this->assertFalse($this->server->variables()[0]['despite']);
        $this->assertStringMatchesFormat('%snotice-warning%s>Held. &lt;b&gt;Disputed<%s', $this->notice());
    }

    public function testAFailureIsAnError()
    {
        $this->server->willFailAfter(20, 'Timed out.');
        $this->assertSame(302, $this->decide('block'));
        $this->assertStringMatchesFormat('%snotice-error%s: Timed out. See%s', $this->notice());
    }

    public function testViewersAndCustomersMayNotDecide()
    {
        foreach ([['manage_woocommerce'], []] as $capabilities) {
            $this->signIn($capabilities);
            $this->assertSame(403, $this->decide('release'));
        }
    }

    public function testANonceIsGoodForOneDecisionOnOneSubject()
    {
        $this->assertSame(403, $this->decide('block', ['decision' => 'allowlist']));
        $this->assertSame(403, $this->decide('block', ['subject' => 'h2']));
    }

    public function testRejectsAnUnknownDecisionOrOrder()
    {
        $this->assertSame(400, $this->decide('erase'));
        $this->assertSame(400, $this->decide('block', ['order' => '999']));
    }
}
