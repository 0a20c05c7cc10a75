<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Order;

/** Guards the pay-for-order page. WooCommerce has checked the nonce and the order key by now. */
final class PayPage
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
        add_action('woocommerce_before_pay_action', [$this, 'check'], PHP_INT_MAX);
        add_action('woocommerce_after_pay_action', [$this->declines, 'gatewayFinished'], 10, 0);
    }

    public function check(WC_Order $order): void
    {
        if (!empty($_POST['terms-field']) && empty($_POST['terms'])) {
            return; // WooCommerce stops here by itself.
        }
        $gateway = sanitize_text_field(wp_unslash($_POST['payment_method'] ?? ''));
        $decision = $this->gate->decide(Purchase::ofOrder($order, $gateway, $_POST));
        if (!$decision->goesOn()) {
            // WooCommerce skips the payment when there is an error notice.
            wc_add_notice(esc_html($decision->message()), 'error');
            return;
        }
        $this->gate->mark($order);
        $isOffered = isset(WC()->payment_gateways()->get_available_payment_gateways()[$gateway]);
        if ($isOffered && wc_notice_count('error') === 0) {
            $this->declines->gatewayStarts($order, $gateway);
        }
    }
}
