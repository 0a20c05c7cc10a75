<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Automattic\WooCommerce\StoreApi\Exceptions\RouteException;
use Automattic\WooCommerce\StoreApi\Payments\PaymentContext;
use Automattic\WooCommerce\StoreApi\Routes\V1\Checkout;
use Automattic\WooCommerce\StoreApi\Routes\V1\CheckoutOrder;
use Goodfaith\Tests\Support\PluginTestCase;
use WP_Error;
use WP_REST_Request;

final class StoreApiCheckoutTest extends PluginTestCase
{
    private const FILLED_IN = 'woocommerce_store_api_checkout_update_order_from_request';
    private const VALIDATION = 'woocommerce_checkout_validate_order_before_payment';
    private const PROCESSED = 'woocommerce_store_api_checkout_order_processed';
    private const PREFLIGHT = ['is-woopay-preflight-check' => true];

    /** Fires the hooks of one checkout in WooCommerce's order. Returns the refusal, or null. */
    private function pay($order, $how = [])
    {
        $how += ['route' => new Checkout(), 'fields' => [], 'result' => 'success', 'extensions' => []];
        $handler = ['callback' => [$how['route'], 'get_response']];
        $pairs = array_map(fn ($key) => ['key' => $key, 'value' => $how['fields'][$key]], array_keys($how['fields']));
        $request = new WP_REST_Request('POST', '/wc/store/v1/checkout', ['payment_data' => $pairs]);
        $request['extensions'] = $how['extensions'];
        $context = new PaymentContext();
        $context->order = $order;
        $context->payment_method = $order->get_payment_method();
        $context->payment_data = $how['fields'];
        $result = (object) ['status' => $how['result']];

        apply_filters('rest_request_before_callbacks', null, $handler, $request);
        try {
            do_action(self::FILLED_IN, $order, $request);
            if (isset($how['makeAccount'])) {
                do_action('woocommerce_register_post');
                $how['makeAccount']();
            }
            do_action(self::VALIDATION, $order, new WP_Error());
            do_action(self::PROCESSED, $order);
            if ($order->needs_payment()) {
                do_action('woocommerce_rest_checkout_process_payment_with_context', $context, $result);
            }
            return null;
        } catch (RouteException $refusal) {
            return $refusal;
        } finally {
            apply_filters('rest_request_after_callbacks', null, $handler, $request);
        }
    }

    private function sent($field)
    {
        return array_column($this->server->inputs('checkCheckout'), $field);
    }

    private function assertRefusal($code, $status, $data, $refusal)
    {
        $this->assertInstanceOf(RouteException::class, $refusal);
        $actual = [$refusal->error_code, $refusal->getCode(), $refusal->additional_data];
        $this->assertSame([$code, $status, $data], $actual);
    }

    public function testAsksOnceThoughThreeHooksFire()
    {
        $order = $this->order();
        $this->server->willAllow(['reference' => 'K7QM-2XWD']);

        $this->assertNull($this->pay($order));
        $this->assertSame('K7QM-2XWD', $order->savedMeta['_goodfaith_reference']);
    }

    public function testAnAccountIsMadeOnlyAfterTheOneCheck()
    {
        $how = ['makeAccount' => fn () => $this->signIn()];
        $this->server->willRefuse();
        $this->assertRefusal('checkout_refused', 403, [], $this->pay($this->order(), $how));
        $this->assertFalse(is_user_logged_in());

        $this->server->willAllow();
        $this->assertNull($this->pay($this->order(), $how));
        $this->assertTrue(is_user_logged_in());
    }

    public function testAnAccountThatIsMadeOutsideACheckoutIsNotChecked()
    {
        $this->server->willAllow();
        $this->pay($this->order());
        do_action(self::FILLED_IN, $this->order(), new WP_REST_Request('PUT', '/wc/store/v1/checkout'));
        do_action('woocommerce_register_post');
        $this->assertCount(1, $this->server->requests);
    }

    public function testACaptchasTokenIsSpentOnlyAfterTheOneCheck()
    {
        $_SERVER['HTTP_GOODFAITH_CAN_CHALLENGE'] = '1';
        $how = ['extensions' => ['simple-cloudflare-turnstile' => ['token' => 'token']]];
        add_action(self::FILLED_IN, fn () => do_action('token spent'));
        $this->server->willRefuse(['challenge' => ['salt' => 'abc']]);
        $this->server->willAllow();

        $this->assertSame('checkout_challenge', $this->pay($this->order(), $how)->error_code);
        $this->assertNull($this->pay($this->order(), $how));
        $this->assertSame(1, did_action('token spent'));
    }

