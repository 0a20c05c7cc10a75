<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Checkout\Attempt;
use Goodfaith\Tests\Support\DecliningGateway;
use Goodfaith\Tests\Support\PluginTestCase;

final class DeclinesTest extends PluginTestCase
{
    private const GATEWAY_IP = '192.0.2.50';

    /** Takes an order through the classic checkout, up to where the gateway is called. */
    private function startPaying($values = [])
    {
        $order = $this->order($values);
        do_action('woocommerce_checkout_order_processed', $order->get_id());
        return $order;
    }

    /** The gateway sends the shopper to 3-D Secure, and its webhook arrives later. */
    private function awaitWebhook()
    {
        $order = $this->startPaying();
        apply_filters('woocommerce_payment_successful_result', ['result' => 'success']);
        do_action('shutdown');
        $this->newRequest(self::GATEWAY_IP);
        return $order;
    }

    private function assertDeclinesFrom($ips)
    {
        $this->assertSame($ips, array_column($this->server->inputs('recordDecline'), 'ip'));
    }

    public function testAGatewayThatFailsTheOrderAndAddsAnErrorCountsOnce()
    {
        $this->server->willRecordDecline();
        $this->startPaying()->update_status('failed');
        wc_add_notice('Declined', 'error');
        do_action('shutdown');
        $this->assertDeclinesFrom(['203.0.113.9']);
    }

    public function testAnErrorAloneIsADecline()
    {
        $this->server->willRecordDecline();
        $this->startPaying();
        wc_add_notice('Declined', 'error');
        do_action('shutdown');
        $this->assertDeclinesFrom(['203.0.113.9']);
    }

    public function testAnErrorBeforeASuccessIsNotADecline()
    {
        $this->startPaying();
        wc_add_notice('The card was not saved', 'error');
        $result = apply_filters('woocommerce_payment_successful_result', ['result' => 'success']);
        do_action('shutdown');

        $this->assertSame(['result' => 'success'], $result);
        $this->assertDeclinesFrom([]);
    }

    public function testAGatewayThatRedirectsByItselfIsNotADecline()
    {
        $this->startPaying();
        do_action('shutdown');
        $this->assertDeclinesFrom([]);
    }

    public function testAnErrorFromFormValidationIsNotADeclineButOneFromThePaymentIs()
    {
        $gateway = new DecliningGateway();
        $this->startPaying();
        $gateway->validate_fields();
        do_action('shutdown');

        $this->newRequest('203.0.113.10');
        $this->server->willRecordDecline();
        $this->startPaying();
        $gateway->process_payment();
        do_action('shutdown');
        $this->assertDeclinesFrom(['203.0.113.10']);
    }

    public function testAWebhooksDeclineWithinAnHourHasTheShoppersIp()
    {
        $order = $this->awaitWebhook();
        site()->now += 3600;
        $this->server->willRecordDecline();
        $order->update_status('on-hold');
        $order->update_status('failed');
        $this->assertDeclinesFrom(['203.0.113.9']);
    }

    public function testAFailureAfterAnHourIsNotADecline()
    {
        $order = $this->awaitWebhook();
        site()->now += 3601;
        $order->update_status('failed');
        $this->assertDeclinesFrom([]);
    }

    public function testAPaidOrderThatFailsLaterIsNotADecline()
    {
        $order = $this->awaitWebhook();
        $order->update_status('processing');
        $order->update_status('failed');
        $this->assertDeclinesFrom([]);
    }

    public function testAStatusSetByHandIsNotADecline()
    {
        $order = $this->awaitWebhook();
        do_action('woocommerce_order_edit_status', $order->get_id(), 'failed');
        $order->update_status('failed');
        $this->assertDeclinesFrom([]);
    }

    public function testAnotherOrdersFailureAFreeOrderAndAPaymentByStaffAreNotDeclines()
    {
        $this->startPaying();
        $this->order()->update_status('failed');
        $this->startPaying(['total' => '0'])->update_status('failed');
        $this->signIn(['edit_shop_orders']);
        $this->startPaying()->update_status('failed');
        $this->assertDeclinesFrom([]);
    }

    public function testAFailedOrderIsReopenedForARetryUnlessItIsExempt()
    {
        $this->assertSame('pending', $this->startPaying(['status' => 'failed'])->get_status());
        $this->assertSame('failed', $this->startPaying(['status' => 'failed', 'created_via' => 'admin'])->get_status());
    }

    public function testEachOfTwoParallelAttemptsClosesOnce()
    {
        $first = Attempt::open(100, ['ip' => '203.0.113.1']);
        $second = Attempt::open(100, ['ip' => '203.0.113.2']);
        $webhook = Attempt::latest(100);

        $this->assertSame($second->shopper, $webhook->shopper);
        $this->assertSame([true, false, true], [$webhook->close(), $second->close(), $first->close()]);
        $this->assertNull(Attempt::latest(100));
    }
}
