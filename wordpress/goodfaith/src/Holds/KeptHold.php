<?php

declare(strict_types=1);

namespace Goodfaith\Holds;

use Goodfaith\Staff\Caller;
use WC_Order;

/**
 * Keeps a gateway's word of payment from taking an order off Goodfaith's hold. A person can still move the order.
 *
 * It goes by the mark that Goodfaith leaves on the order, and so asks the server nothing.
 */
final class KeptHold
{
    public const MARK = '_goodfaith_hold';

    public function register(): void
    {
        add_action('woocommerce_pre_payment_complete', [$this, 'watchPayment']);
        add_action('woocommerce_payment_complete_order_status_on-hold', [$this, 'recordPayment'], 10, 2);
        add_action('woocommerce_before_order_object_save', [$this, 'endWithTheHold']);
    }

    public static function isHeld(WC_Order $order): bool
    {
        return $order->has_status('on-hold') && self::isMarked($order);
    }

    /** @return int[] The newest orders for which isHeld is true. */
    public static function heldIds(int $most): array
    {
        return wc_get_orders([
            'type' => 'shop_order',
            'status' => 'on-hold',
            'meta_key' => self::MARK,
            'meta_value' => '^[^ ]+$',
            'meta_compare' => 'REGEXP',
            'limit' => $most,
            'return' => 'ids',
        ]);
    }

    /** Gateways use WooCommerce's filter for their own ends too, so it is ours for only one payment. */
    public function watchPayment(): void
    {
        add_filter('woocommerce_valid_order_statuses_for_payment_complete', [$this, 'keepOnHold'], PHP_INT_MAX, 2);
    }

    /**
     * @param mixed $statuses those from which a payment sends an order on
     * @param mixed $order
     * @return mixed
     */
    public function keepOnHold($statuses, $order = null)
    {
        remove_filter('woocommerce_valid_order_statuses_for_payment_complete', [$this, 'keepOnHold'], PHP_INT_MAX);
        if (!is_array($statuses) || !$order instanceof WC_Order || !self::keeps($order)) {
            return $statuses;
        }
        return array_values(array_diff($statuses, ['on-hold']));
    }

    /**
     * Does the rest of what WooCommerce does on a payment.
     *
     * @param mixed $orderId
     * @param mixed $transactionId
     */
    public function recordPayment($orderId, $transactionId = ''): void
    {
        $order = wc_get_order($orderId);
        if (!$order instanceof WC_Order || !self::keeps($order)) {
            return;
        }
        if (is_string($transactionId) && $transactionId !== '') {
            $order->set_transaction_id($transactionId);
        }
        if (!$order->get_date_paid('edit')) {
            $order->set_date_paid(time());
        }
        $order->save();
        $order->add_order_note(__('The order stays on hold until it has been reviewed in Goodfaith.', 'goodfaith'));
    }

    /**
     * Once an order has left the hold, a later on-hold is somebody else's.
     *
     * @param mixed $order
     */
    public function endWithTheHold($order): void
    {
        if ($order instanceof WC_Order && !$order->has_status('on-hold') && self::isMarked($order)) {
            $order->update_meta_data(self::MARK, $order->get_meta(self::MARK) . ' left');
        }
    }

    /** Staff who capture a payment by hand mean the order to go on. */
    private static function keeps(WC_Order $order): bool
    {
        return self::isHeld($order) && !Caller::isStaffAtWork();
    }

    /** The mark is one word while the hold lasts. */
    private static function isMarked(WC_Order $order): bool
    {
        $mark = $order->get_meta(self::MARK);
        return is_string($mark) && $mark !== '' && strpos($mark, ' ') === false;
    }
}
