<?php

declare(strict_types=1);

defined('WP_UNINSTALL_PLUGIN') || exit;

require_once __DIR__ . '/autoload.php';

// Open payment attempts are transients, which expire by themselves within an hour.
$goodfaithCleanUp = static function (): void {
    Goodfaith\Pairing\Pairing::end(null);
    array_map('delete_option', ['goodfaith_settings', 'goodfaith_checkout_outage', 'goodfaith_admin_outage']);
    delete_transient(Goodfaith\Admin\Status::CACHE);
    delete_option(Goodfaith\Staff\Sessions::PENDING);
    wp_clear_scheduled_hook(Goodfaith\Staff\Sessions::RETRY_HOOK);
    delete_metadata('user', 0, $GLOBALS['wpdb']->get_blog_prefix() . 'goodfaith_signed_in_at', '', true);
};

if (!is_multisite()) {
    $goodfaithCleanUp();
    return;
}

foreach (get_sites(['fields' => 'ids', 'number' => 0]) as $goodfaithSiteId) {
    switch_to_blog($goodfaithSiteId);
    $goodfaithCleanUp();
    restore_current_blog();
}
