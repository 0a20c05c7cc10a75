<?php

/**
 * Runs the real Stripe and PayPal plugins against mock-gateway-apis.php, in a shop that configure.php has prepared and
 * that has both installed. It prints the orders as they then stand, in a JSON list.
 *
 *   php gateways.php WORDPRESS_FOLDER on|off
 *   php gateways.php WORDPRESS_FOLDER pay EMAIL stripe|ppcp-gateway captured|authorised
 *   php gateways.php WORDPRESS_FOLDER show|approve|confirm|dispute|lapse|move ORDER_ID...
 *
 * approve, confirm and dispute send the gateway's webhook to the running shop. move is a manager choosing Processing.
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

use WC_Order;

const GATEWAY_PLUGINS = [
    'woocommerce-gateway-stripe/woocommerce-gateway-stripe.php',
    'woocommerce-paypal-payments/woocommerce-paypal-payments.php',
];
const WEBHOOK_SECRET = 'whsec_mock';

function switchOn(): void
{
    symlink(__DIR__ . '/mock-gateway-apis.php', WPMU_PLUGIN_DIR . '/mock-gateway-apis.php');
    require_once __DIR__ . '/mock-gateway-apis.php';
    update_option('woocommerce_stripe_settings', [
        'enabled' => 'yes', 'testmode' => 'no', 'publishable_key' => 'pk_live_mock', 'secret_key' => 'sk_live_mock',
        'webhook_secret' => WEBHOOK_SECRET, 'pmc_enabled' => 'no',
        'upe_checkout_experience_accepted_payments' => ['card'],
    ]);
    update_option('woocommerce-ppcp-data-common', [
        'merchant_connected' => true, 'merchant_id' => 'MOCK', 'merchant_email' => 'shop@example.com',
        'merchant_country' => 'US', 'client_id' => 'mock', 'client_secret' => 'mock', 'seller_type' => 'business',
    ]);
    $features = ['enable_pay_now' => true, 'save_paypal_and_venmo' => true];
    update_option('woocommerce-ppcp-data-settings', $features + get_option('woocommerce-ppcp-data-settings', []));
    update_option('goodfaith_test_paypal_intent', 'CAPTURE');
    update_option('woocommerce_ppcp-gateway_settings', ['enabled' => 'yes']);
    update_option('active_plugins', array_merge(get_option('active_plugins'), GATEWAY_PLUGINS));
}

function switchOff(): void
{
    update_option('active_plugins', array_values(array_diff(get_option('active_plugins'), GATEWAY_PLUGINS)));
    if (is_link(WPMU_PLUGIN_DIR . '/mock-gateway-apis.php')) {
        unlink(WPMU_PLUGIN_DIR . '/mock-gateway-apis.php');
    }
}

function pay(string $email, string $gatewayId, string $how): int
{
    wc_load_cart();
    $gateway = WC()->payment_gateways()->payment_gateways()[$gatewayId];
    $order = wc_create_order(['created_via' => 'checkout']);
    $order->add_product(wc_get_product(wc_get_product_id_by_sku('goodfaith-test')));
    $order->set_billing_address([
        'email' => $email, 'first_name' => 'Pat', 'last_name' => 'Tester', 'address_1' => '1 Quarry Road',
        'city' => 'Denver', 'state' => 'CO', 'postcode' => '80202', 'country' => 'US',
    ]);
    $order->set_payment_method($gateway);
    $order->calculate_totals();

    $gateway->settings['capture'] = $how === 'captured' ? 'yes' : 'no';
    update_option('goodfaith_test_paypal_intent', $how === 'captured' ? 'CAPTURE' : 'AUTHORIZE');
    $_POST = [
        'payment_method' => $gatewayId,
        'wc-stripe-payment-method' => 'pm_mock',
        'paypal_order_id' => 'ORDERMOCK' . $order->get_id(),
    ];
    $result = $gateway->process_payment($order->get_id());
    if (($result['result'] ?? '') !== 'success') {
        throw new \RuntimeException('The payment failed: ' . wp_json_encode([$result, wc_get_notices()]));
    }
    return $order->get_id();
}

function post(string $url, array $headers, string $body): void
{
    $headers['Content-Type'] = 'application/json';
    $answer = wp_remote_post($url, ['headers' => $headers, 'body' => $body, 'timeout' => 60]);
    if (wp_remote_retrieve_response_code($answer) !== 200) {
        throw new \RuntimeException('The webhook was refused: ' . wp_json_encode($answer));
    }
}

function sendStripeEvent(string $type, array $object): void
{
    $now = time();
    $event = ['id' => uniqid('evt_'), 'type' => $type, 'created' => $now, 'data' => ['object' => $object]];
    $body = wp_json_encode($event);
    $signature = "t=$now,v1=" . hash_hmac('sha256', "$now.$body", WEBHOOK_SECRET);
    post(home_url('/?wc-api=wc_stripe'), ['Stripe-Signature' => $signature], $body);
}

function sendPayPalEvent(string $type, array $resource): void
{
    update_option('ppcp-webhook', ['id' => 'WEBHOOKMOCK', 'url' => home_url(), 'event_types' => []]);
    $names = ['AUTH-ALGO', 'CERT-URL', 'TRANSMISSION-ID', 'TRANSMISSION-SIG', 'TRANSMISSION-TIME'];
    $headers = array_fill_keys(preg_replace('/^/', 'PAYPAL-', $names), 'mock');
    $event = ['id' => uniqid('WH-'), 'event_type' => $type, 'resource' => $resource];
    post(home_url('/wp-json/paypal/v1/incoming'), $headers, wp_json_encode($event));
}

function act(string $action, WC_Order $order): void
{
    $id = $order->get_id();
    if ($action === 'confirm' && $order->get_payment_method() === 'stripe') {
        sendStripeEvent('charge.succeeded', MockApis\stripeCharge($id));
    } elseif ($action === 'confirm') {
        sendPayPalEvent('PAYMENT.CAPTURE.COMPLETED', MockApis\payPalCapture($id));
    } elseif ($action === 'approve') {
        sendPayPalEvent('CHECKOUT.ORDER.APPROVED', MockApis\payPalOrder($id));
    } elseif ($action === 'dispute') {
        sendStripeEvent('charge.dispute.created', ['charge' => "ch_mock_$id", 'status' => 'needs_response']);
    } elseif ($action === 'lapse') {
        MockApis\money($id, 'lapsed');
    } elseif ($action === 'move') {
        wp_set_current_user(username_exists('goodfaith-test'));
        $order->update_status('processing', '', true);
    }
}

function describePayment(int $id): array
{
    $order = wc_get_order($id);
    return [
        'id' => $id,
        'status' => $order->get_status(),
        'money' => MockApis\money($id),
        'notes' => array_column(wc_get_order_notes(['order_id' => $id]), 'content'),
    ];
}

function runGateways(string $action, string ...$arguments): array
{
    if ($action === 'on' || $action === 'off') {
        switchOff();
        if ($action === 'on') {
            switchOn();
        }
        return [];
    }
    if ($action === 'pay') {
        return [describePayment(pay(...$arguments))];
    }
    $ids = array_map('intval', $arguments);
    foreach ($ids as $id) {
        act($action, wc_get_order($id));
    }
    wp_cache_flush();
    return array_map(__NAMESPACE__ . '\describePayment', $ids);
}

if (!in_array($argv[2] ?? '', ['on', 'off', 'pay', 'show', 'approve', 'confirm', 'dispute', 'lapse', 'move'], true)) {
    fwrite(STDERR, "usage: see the top of gateways.php\n");
    exit(1);
}

$_SERVER['HTTP_HOST'] = 'localhost';
require $argv[1] . '/wp-load.php';
echo json_encode(runGateways(...array_slice($argv, 2)), JSON_UNESCAPED_SLASHES), "\n";
