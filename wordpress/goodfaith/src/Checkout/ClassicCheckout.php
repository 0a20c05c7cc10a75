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

    public function __construct(Gate $gate, Declines $declines)
    {
        $this->gate = $gate;
        $this->declines = $declines;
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
        $gateway = is_string($form['payment_method'] ?? null) ? $form['payment_method'] : '';
        $email = is_string($form['billing_email'] ?? null) ? $form['billing_email'] : '';
        if (!$this->gate->allows($email, $gateway, null)) {
            $errors->add('checkout_refused', esc_html(Gate::refusalMessage()));
            // Redraws the payment methods, in case the chosen one is hidden from this email.
            WC()->session->set('refresh_totals', true);
        }
    }

    public function beforePayment($orderId): void
    {
        $order = wc_get_order($orderId);
        if (!$order instanceof WC_Order || !$order->needs_payment()) {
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
