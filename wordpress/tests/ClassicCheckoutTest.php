<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Checkout\PayPalButtons;
use Goodfaith\Tests\Support\PluginTestCase;
use WP_Error;

final class ClassicCheckoutTest extends PluginTestCase
{
    private const FORM = ['billing_email' => 'pat@example.com', 'payment_method' => 'card'];

    /** Returns the errors that the form shows. */
    private function submit($form = [])
    {
        do_action('woocommerce_before_checkout_process');
        return $this->validate($form, new WP_Error());
    }

    private function validate($form, $errors)
    {
        do_action('woocommerce_after_checkout_validation', $form + self::FORM, $errors);
        return $errors->errors['checkout_refused'] ?? [];
    }

    private function metaOfTheNewOrder()
    {
        $order = $this->order();
        do_action('woocommerce_checkout_order_processed', $order->get_id());
        return $order->savedMeta;
    }

    public function testAnAllowedOrderKeepsItsReference()
    {
        $this->server->willAllow(['reference' => 'K7QM-2XWD']);

        $this->assertSame([], $this->submit());
        $this->assertFields(
            ['email' => 'pat@example.com', 'gateway' => 'card', 'preflight' => false, 'solution' => null],
            $this->server->inputs('checkCheckout')[0]
        );
        $this->assertSame(
            ['_goodfaith_reference' => 'K7QM-2XWD', '_goodfaith_ip_country' => 'NL'],
            $this->metaOfTheNewOrder()
        );
    }

    public function testARefusalIsAnErrorAndRedrawsTheForm()
    {
        $this->server->willRefuse();
        $this->assertSame([self::REFUSAL], $this->submit());
        $this->assertTrue(WC()->session->get('refresh_totals'));
        $this->assertSame([], site()->request->headers);
    }

    public function testATimeoutLetsTheSaleGoOnAndPausesLaterChecks()
    {
        $this->server->willFailAfter(1);
        $this->assertSame([], $this->submit());
        $this->newRequest();
        $this->assertSame([], $this->submit());
    }

    public function testARefusedCouponIsRemovedAndNamedSafely()
    {
        WC()->cart->values['applied_coupons'] = ['<i>', 'spring'];
        $this->server->willAllow(['refusedCoupons' => ['<i>']]);

        $this->assertStringStartsWith('The coupon &lt;i&gt; is', $this->submit()[0]);
        $this->assertSame(['spring'], WC()->cart->get_applied_coupons());
        $this->assertTrue(WC()->cart->wasRecalculated);
    }

    public function testARefusedShopperKeepsTheirCoupons()
    {
        WC()->cart->values['applied_coupons'] = ['hello'];
        $this->server->willRefuse(['refusedCoupons' => ['hello']]);
        $this->submit();
        $this->assertSame(['hello'], WC()->cart->get_applied_coupons());
    }

    public function testAGatewaysEarlyValidationIsAPreflight()
    {
        $this->server->willAllow(['reference' => 'K7QM-2XWD']);
        $this->validate([], new WP_Error());

        $this->assertTrue($this->server->inputs('checkCheckout')[0]['preflight']);
        $this->assertSame([], $this->metaOfTheNewOrder());
    }

    public function testAFormThatWillNotBePaidIsNotCounted()
    {
        $this->validate([], new WP_Error('terms', 'Accept the terms'));
        $this->submit(['woocommerce_checkout_update_totals' => '1']);
        wc_add_notice('Out of stock', 'error');
        $this->submit();
        $this->assertSame([], $this->server->requests);
    }

    public function testAPayPalButtonAsksOnceForTheWholeRequest()
    {
        $this->server->willAllow();
        do_action(PayPalButtons::BUTTON_PRESSED, []);
        $this->submit();
        $this->assertCount(1, $this->server->requests);
    }

    public function testStaffAndRenewalsAreNotChecked()
    {
        $this->signIn(['edit_shop_orders']);
        $this->assertSame([], $this->submit());

        $this->signIn();
        WC()->cart->values['has_renewal'] = true;
        $this->assertSame([], $this->submit());
    }

    public function testACapabilityAloneDoesNotSkipTheCheck()
    {
        $this->signIn(['edit_shop_orders']);
        site()->request->hasCookie = false;
        $this->server->willRefuse();
        $this->assertSame([self::REFUSAL], $this->submit());
    }

    public function testNothingIsCheckedWithoutAnAddressOrACheckoutKey()
    {
        $this->configure(['checkout_key' => '']);
        $this->assertSame([], $this->submit());
        $this->configure(['checkout_key' => 'checkout-key', 'address' => '']);
        $this->assertSame([], $this->submit());
    }

