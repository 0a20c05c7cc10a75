<?php

/**
 * Plugin Name: Goodfaith mock gateway APIs
 * Description: Answers for Stripe and PayPal, so that their plugins need no account. Never use it in a live shop.
 *
 * Each id ends in its order's id, and an option for each order says what has become of its money.
 */

declare(strict_types=1);

namespace Goodfaith\Testing\MockApis;

function money(int $orderId, ?string $state = null): string
{
    if ($state !== null) {
        update_option("goodfaith_test_money_$orderId", $state, false);
    }
    return get_option("goodfaith_test_money_$orderId", 'none');
}

/** A capture fails for an order whose authorisation has lapsed. */
function capture(int $orderId): bool
{
    return money($orderId) !== 'lapsed' && money($orderId, 'captured') === 'captured';
}

function stripeCharge(int $id): array
{
    $cents = (int) round(wc_get_order($id)->get_total() * 100);
    return [
        'id' => "ch_mock_$id", 'object' => 'charge', 'payment_intent' => "pi_mock_$id", 'status' => 'succeeded',
        'amount' => $cents, 'currency' => 'usd', 'captured' => money($id) === 'captured',
        'payment_method_details' => ['type' => 'link'],
        'refunds' => ['data' => money($id) === 'voided' ? [['id' => "re_mock_$id", 'amount' => $cents]] : []],
    ];
}

function stripeIntent(int $id): array
{
    $status = ['captured' => 'succeeded', 'voided' => 'canceled'][money($id)] ?? 'requires_capture';
    return [
        'id' => "pi_mock_$id", 'object' => 'payment_intent', 'status' => $status, 'latest_charge' => "ch_mock_$id",
        'client_secret' => 'mock', 'payment_method_types' => ['card'],
    ];
}

function stripe(string $path, array $sent): array
{
    $id = (int) (preg_match('/_mock_(\d+)/', $path, $found) ? $found[1] : ($sent['metadata']['order_id'] ?? 0));
    switch (preg_replace('/\/\w+_mock_?\d*/', '/ID', $path)) {
        case '/v1/payment_intents':
            money($id, $sent['capture_method'] === 'manual' ? 'authorised' : 'captured');
            return stripeIntent($id);
        case '/v1/payment_intents/ID/capture':
            $lapsed = ['error' => ['type' => 'card_error', 'message' => 'It has lapsed.']];
            return capture($id) ? stripeIntent($id) : $lapsed;
        case '/v1/payment_intents/ID/cancel':
            money($id, 'voided');
            return stripeIntent($id);
        case '/v1/payment_intents/ID':
            return stripeIntent($id);
        case '/v1/charges/ID':
            return stripeCharge($id);
        case '/v1/payment_methods/ID':
            return ['id' => 'pm_mock', 'type' => 'card', 'card' => ['brand' => 'visa', 'funding' => 'credit']];
        case '/v1/account':
            return ['id' => 'acct_mock', 'country' => 'US', 'capabilities' => ['card_payments' => 'active']];
        default:
            return ['id' => 'cus_mock', 'data' => []];
    }
}

function payPalAmount(int $id): array
{
    return ['currency_code' => 'USD', 'value' => wc_format_decimal(wc_get_order($id)->get_total(), 2)];
}

function payPalCapture(int $id): array
{
    return [
        'id' => "CAPTUREMOCK$id", 'status' => 'COMPLETED', 'amount' => payPalAmount($id), 'final_capture' => true,
        'custom_id' => (string) $id, 'supplementary_data' => ['related_ids' => ['order_id' => "ORDERMOCK$id"]],
    ];
}

