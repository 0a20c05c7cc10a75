<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Staff\Caller;
use WC_Order;

/** The payments that are never stopped. */
final class Exemptions
{
    /** @param WC_Order|null $order Null while the cart has not become an order. */
    public static function apply(?WC_Order $order): bool
    {
        return Caller::isStaff() || self::isRenewalCart($order) || ($order !== null && self::coversOrder($order));
    }

    private static function coversOrder(WC_Order $order): bool
    {
        // WooCommerce Subscriptions leaves the last two marks on its renewal orders.
        return $order->is_created_via('admin')
            || $order->is_created_via('subscription')
            || $order->meta_exists('_subscription_renewal');
    }

    /** Subscriptions sends a renewal that is paid by hand through the cart. */
    private static function isRenewalCart(?WC_Order $order): bool
    {
        // A renewal in the cart says nothing about an existing order that is being paid.
        return $order === null && function_exists('wcs_cart_contains_renewal') && wcs_cart_contains_renewal();
    }
}
