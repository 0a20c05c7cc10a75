<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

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
        add_action('woocommerce_after_checkout_validation', [$this, 'check'], PHP_INT_MAX, 2);
        add_action('woocommerce_checkout_order_processed', [$this, 'beforePayment'], PHP_INT_MAX);
    }

    /**
     * Runs before the order exists, so a refusal leaves none behind.
     *
     * @param array<string, mixed> $form
     */
    public function check(array $form, WP_Error $errors): void
    {
        $stopsAnyway = $errors->has_errors() || wc_notice_count('error') > 0;
        if ($stopsAnyway || !empty($form['woocommerce_checkout_update_totals'])) {
            return;
        }
        if (did_action(PayPalButtons::BUTTON_PRESSED)) {
            return; // This request has asked already.
        }
        $purchase = Purchase::ofCart($form, is_string($form['payment_method'] ?? null) ? $form['payment_method'] : '');
        // A gateway that validates the form by itself sends it again for the payment.
        $purchase->isPreflight = !did_action('woocommerce_before_checkout_process');
        $purchase->canChallenge = $this->challenge->fitsClassicForm();
        $decision = $this->gate->decide($purchase);
        if ($decision->goesOn()) {
            return;
        }
        $errors->add('checkout_refused', esc_html($decision->message()));
        Challenge::sendAsHeader($decision);
        if ($decision->challenge === null) {
            // Redraws the total and the payment methods, which the decision may have changed.
            WC()->session->set('refresh_totals', true);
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
}
