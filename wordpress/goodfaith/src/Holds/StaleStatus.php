<?php

declare(strict_types=1);

namespace Goodfaith\Holds;

use Goodfaith\Orders\Notice;
use WC_Order;

/**
 * Keeps Update on the order screen from undoing a hold or a release that happened while the screen was open.
 *
 * WooCommerce saves the status that the screen shows, even if the user has not touched it.
 */
final class StaleStatus
{
    /** Runs before WordPress or WooCommerce reads the form. They check its nonce. */
    public static function keepNewerStatus(): void
    {
        $chosen = $_POST['order_status'] ?? null;
        $isUntouched = is_string($chosen) && $chosen === ($_POST['original_post_status'] ?? null);
        if (!$isUntouched || !current_user_can('edit_shop_orders')) {
            return;
        }
        $order = wc_get_order(absint($_POST['post_ID'] ?? 0));
        if (!$order instanceof WC_Order || $order->get_meta(KeptHold::MARK) === '') {
            return;
        }
        $status = $order->get_status();
        if ($chosen === "wc-$status" || !wc_is_order_status("wc-$status")) {
            return;
        }
        $_POST['order_status'] = "wc-$status";
        $_POST['post_status'] = $status; // Under posts storage, WordPress saves this field first.
        /* translators: %s: an order status, such as Processing */
        $text = __('The order changed to “%s” while this page was open, and keeps that status.', 'goodfaith');
        Notice::leave('warning', sprintf($text, wc_get_order_status_name($status)));
    }
}