    public function testEachCheckoutInABatchIsChecked()
    {
        $this->server->willAllow();
        $this->server->willRefuse(['reference' => 'K7QM-2XWD']);

        $this->assertNull($this->pay($this->order()));
        $refusal = $this->pay($this->order(['total' => '0']));
        $this->assertRefusal('checkout_refused', 403, ['reference' => 'K7QM-2XWD'], $refusal);
    }

    public function testAnOrderThatFailsValidationIsNotCounted()
    {
        do_action(self::VALIDATION, $this->order(), new WP_Error('address', 'Enter an address'));
        $this->assertSame([], $this->server->requests);
    }

    public function testOlderWooCommerceIsGuardedByTheLaterHook()
    {
        $this->server->willRefuse();
        $refusal = $this->thrown(RouteException::class, fn () => do_action(self::PROCESSED, $this->order()));
        $this->assertSame(self::REFUSAL, $refusal->getMessage());
    }

    public function testAChallengeIsInTheErrorsData()
    {
        $challenge = ['challenge' => ['salt' => 'abc']];
        $this->server->willRefuse($challenge);
        $this->assertRefusal('checkout_challenge', 403, $challenge, $this->pay($this->order()));
    }

    public static function couponRoutes()
    {
        return ['the cart' => [new Checkout(), 409, []], 'an existing order' => [new CheckoutOrder(), 403, ['<i>']]];
    }

    /** @dataProvider couponRoutes */
    public function testARefusedCouponLeavesTheCartOnlyIfTheCartIsBeingBought($route, $status, $leftInCart)
    {
        WC()->cart->values['applied_coupons'] = ['<i>'];
        $order = $this->order(['coupon_codes' => ['<i>']]);
        $this->server->willAllow(['refusedCoupons' => ['<i>']]);

        $refusal = $this->pay($order, ['route' => $route]);
        $this->assertRefusal('coupon_refused', $status, [], $refusal);
        $this->assertStringStartsWith('The coupon &lt;i&gt; is', $refusal->getMessage());
        $this->assertSame([[], $leftInCart], [$order->get_coupon_codes(), WC()->cart->get_applied_coupons()]);
    }

    public static function callers()
    {
        return [
            'by default' => [false, '', false, false],
            'with the header' => [false, '1', false, true],
            'with the setting' => [true, '', false, true],
            'WooPay' => [true, '1', true, false],
        ];
    }

    /** @dataProvider callers */
    public function testAllowsAChallengeIfTheCallerOrTheSettingDoes($setting, $header, $isWooPay, $canChallenge)
    {
        $this->configure(['challenge_store_api' => $setting]);
        $_SERVER['HTTP_GOODFAITH_CAN_CHALLENGE'] = $header;
        add_filter('wcpay_is_woopay_store_api_request', fn () => $isWooPay);
        $this->server->willAllow();
        $this->pay($this->order());
        $this->assertSame([$canChallenge], $this->sent('canChallenge'));
    }

    public static function preflights()
    {
        return [
            'WooPayments' => ['woocommerce_payments', '20', true],
            'another gateway' => ['card', '20', false],
            'a free order' => ['woocommerce_payments', '0', false],
        ];
    }

    /** @dataProvider preflights */
    public function testOnlyAPaymentThroughWooPaymentsCanBeAPreflight($gateway, $total, $isPreflight)
    {
        $this->server->willAllow();
        $this->pay($this->order(['payment_method' => $gateway, 'total' => $total]), ['fields' => self::PREFLIGHT]);
        $this->assertSame([$isPreflight], $this->sent('preflight'));
    }

    public function testAPaymentIsCheckedEvenIfTheEarlierHooksWereRemoved()
    {
        $this->server->willAllow();
        $this->pay($this->order());

        remove_all_filters(self::VALIDATION);
        remove_all_filters(self::PROCESSED);
        $this->server->willRefuse();
        $this->assertRefusal('checkout_refused', 403, [], $this->pay($this->order()));
    }

    public static function results()
    {
        return [['success', 0], ['pending', 0], ['failure', 1], ['error', 1]];
    }

    /** @dataProvider results */
    public function testReportsADeclineUnlessTheGatewayAccepts($result, $declines)
    {
        $this->server->willAllow();
        if ($declines > 0) {
            $this->server->willRecordDecline();
        }
        $this->pay($this->order(), ['result' => $result]);
        $this->assertCount($declines, $this->server->inputs('recordDecline'));
    }
}
