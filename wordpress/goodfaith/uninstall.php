<?php

declare(strict_types=1);

defined('WP_UNINSTALL_PLUGIN') || exit;

// Open payment attempts are transients, which expire by themselves within an hour.
$goodfaithOptions = ['goodfaith_settings', 'goodfaith_checkout_outage', 'goodfaith_admin_outage'];
if (!is_multisite()) {
    array_map('delete_option', $goodfaithOptions);
    return;
}

foreach (get_sites(['fields' => 'ids', 'number' => 0]) as $goodfaithSiteId) {
    foreach ($goodfaithOptions as $goodfaithOption) {
        delete_blog_option($goodfaithSiteId, $goodfaithOption);
    }
}
