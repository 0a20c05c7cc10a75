<?php

declare(strict_types=1);

namespace Goodfaith\Staff;

/**
 * Tells whether a member of staff made this request.
 *
 * A capability alone does not show that. WooPayments' webhooks run as the user who connected the shop, and Action
 * Scheduler's background requests carry the cookies of whoever last opened the admin.
 */
final class Caller
{
    /** Whether a user who can edit orders is signed in or has sent a REST key, on any page of the site. */
    public static function isStaff(): bool
    {
        return current_user_can('edit_shop_orders') && !self::isBackgroundJob() && self::hasCredentials();
    }

    /** Whether staff are working in wp-admin or through the REST API, and not on the shop's own pages. */
    public static function isStaffAtWork(): bool
    {
        return (is_admin() || wp_is_serving_rest_request()) && self::isStaff();
    }

    private static function isBackgroundJob(): bool
    {
        return wp_doing_cron() || did_action('action_scheduler_before_execute') > 0;
    }

    private static function hasCredentials(): bool
    {
        // WooCommerce runs this filter only for a REST key that it has accepted (class-wc-rest-authentication.php).
        return did_filter('woocommerce_disable_rest_api_access_log') > 0
            || did_action('application_password_did_authenticate') > 0
            || (int) wp_validate_auth_cookie('', 'logged_in') === get_current_user_id();
    }
}
