<?php

/** Sends no mail, and notes for each order what its shopper would have got. The test gateway loads it. */

declare(strict_types=1);

add_filter('pre_wp_mail', '__return_true');

// The first mail of an order whose email begins with "bounce" cannot be sent.
add_filter('woocommerce_mail_callback', static function ($send, WC_Email $mail) {
    if (!$mail->object instanceof WC_Order || strpos($mail->get_recipient(), 'bounce') !== 0) {
        return $send;
    }
    return add_option('goodfaith_test_bounced_' . $mail->object->get_id(), 1, '', false) ? '__return_false' : $send;
}, 10, 2);

add_action('woocommerce_email_sent', static function ($wasSent, string $id, WC_Email $mail): void {
    if ($wasSent && $mail->is_customer_email() && $mail->object instanceof WC_Order) {
        $option = 'goodfaith_test_mails_' . $mail->object->get_id();
        update_option($option, [...get_option($option, []), $id], false);
    }
}, 10, 3);
