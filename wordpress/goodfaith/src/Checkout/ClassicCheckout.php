<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Exception;
use WC_Order;
use WP_Error;

/** Guards the [woocommerce_checkout] form. */
final class ClassicCheckout
{
    private Gate $gate;
    private Declines $declines;
    private Challenge $challenge;

    public function __construct(Gate $gate, Declines $declines, Challenge $challenge)
    {
        $this->gate = $gate;
        $this->declines = $declines;
        $this->challenge = $challenge;
    }

    public function register(): void
    {
        add_action('woocommerce_before_checkout_process', [$this, 'checkBeforeCaptcha'], PHP_INT_MIN);
        add_action('woocommerce_after_checkout_validation', [$this, 'check'], PHP_INT_MAX, 2);
        add_action('woocommerce_checkout_order_processed', [$this, 'beforePayment'], PHP_INT_MAX);
    }

    /**
     * Asks before a CAPTCHA plugin spends its token, because a challenged form is sent again with the same token.
     *
     * @throws Exception To refuse. WooCommerce shows the message, and runs no other validation.
     */
    public function checkBeforeCaptcha(): void
    {
        if (!$this->challenge->fitsClassicForm() || !Challenge::hasCaptchaToken($_POST)) {
            return;
        }
        $form = (new ClassicForm())->readIfValid();
        $refusal = $form === null ? null : $this->refusalOf($form);
        if ($refusal !== null) {
            throw new Exception($refusal);
        }
    }

    /**
     * Runs before the order and the account exist, so a refusal leaves neither behind.
     *
     * @param array<string, mixed> $form
     */
    public function check(array $form, WP_Error $errors): void
    {
        $refusal = $errors->has_errors() ? null : $this->refusalOf($form);
        if ($refusal !== null) {
            $errors->add('checkout_refused', $refusal);
        }
    }

    public function beforePayment($orderId): void
    {
        $order = wc_get_order($orderId);
        if (!$order instanceof WC_Order) {
            return;
        }
        $this->gate->mark($order);
        if (!$order->needs_payment()) {
            return;
        }
        $this->declines->gatewayStarts($order, $order->get_payment_method());
        // No hook follows a failed payment, but WooCommerce then adds an error or prints its notices.
        // A gateway that redirects and exits by itself does neither.
        add_filter('woocommerce_add_error', [$this, 'finishAtShutdown']);
        add_filter('woocommerce_notice_types', [$this, 'finishAtShutdown']);
    }

    /** Waits, because a gateway can add an error and still succeed. */
    public function finishAtShutdown($unchanged)
    {
        add_action('shutdown', [$this->declines, 'gatewayFinished'], 0);
        return $unchanged;
    }

    /**
     * @param array<string, mixed> $form
     * @return string|null The message for the shopper as HTML, or null if Goodfaith does not stop the form.
     */
    private function refusalOf(array $form): ?string
    {
        if (wc_notice_count('error') > 0 || !empty($form['woocommerce_checkout_update_totals'])) {
            return null; // WooCommerce stops here by itself.
        }
        if (did_action(PayPalButtons::BUTTON_PRESSED)) {
            return null; // This request has asked already.
        }
        $purchase = Purchase::ofCart($form, is_string($form['payment_method'] ?? null) ? $form['payment_method'] : '');
        // A gateway that validates the form by itself sends it again for the payment.
        $purchase->isPreflight = !did_action('woocommerce_before_checkout_process');
        $purchase->canChallenge = $this->challenge->fitsClassicForm();
        if ($this->gate->hasPassedAs($purchase)) {
            return null;
        }
        $decision = $this->gate->decide($purchase);
        if ($decision->goesOn()) {
            return null;
        }
        $this->challenge->sendWithClassicForm($decision);
        if ($decision->challenge === null) {
            // Redraws the total and the payment methods, which the decision may have changed.
            WC()->session->set('refresh_totals', true);
        }
        return esc_html($decision->message());
    }
}
