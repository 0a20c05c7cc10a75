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

    public function testARefusalKeepsPayPalFromOpeningExceptOnThePayPage()
    {
        do_action(PayPalButtons::BUTTON_PRESSED, ['context' => 'pay-now']);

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
}
