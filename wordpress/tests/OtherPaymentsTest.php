<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Exception;
use Goodfaith\Checkout\PayPalButtons;
use Goodfaith\Tests\Support\PluginTestCase;
use Goodfaith\Tests\Support\RequestEnded;
use WP_Error;

/** The pay-for-order page, PayPal's buttons and adding a card. */
final class OtherPaymentsTest extends PluginTestCase
{
    private const STRIPE_SETUP = 'wp_ajax_wc_stripe_create_and_confirm_setup_intent';

    /** Returns the errors that the page shows. */
    private function payFor($order, $form = [])
    {
        $_POST = $form + ['payment_method' => 'card'];
        do_action('woocommerce_before_pay_action', $order);
        return site()->request->notices['error'] ?? [];
    }

    private function payWithPayPal($order, $gateway)
    {
        return apply_filters('woocommerce_paypal_payments_before_order_process', true, $gateway, $order);
    }

    private function addCard($isValid = true)
    {
        $_POST['payment_method'] = 'stripe';
        return apply_filters('woocommerce_add_payment_method_form_is_valid', $isValid);
    }

    private function startStripeSetup()
    {
        $_POST['_ajax_nonce'] = wp_create_nonce('wc_stripe_create_and_confirm_setup_intent_nonce');
        do_action(self::STRIPE_SETUP);
    }

    private function setUpCardAtStripe($succeeds)
    {
        $this->startStripeSetup();
        echo json_encode(['success' => $succeeds]);
        do_action('shutdown');
        ob_end_clean();
    }

    public function testThePayPageRefusesWithANoticeAndCountsNoDecline()
    {
        WC()->cart->values['has_renewal'] = true; // A renewal in the cart must not exempt another order.
        $this->server->willRefuse();

        $this->assertSame([self::REFUSAL], $this->payFor($this->order()));
        do_action('woocommerce_after_pay_action');
        $this->assertSame([], $this->server->inputs('recordDecline'));
    }

    public function testThePayPageDoesNotCheckOrdersMadeByStaffOrRenewals()
    {
        $renewal = $this->order();
        $renewal->update_meta_data('_subscription_renewal', '12');
        $this->assertSame([], $this->payFor($renewal));
        $this->assertSame([], $this->payFor($this->order(['created_via' => 'admin'])));
        $this->assertSame([], $this->payFor($this->order(['created_via' => 'subscription'])));
    }

    public function testThePayPageChecksOnlyOnceTheTermsAreAccepted()
    {
        $this->assertSame([], $this->payFor($this->order(), ['terms-field' => '1']));
        $this->server->willRefuse();
        $this->assertSame([self::REFUSAL], $this->payFor($this->order(), ['terms-field' => '1', 'terms' => 'on']));
    }

    public function testThePayPageCountsADeclineOnlyForAGatewayThatIsOffered()
    {
        $this->server->willAllow();
        $this->server->willAllow();
        $this->server->willRecordDecline();
        foreach (['unknown', 'card'] as $gateway) {
            $this->payFor($this->order(), ['payment_method' => $gateway]);
            do_action('woocommerce_after_pay_action');
        }
        $this->assertSame(['card'], array_column($this->server->inputs('recordDecline'), 'gateway'));
    }

    public function testARefusalKeepsPayPalFromOpening()
    {
        $this->server->willRefuse();
        $press = fn () => do_action(PayPalButtons::BUTTON_PRESSED, ['context' => 'product']);
        $this->assertSame(self::REFUSAL, $this->thrown(RequestEnded::class, $press)->content['data']['message']);
        $input = $this->server->inputs('checkCheckout')[0];
        $this->assertFields(['gateway' => 'ppcp-gateway', 'preflight' => true], $input);
    }

    public function testARefusalStopsPayPalsPaymentButAWebhookIsNotChecked()
    {
        $this->assertTrue($this->payWithPayPal($this->order(), null));

        $this->server->willRefuse();
        $this->expectExceptionObject(new Exception(self::REFUSAL));
        $this->payWithPayPal($this->order(), (object) ['id' => 'ppcp-gateway']);
    }

    public function testPayPalsWebhookSkipsARefusedOrderUntilACheckAllowsIt()
    {
        $order = $this->order();
        $this->server->willRefuse();
        $this->payFor($order);
        $this->newRequest();
        $this->assertFalse($this->payWithPayPal($order, null));

        $this->server->willAllow();
        $this->payFor($order);
        $this->newRequest();
        $this->assertTrue($this->payWithPayPal($order, null));
        $this->assertArrayNotHasKey('_goodfaith_refused', $order->savedMeta);
    }