function payPalOrder(int $id): array
{
    $unit = ['reference_id' => 'default', 'amount' => payPalAmount($id), 'custom_id' => (string) $id];
    $intent = get_option('goodfaith_test_paypal_intent');
    if (money($id) === 'captured') {
        $unit['payments'] = ['captures' => [payPalCapture($id)]];
    } elseif (money($id) !== 'none') {
        $unit['payments'] = ['authorizations' => [['id' => "AUTHMOCK$id", 'status' => 'CREATED']]];
    }
    $status = money($id) === 'none' ? 'APPROVED' : 'COMPLETED';
    return [
        'id' => "ORDERMOCK$id", 'intent' => $intent, 'status' => $status, 'purchase_units' => [$unit],
        'payment_source' => ['paypal' => ['account_id' => 'PAYER']],
    ];
}

/** The order of an express button has no order in the shop yet. Its id ends in the payer's email, in hex. */
function payPalExpressOrder(string $hexEmail): array
{
    $payer = ['email_address' => hex2bin($hexEmail), 'name' => ['given_name' => 'Pat', 'surname' => 'Tester']];
    $unit = ['reference_id' => 'default', 'amount' => ['currency_code' => 'USD', 'value' => '20.00']];
    return [
        'id' => "EXPRESS$hexEmail", 'intent' => 'CAPTURE', 'status' => 'APPROVED', 'payer' => $payer,
        'purchase_units' => [$unit],
    ];
}

/** @return array{int, array} */
function payPal(string $method, string $path, array $sent): array
{
    if ($method === 'GET' && preg_match('/EXPRESS(\w+)$/', $path, $found)) {
        return [200, payPalExpressOrder($found[1])];
    }
    $id = preg_match('/MOCK(\d+)/', $path, $found) ? (int) $found[1] : 0;
    switch ($method . ' ' . preg_replace('/\w+MOCK\d+/', 'ID', $path)) {
        case 'POST /v1/oauth2/token':
            return [200, ['access_token' => 'mock', 'expires_in' => 3600]];
        case 'POST /v1/notifications/verify-webhook-signature':
            return [200, ['verification_status' => 'SUCCESS']];
        case 'POST /v3/vault/setup-tokens':
            return [201, ['id' => 'SETUPTOKEN']];
        case 'POST /v3/vault/payment-tokens':
            return [422, ['name' => 'UNPROCESSABLE_ENTITY']];
        case 'POST /v2/checkout/orders':
            return [201, payPalOrder((int) $sent['purchase_units'][0]['custom_id'])];
        case 'GET /v2/checkout/orders/ID':
            return [200, payPalOrder($id)];
        case 'PATCH /v2/checkout/orders/ID':
            return [204, []];
        case 'POST /v2/checkout/orders/ID/capture':
            money($id, 'captured');
            return [201, payPalOrder($id)];
        case 'POST /v2/checkout/orders/ID/authorize':
            money($id, 'authorised');
            return [201, payPalOrder($id)];
        case 'POST /v2/payments/authorizations/ID/capture':
            return capture($id) ? [201, payPalCapture($id)] : [422, ['name' => 'UNPROCESSABLE_ENTITY']];
        case 'POST /v2/payments/authorizations/ID/void':
            money($id, 'voided');
            return [204, []];
        default:
            return [404, ['name' => 'RESOURCE_NOT_FOUND']];
    }
}

add_filter('pre_http_request', static function ($answer, array $request, string $url) {
    $host = (string) wp_parse_url($url, PHP_URL_HOST);
    $path = (string) wp_parse_url($url, PHP_URL_PATH);
    if ($host === 'api.stripe.com') {
        $body = stripe($path, is_array($request['body']) ? $request['body'] : []);
        $status = isset($body['error']) ? 402 : 200;
    } elseif (preg_match('/(^|\.)paypal\.com$/', $host)) {
        $sent = is_string($request['body']) ? (array) json_decode($request['body'], true) : [];
        [$status, $body] = payPal($request['method'], $path, $sent);
    } else {
        return $answer;
    }
    return [
        'response' => ['code' => $status, 'message' => ''],
        'headers' => new \WpOrg\Requests\Utility\CaseInsensitiveDictionary(),
        'body' => wp_json_encode($body),
    ];
}, 10, 3);
