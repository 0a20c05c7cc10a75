<?php

declare(strict_types=1);

defined('WP_UNINSTALL_PLUGIN') || exit;

// Open payment attempts are transients, which expire by themselves within an hour.
if (!is_multisite()) {
    delete_option('goodfaith_settings');
    return;
}

foreach (get_sites(['fields' => 'ids', 'number' => 0]) as $goodfaithSiteId) {
    delete_blog_option($goodfaithSiteId, 'goodfaith_settings');
}