    public function testPayPalsButtonOnThePayPageIsCheckedOnlyWithTheOrdersKey()
    {
        $order = $this->order();
        $press = fn ($id, $key) => do_action(
            PayPalButtons::BUTTON_PRESSED,
            ['context' => 'pay-now', 'order_id' => $id, 'order_key' => $key]
        );
        $press('100', 'wrong');
        $press('100', ['key-100']);
        $press('999', 'key-100');

        $this->server->willRefuse();
        $this->thrown(RequestEnded::class, fn () => $press('100', 'key-100'));
        $this->assertFields(['orderId' => '100', 'preflight' => true], $this->server->inputs('checkCheckout')[0]);
        $this->assertFalse($this->payWithPayPal($order, null));
    }

    public function testARefusalIsNotRecordedOnAnOrderThatIsAlreadyPaid()
    {
        $order = $this->order(['status' => 'on-hold', 'date_paid' => 1234]);
        $this->server->willRefuse();
        $request = ['context' => 'pay-now', 'order_id' => '100', 'order_key' => 'key-100'];
        $this->thrown(RequestEnded::class, fn () => do_action(PayPalButtons::BUTTON_PRESSED, $request));
        $this->assertSame([], $order->savedMeta);
    }

    public function testARefusedFormAlsoRefusesTheUnpaidOrderOfTheSameCart()
    {
        foreach (['this cart' => false, 'another cart' => true] as $cart => $isPayable) {
            $order = $this->order(['cart_hash' => $cart]);
            WC()->session->set('order_awaiting_payment', $order->get_id());
            $this->server->willRefuse();
            do_action('woocommerce_after_checkout_validation', [], new WP_Error());
            $this->assertSame($isPayable, $this->payWithPayPal($order, null));
        }
    }

    public function testAnOpenAttemptDoesNotOutrankALaterRefusal()
    {
        [$order, $gateway] = [$this->order(), (object) ['id' => 'ppcp-gateway']];
        $this->server->willAllow();
        $this->payWithPayPal($order, $gateway);
        $this->newRequest();
        $this->server->willRefuse();
        $this->payFor($order);

        $this->newRequest();
        $this->server->willRefuse();
        $this->expectExceptionMessage(self::REFUSAL);
        $this->payWithPayPal($order, $gateway);
    }

    public function testPayPalCannotCaptureARefusedOrder()
    {
        $capture = fn ($customId) => do_action(
            'woocommerce_paypal_payments_before_capture_order',
            new \WC_Data(['purchase_units' => [new \WC_Data(['custom_id' => $customId])]])
        );
        $order = $this->order();
        $capture('100');
        $this->server->willRefuse();
        $this->payFor($order);

        $capture('pcp_customer_100');
        $this->assertSame(self::REFUSAL, $this->thrown(Exception::class, fn () => $capture('100'))->getMessage());
    }

    public function testARefusalAtPayPalsButtonLeadsToTheCartAndSendsNoFailureMail()
    {
        $order = $this->order();
        $nextPage = fn () => apply_filters('woocommerce_get_checkout_order_received_url', '/order-received');
        $isMailed = fn () => apply_filters('woocommerce_email_enabled_customer_failed_order', true, $order);
        $this->assertSame(['/order-received', true], [$nextPage(), $isMailed()]);

        $this->server->willRefuse();
        $this->thrown(Exception::class, fn () => $this->payWithPayPal($order, (object) ['id' => 'ppcp-gateway']));
        $this->assertSame(['https://shop.example/cart/', false], [$nextPage(), $isMailed()]);
    }

    public function testARefusedOrderThatIsPaidAnywayWaitsForStaff()
    {
        $order = $this->order();
        $this->server->willRefuse();
        $this->payFor($order);

        $this->newRequest();
        $order->payment_complete('ch_1');
        $this->assertSame('on-hold', $order->get_status());
        $this->assertStringContainsString('paid after Goodfaith refused it', $order->notes[0]);

        $this->signIn(self::SHOP_MANAGER);
        site()->request->isAdmin = true;
        $order->payment_complete('ch_1');
        $this->assertSame('processing', $order->get_status());
    }

    public function testAShopperWhoReturnsFromPayPalIsNotCountedAgain()
    {
        [$order, $gateway] = [$this->order(), (object) ['id' => 'ppcp-gateway']];
        $this->server->willAllow();
        $this->assertTrue($this->payWithPayPal($order, $gateway));
        $this->newRequest();
        $this->assertTrue($this->payWithPayPal($order, $gateway));
    }

