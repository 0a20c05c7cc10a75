<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Tests\Support\PluginTestCase;
use WP_Error;
use WP_REST_Request;

final class HiddenGatewaysTest extends PluginTestCase
{
    private const ALL = ['card', 'cod'];

    private function offered()
    {
        return array_keys(apply_filters('woocommerce_available_payment_gateways', array_flip(self::ALL)));
    }

    private function open($page)
    {
        $this->newRequest();
        site()->request->page = $page;
        do_action('wp');
    }

    private function offeredOn($page)
    {
        $this->open($page);
        return $this->offered();
    }

    private function offeredBy($method, $route)
    {
        $this->newRequest();
        apply_filters('rest_request_before_callbacks', null, [], new WP_REST_Request($method, "/wc/store/v1/$route"));
        return $this->offered();
    }

    private function withholdCashOnDelivery()
    {
        $this->server->willRefuse(['withheldGateways' => ['cod']]);
        do_action('woocommerce_after_checkout_validation', [], new WP_Error());
    }

    public function testTheCheckoutAsksAgainAfter60Seconds()
    {
        $this->server->willReturn('hiddenGateways', ['cod', null]);
        $this->assertSame(['card'], $this->offeredOn('checkout'));
        site()->now += 59;
        $this->assertSame(['card'], $this->offeredOn('checkout'));

        site()->now += 1;
        $this->server->willReturn('hiddenGateways', []);
        $this->assertSame(self::ALL, $this->offeredOn('checkout'));
    }

    public function testAsksAgainForEachNewEmailAndPrefersTheAccounts()
    {
        $ask = function () {
            $this->server->willReturn('hiddenGateways', []);
            $this->offered();
        };
        $this->open('checkout');
        $ask();
        do_action('woocommerce_checkout_update_order_review', 'billing_email=half-typed');
        $ask();
        do_action('woocommerce_checkout_update_order_review', 'billing_email=kim%40example.com');
        $ask();
        $GLOBALS['wp']->query_vars['order-pay'] = $this->order(['billing_email' => 'lou@example.com'])->get_id();
        $ask();
        $this->signIn();
        $ask();

        $this->assertSame(
            ['pat@example.com', null, 'kim@example.com', 'lou@example.com', 'sam@example.com'],
            array_column($this->server->variables(), 'email')
        );
    }

    public function testOtherPagesAndStaffNeverAsk()
    {
        $this->assertSame(self::ALL, $this->offeredOn('product'));
        $this->assertSame(self::ALL, $this->offeredOn('order-received'));
        $this->signIn(['edit_shop_orders']);
        $this->assertSame(self::ALL, $this->offeredOn('checkout'));
    }

    public function testAMiniCartGetsOnlyWhatIsCached()
    {
        $this->assertSame(self::ALL, $this->offeredBy('GET', 'cart'));

        $this->server->willReturn('hiddenGateways', ['cod']);
        $this->assertSame(['card'], $this->offeredBy('POST', 'cart/update-customer'));
        site()->now += 61;
        $this->assertSame(['card'], $this->offeredBy('GET', 'cart'));
    }

    public function testNothingIsHiddenWhileAnOrderIsPlacedSoThatTheDecisionRefusesIt()
    {
        $this->withholdCashOnDelivery();
        $this->assertSame(self::ALL, $this->offeredBy('POST', 'checkout'));

        $this->open('checkout');
        site()->request->isAjax = true;
        do_action('woocommerce_before_checkout_process');
        $this->assertSame(self::ALL, $this->offered());
    }

    public function testAWithheldMethodReturnsAfterTenMinutes()
    {
        $this->withholdCashOnDelivery();
        site()->now += 599;
        $this->assertSame(['card'], $this->offeredBy('GET', 'cart'));
        site()->now += 1;
        $this->assertSame(self::ALL, $this->offeredBy('GET', 'cart'));
    }

    public function testAWithheldMethodReturnsWhenTheCartChanges()
    {
        $this->withholdCashOnDelivery();
        WC()->cart->values['cart'][0]['quantity'] = 2;
        $this->assertSame(self::ALL, $this->offeredBy('GET', 'cart'));
    }
}