    public function testAChallengeGoesIntoAHeaderAndLeavesTheFormAlone()
    {
        $this->server->willRefuse(['challenge' => ['salt' => 'abc', 'maxNumber' => 9]]);

        $this->assertStringStartsWith('We could not check your browser.', $this->submit()[0]);
        $this->assertSame(['Goodfaith-Challenge: {"salt":"abc","maxNumber":9}'], site()->request->headers);
        $this->assertNull(WC()->session->get('refresh_totals'));
    }

    public static function browsers()
    {
        $offer = ['HTTP_GOODFAITH_CAN_CHALLENGE' => '1'];
        return [
            'HTTPS' => ['https://shop.example', ['HTTPS' => 'on'], 'wc_ajax_checkout', true],
            'HTTP' => ['http://shop.example', [], 'wc_ajax_checkout', false],
            'HTTP on loopback' => ['http://localhost:8080', [], 'wc_ajax_checkout', true],
            'HTTP, with an offer to solve' => ['http://shop.example', $offer, 'wc_ajax_checkout', true],
            'a guest at admin-ajax.php' => ['http://localhost', [], 'wp_ajax_nopriv_woocommerce_checkout', true],
            'a user at admin-ajax.php' => ['http://localhost', [], 'wp_ajax_woocommerce_checkout', true],
            'a wallet button' => ['https://shop.example', ['HTTPS' => 'on'] + $offer, 'wc_ajax_wallet_order', false],
        ];
    }

    /** @dataProvider browsers */
    public function testAllowsAChallengeOnlyWhereTheScriptCanSolveIt($home, $variables, $action, $canChallenge)
    {
        update_option('home', $home);
        $_SERVER += $variables;
        site()->request->running[] = $action;
        $this->server->willAllow();
        $this->submit();
        $this->assertSame($canChallenge, $this->server->inputs('checkCheckout')[0]['canChallenge']);
    }

    public function testAFormThatIsSentWithoutAjaxIsChallengedAndCanCarryASolution()
    {
        $_SERVER['HTTPS'] = 'on';
        foreach (['solved', ['not text']] as $solution) {
            $this->server->willRefuse();
            $_POST = ['woocommerce_checkout_place_order' => '', 'goodfaith_solution' => $solution];
            $this->submit();
        }
        $inputs = $this->server->inputs('checkCheckout');
        $this->assertSame([true, true], array_column($inputs, 'canChallenge'));
        $this->assertSame(['solved', null], array_column($inputs, 'solution'));
    }

    private function sendWithCaptcha($form = [])
    {
        $_SERVER['HTTPS'] = 'on';
        $_POST = $form + self::FORM + ['cf-turnstile-response' => 'token'];
        site()->request->running[] = 'wc_ajax_checkout';
        do_action('woocommerce_before_checkout_process');
    }

    public function testAFormWithACaptchaIsChallengedBeforeOtherPluginsSeeIt()
    {
        add_action('woocommerce_before_checkout_process', fn () => $this->fail('The token was spent'), 0);
        $this->server->willRefuse(['challenge' => ['salt' => 'abc']]);

        $refusal = $this->thrown(\Exception::class, fn () => $this->sendWithCaptcha());
        $this->assertStringStartsWith('We could not check your browser.', $refusal->getMessage());
        $this->assertSame(['Goodfaith-Challenge: {"salt":"abc"}'], site()->request->headers);
    }

    public function testAFormWithACaptchaIsCheckedAgainOnlyIfAPluginChangesIt()
    {
        $this->server->willAllow();
        $this->sendWithCaptcha();
        $this->assertSame([], $this->validate([], new WP_Error()));

        $this->server->willRefuse();
        $this->assertSame([self::REFUSAL], $this->validate(['billing_phone' => '555'], new WP_Error()));
        $this->assertSame([true, false], array_column($this->server->inputs('checkCheckout'), 'canChallenge'));
    }

    public function testAnInvalidFormWithACaptchaIsNotCounted()
    {
        $this->sendWithCaptcha(['billing_email' => 'pat']);
        $this->sendWithCaptcha(['billing_city' => '']);
        $this->sendWithCaptcha(['terms-field' => '1']);
        $this->sendWithCaptcha(['woocommerce_checkout_update_totals' => '1']);
        WC()->cart->values['cart'] = [];
        $this->sendWithCaptcha();
        $this->assertSame([], $this->server->requests);
    }

    public function testPassesOnASolutionOfUpTo1000Bytes()
    {
        $longest = str_repeat('a', 1000);
        foreach ([$longest, "{$longest}b"] as $solution) {
            $this->newRequest();
            $_SERVER['HTTP_GOODFAITH_SOLUTION'] = $solution;
            $this->server->willAllow();
            $this->submit();
        }
        $this->assertSame([$longest, $longest], array_column($this->server->inputs('checkCheckout'), 'solution'));
    }
}
