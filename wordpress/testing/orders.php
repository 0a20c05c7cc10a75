<?php

/**
 * Works on orders in a shop that configure.php has prepared, and prints each order as it then stands, in a JSON list.
 *
 *   php orders.php WORDPRESS_FOLDER place EMAIL STATUS...
 *   php orders.php WORDPRESS_FOLDER show|pay|refund|trash|correct ORDER_ID...      (correct changes the email)
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

use WC_Order;

function place(string $email, string $status): WC_Order
{
    $order = wc_create_order(['created_via' => 'checkout']);
    $order->add_product(wc_get_product(wc_get_product_id_by_sku('goodfaith-test')));
    $order->set_billing_email($email);
    $order->calculate_totals();
    $order->update_status($status);
    return $order;
}

function refund(WC_Order $order): void
{
    $lines = array_map(
        static fn ($item): array => ['qty' => $item->get_quantity(), 'refund_total' => $item->get_total()],
        $order->get_items()
    );
    $refund = wc_create_refund([
        'order_id' => $order->get_id(),
        'amount' => $order->get_total(),
        'line_items' => $lines,
    ]);
    if (is_wp_error($refund)) {
        throw new \RuntimeException($refund->get_error_message());
    }
}

function change(string $action, int $id): WC_Order
{
    $order = wc_get_order($id);
    if ($action === 'pay') {
        $order->payment_complete();
    } elseif ($action === 'refund') {
        refund($order);
    } elseif ($action === 'trash') {
        $order->delete();
    } elseif ($action === 'correct') {
        $order->set_billing_email('corrected.' . $order->get_billing_email());
        $order->save();
    }
    return wc_get_order($id);
}

function describe(WC_Order $order): array
{
    return [
        'id' => $order->get_id(),
        'key' => $order->get_order_key(),
        'status' => $order->get_status(),
        'reference' => $order->get_meta('_goodfaith_reference'),
        'editUrl' => $order->get_edit_order_url(),
        'mails' => get_option('goodfaith_test_mails_' . $order->get_id(), []),
        'payUrl' => $order->get_checkout_payment_url(),
        'refundIds' => array_map(static fn ($refund): int => $refund->get_id(), $order->get_refunds()),
        'notes' => array_column(wc_get_order_notes(['order_id' => $order->get_id()]), 'content'),
    ];
}

function run(string $action, string ...$arguments): array
{
    $orders = $action === 'place'
        ? array_map(static fn ($status) => place($arguments[0], $status), array_slice($arguments, 1))
        : array_map(static fn ($id) => change($action, (int) $id), $arguments);
    return array_map(__NAMESPACE__ . '\describe', $orders);
}

if (count($argv) < 4 || !in_array($argv[2], ['place', 'show', 'pay', 'refund', 'trash', 'correct'], true)) {
    fwrite(STDERR, "usage: php orders.php FOLDER place EMAIL STATUS... | show|pay|refund|trash|correct ORDER_ID...\n");
    exit(1);
}

$_SERVER['HTTP_HOST'] = 'localhost';
require $argv[1] . '/wp-load.php';
echo json_encode(run(...array_slice($argv, 2)), JSON_UNESCAPED_SLASHES), "\n";