    public function testPayPalDoesNotCountAnAttemptThatThisRequestHasChecked()
    {
        $this->server->willAllow();
        do_action('woocommerce_before_checkout_process');
        do_action('woocommerce_after_checkout_validation', [], new WP_Error());
        $this->assertTrue($this->payWithPayPal($this->order(), (object) ['id' => 'ppcp-gateway']));
    }

    public function testThePayPageAndPayPalEscapeARefusedCoupon()
    {
        $press = fn () => do_action(PayPalButtons::BUTTON_PRESSED, []);
        $pay = fn () => $this->payWithPayPal($this->order(), (object) ['id' => 'ppcp-gateway']);
        $messages = [
            fn () => $this->payFor($this->order())[0],
            fn () => $this->thrown(RequestEnded::class, $press)->content['data']['message'],
            fn () => $this->thrown(Exception::class, $pay)->getMessage(),
        ];
        foreach ($messages as $message) {
            $this->server->willAllow(['refusedCoupons' => ['<i>']]);
            $this->assertStringStartsWith('The coupon &lt;i&gt; is', $message());
        }
    }

    public function testAddingACardIsCheckedIfTheFormIsValid()
    {
        $this->signIn();
        $this->assertFalse($this->addCard(false));

        $this->server->willRefuse();
        $this->assertFalse($this->addCard());
        $this->assertSame([self::REFUSAL], site()->request->notices['error']);
        $this->assertFields(
            ['email' => 'sam@example.com', 'basket' => ['total' => '0'], 'createdVia' => 'add-payment-method'],
            $this->server->inputs('checkCheckout')[0]
        );
    }

    public function testOnlyWooCommercesFailureNoticeIsADeclinedCard()
    {
        $this->server->willAllow();
        $this->assertTrue($this->addCard());
        wc_add_notice('The card number is incomplete.', 'error');

        $this->server->willRecordDecline();
        wc_add_notice('Unable to add payment method to your account.', 'error');
        $this->assertCount(1, $this->server->inputs('recordDecline'));
    }

    public function testStripesSetupCallIsCheckedOnlyWithAValidNonce()
    {
        do_action(self::STRIPE_SETUP);

        $this->server->willRefuse();
        $response = $this->thrown(RequestEnded::class, fn () => $this->startStripeSetup());
        $this->assertSame(self::REFUSAL, $response->content['data']['error']['message']);
    }

    public function testAFailedSetupCallIsADecline()
    {
        $this->server->willAllow();
        $this->server->willRecordDecline();
        $this->setUpCardAtStripe(false);
        $this->assertSame('stripe', $this->server->inputs('recordDecline')[0]['gateway']);
    }

    public function testOnlyTheFirstFormAfterASetupCallIsNotCountedAgain()
    {
        $this->server->willAllow();
        $this->setUpCardAtStripe(true);
        for ($i = 0; $i < 2; $i++) {
            $this->newRequest();
            $this->server->willAllow();
            $this->addCard();
        }
        $this->assertSame([false, true, false], array_column($this->server->inputs('checkCheckout'), 'preflight'));
    }

    public function testPayPalsSetupTokenIsCheckedAndCountedOnlyWithAValidNonce()
    {
        foreach (['', '"text"', '{"nonce": "wrong"}', '{"nonce": []}'] as $body) {
            site()->request->body = $body;
            do_action('wc_ajax_ppc-create-setup-token');
        }
        $this->server->willRefuse();
        $response = $this->thrown(RequestEnded::class, fn () => $this->callPayPal('ppc-create-setup-token'));

        $this->assertSame(self::REFUSAL, $response->content['data']['message']);
        $this->assertFields(
            ['gateway' => 'ppcp-credit-card-gateway', 'preflight' => false],
            $this->server->inputs('checkCheckout')[0]
        );
    }

    public function testACardThatPayPalDoesNotSaveIsADeclineButNotASecondAttempt()
    {
        $this->server->willAllow();
        $this->server->willRecordDecline();
        $this->callPayPal('ppc-create-payment-token');
        echo '{"success": false}';
        do_action('shutdown');
        ob_end_clean();
        $this->assertTrue($this->server->inputs('checkCheckout')[0]['preflight']);
    }

    private function callPayPal($endpoint)
    {
        $body = ['nonce' => wp_create_nonce($endpoint), 'payment_method' => 'ppcp-credit-card-gateway'];
        site()->request->body = json_encode($body);
        do_action("wc_ajax_$endpoint");
    }
}
