<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Staff\Caller;
use WC_Order;

/**
 * Records a refusal on its order until a later check allows the order.
 *
 * A gateway can take the money in another request than the one that was refused, such as a webhook. A guard that can
 * stop the gateway reads this record. If the gateway cannot be stopped, the paid order goes on hold.
 */
final class RefusedOrders
{
    private const META = '_goodfaith_refused';

    public static function register(): void
    {
        add_filter('woocommerce_payment_complete_order_status', [self::class, 'statusOncePaid'], PHP_INT_MAX, 2);
        add_action('woocommerce_payment_complete', [self::class, 'explainHold']);
        add_filter('woocommerce_email_enabled_customer_failed_order', [self::class, 'wantsFailureMail'], 10, 2);
    }

    /** A refusal says nothing about a payment that came before it. */
    public static function record(WC_Order $order, Decision $decision): void
    {
        if (!$decision->goesOn() && !$order->get_date_paid('edit')) {
            $order->update_meta_data(self::META, $decision->reference ?: 'yes');
            $order->save_meta_data();
        } elseif ($decision->goesOn() && self::isRefused($order)) {
            $order->delete_meta_data(self::META);
            $order->save_meta_data();
        }
    }

    /** @param mixed $order */
    public static function isRefused($order): bool
    {
        return $order instanceof WC_Order && $order->get_meta(self::META) !== '';
    }

    /** @param mixed $order */
    public static function isHeldAfterPayment($order): bool
    {
        return self::isRefused($order) && $order->has_status('on-hold') && $order->get_date_paid('edit');
    }

    /**
     * @param mixed $status
     * @param mixed $orderId
     * @return mixed
     */
    public static function statusOncePaid($status, $orderId = 0)
    {
        // WooCommerce also runs this filter on other changes of status, to choose the date of payment.
        $isPayment = did_action('woocommerce_pre_payment_complete') > 0;
        return $isPayment && self::isRefused(wc_get_order($orderId)) && !Caller::isStaffAtWork() ? 'on-hold' : $status;
    }

    /** @param mixed $orderId */
    public static function explainHold($orderId): void
    {
        $order = wc_get_order($orderId);
        if (self::isHeldAfterPayment($order)) {
            $order->add_order_note(
                __('This order is on hold because it was paid after Goodfaith refused it.', 'goodfaith') . ' '
                . __('Refund the order, or change its status to accept it.', 'goodfaith')
            );
        }
    }

    /**
     * WooCommerce's mail about a failed order blames the shopper's payment method.
     *
     * @param mixed $isEnabled
     * @param mixed $order
     * @return mixed
     */
    public static function wantsFailureMail($isEnabled, $order = null)
    {
        return self::isRefused($order) ? false : $isEnabled;
    }
}
