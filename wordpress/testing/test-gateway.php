<?php

/**
 * Plugin Name: Goodfaith test gateway
 * Description: A payment method that approves or declines on request. It takes no money: never use it in a live shop.
 */

declare(strict_types=1);

add_filter('woocommerce_payment_gateways', static function (array $gateways): array {
    $gateways[] = new class extends WC_Payment_Gateway {
        public function __construct()
        {
            $this->id = 'goodfaith_test';
            $this->title = $this->method_title = 'Test card';
            $this->description = 'Takes no money.';
            $this->enabled = 'yes';
        }

        public function validate_fields(): bool
        {
            if ($this->outcome() === 'invalid') {
                wc_add_notice('The test card number is incomplete.', 'error');
            }
            return $this->outcome() !== 'invalid';
        }

        public function process_payment($orderId): array
        {
            $order = wc_get_order($orderId);
            $success = ['result' => 'success', 'redirect' => $this->get_return_url($order)];
            switch ($this->outcome()) {
                case 'approve':
                    $order->payment_complete();
                    return $success;
                case 'redirect': // Leaves the outcome to the webhook, as 3-D Secure does.
                    return $success;
                case 'decline':
                    $order->update_status('failed');
                    wc_add_notice('The test card was declined.', 'error');
                    return ['result' => 'failure'];
                case 'failure':
                    return ['result' => 'failure'];
                default:
                    throw new Exception('The test card was declined.');
            }
        }

        private function outcome(): string
        {
            return sanitize_key($_POST['test_outcome'] ?? 'approve');
        }
    };
    return $gateways;
});

// POST /?wc-api=goodfaith_test_decline with order and key fails the order, as a gateway's webhook does.
add_action('woocommerce_api_goodfaith_test_decline', static function (): void {
    $order = wc_get_order(absint($_POST['order'] ?? 0));
    if (!$order instanceof WC_Order || !$order->key_is_valid(sanitize_text_field($_POST['key'] ?? ''))) {
        wp_send_json(['error' => 'unknown order'], 404);
    }
    $order->update_status('failed');
    wp_send_json(['status' => $order->get_status()]);
});
