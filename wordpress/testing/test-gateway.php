<?php

/**
 * Plugin Name: Goodfaith test gateway
 * Description: A payment method that approves or declines on request. It takes no money: never use it in a live shop.
 *
 * The payment field test_outcome chooses what it does: approve (the default); decline, which fails the order and adds
 * a notice; failure, which only returns one; throw; invalid, which rejects the form; or redirect, which returns success
 * and leaves the order unpaid. POST /?wc-api=goodfaith_test_decline with order and key then fails it, like a webhook.
 */

declare(strict_types=1);

use Automattic\WooCommerce\Blocks\Payments\Integrations\AbstractPaymentMethodType;

require_once __DIR__ . '/test-mail.php';

// A browser cannot set this header, so a test gives its address in a cookie.
if (isset($_COOKIE['test_ip'])) {
    $_SERVER['HTTP_X_FORWARDED_FOR'] = $_COOKIE['test_ip'];
}

add_filter('woocommerce_payment_gateways', static function (array $gateways): array {
    $gateways[] = new class extends WC_Payment_Gateway {
        public function __construct()
        {
            $this->id = 'goodfaith_test';
            $this->title = $this->method_title = 'Test card';
            $this->description = 'Takes no money.';
            $this->enabled = 'yes';
            $this->supports = ['products', 'add_payment_method'];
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
            $this->countCard();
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

        public function add_payment_method(): array
        {
            $this->countCard();
            return ['result' => $this->outcome() === 'approve' ? 'success' : 'failure'];
        }

        private function countCard(): void
        {
            update_option('goodfaith_test_cards', (int) get_option('goodfaith_test_cards') + 1, false);
        }

        private function outcome(): string
        {
            return sanitize_key($_POST['test_outcome'] ?? $_COOKIE['test_outcome'] ?? 'approve');
        }
    };
    return $gateways;
});

add_action('woocommerce_blocks_payment_method_type_registration', static function ($registry): void {
    $registry->register(new class extends AbstractPaymentMethodType {
        protected $name = 'goodfaith_test';

        public function initialize(): void
        {
            wp_register_script('goodfaith-test', false, ['wc-blocks-registry', 'wp-element'], null, true);
            wp_add_inline_script('goodfaith-test', file_get_contents(__DIR__ . '/test-gateway.js'));
        }

        /** @return string[] */
        public function get_payment_method_script_handles(): array
        {
            return ['goodfaith-test'];
        }
    });
});

// WooCommerce makes a customer wait 20 seconds between two cards.
add_filter('woocommerce_payment_gateway_add_payment_method_delay', static fn (): int => -1);

// GET /?wc-api=goodfaith_test_cards says how many cards have reached the gateway.
add_action('woocommerce_api_goodfaith_test_cards', static function (): void {
    wp_send_json((int) get_option('goodfaith_test_cards'));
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

// POST /?wc-ajax=goodfaith_test_button with email pays for the cart as PayPal Payments' button on a product does:
// with its two hooks, and with none of the checkout's.
add_action('wc_ajax_goodfaith_test_button', static function (): void {
    $gateway = WC()->payment_gateways()->payment_gateways()['goodfaith_test'];
    do_action('woocommerce_paypal_payments_create_order_request_started', ['payment_method' => $gateway->id]);
    $email = sanitize_email($_POST['email'] ?? '');
    $orderId = WC()->checkout()->create_order(['billing_email' => $email, 'payment_method' => $gateway->id]);
    $order = wc_get_order($orderId);
    try {
        apply_filters('woocommerce_paypal_payments_before_order_process', true, $gateway, $order);
        wp_send_json($gateway->process_payment($order->get_id()) + ['notices' => wc_print_notices(true)]);
    } catch (Exception $refusal) {
        wp_send_json(['result' => 'failure', 'notices' => $refusal->getMessage()]);
    }
});

// POST /?wc-ajax=goodfaith_test_validate validates the classic form ahead of the payment, as PayPal Payments does.
add_action('wc_ajax_goodfaith_test_validate', static function (): void {
    $errors = new WP_Error();
    do_action('woocommerce_after_checkout_validation', WC()->checkout()->get_posted_data(), $errors);
    wp_send_json($errors->get_error_messages());
});

// WooPayments sets this filter for a request that WooPay has signed.
add_filter('wcpay_is_woopay_store_api_request', static fn ($is): bool => $is || isset($_SERVER['HTTP_TEST_WOOPAY']));

// With the cookie test_needs_account, the checkout makes an account for its shopper.
if (isset($_COOKIE['test_needs_account'])) {
    add_filter('woocommerce_checkout_registration_enabled', '__return_true');
    add_filter('woocommerce_checkout_registration_required', '__return_true');
}

// POST /wp-json/wc-goodfaith-test/v1/paid with order and key reports a payment. With no user, it runs as the shop
// manager, as WooPayments' webhook runs as the user who connected the shop.
add_action('rest_api_init', static function (): void {
    register_rest_route('wc-goodfaith-test/v1', '/paid', [
        'methods' => 'POST',
        'permission_callback' => static function (WP_REST_Request $request): bool {
            $order = wc_get_order(absint($request['order']));
            return $order instanceof WC_Order && $order->key_is_valid((string) $request['key']);
        },
        'callback' => static function (WP_REST_Request $request): string {
            wp_set_current_user(get_current_user_id() ?: username_exists('goodfaith-test'));
            $order = wc_get_order(absint($request['order']));
            $order->payment_complete();
            return $order->get_status();
        },
    ]);
});
