<?php

declare(strict_types=1);

namespace Goodfaith\Holds;

use WC_Email;
use WC_Order;

/**
 * Keeps a release from sending the shopper the processing mail ("Your order has been received") a second time.
 *
 * It goes by what was sent, so one whose payment was only authorised, or whose first mail failed, still gets it.
 */
final class SingleMail
{
    private const MAIL = 'customer_processing_order';
    private const ON_RELEASE = 'woocommerce_order_status_on-hold_to_processing_notification';
    private const SENT_TO = '_goodfaith_processing_mail';

    public static function register(): void
    {
        add_action('woocommerce_email_sent', [self::class, 'noteSending'], 10, 3);
        add_filter('woocommerce_email_enabled_' . self::MAIL, [self::class, 'isWanted'], 10, 2);
    }

    /**
     * @param mixed $wasSent
     * @param mixed $mailId
     * @param mixed $mail
     */
    public static function noteSending($wasSent, $mailId = '', $mail = null): void
    {
        $order = $mail instanceof WC_Email ? $mail->object : null;
        // A preview's order is not in the database.
        if ($wasSent && $mailId === self::MAIL && $order instanceof WC_Order && wc_get_order($order->get_id())) {
            $order->update_meta_data(self::SENT_TO, self::recipient($order));
            $order->save_meta_data();
        }
    }

    /**
     * @param mixed $isEnabled
     * @param mixed $order
     * @return mixed
     */
    public static function isWanted($isEnabled, $order = null)
    {
        if (!$order instanceof WC_Order || !doing_action(self::ON_RELEASE)) {
            return $isEnabled;
        }
        $wasHeld = $order->get_meta(KeptHold::MARK) !== '';
        return $wasHeld && $order->get_meta(self::SENT_TO) === self::recipient($order) ? false : $isEnabled;
    }

    /** An email that was corrected during the hold has had no mail. It is hashed, since erasure would miss it here. */
    private static function recipient(WC_Order $order): string
    {
        return wp_hash($order->get_id() . ' ' . strtolower($order->get_billing_email()));
    }
}
