<?php

/**
 * Plugin Name: Goodfaith for WooCommerce
 * Description: Asks your Goodfaith server before each payment, and shows its scores and holds on orders.
 * Version: 0.2.0
 * Requires at least: 6.5
 * Requires PHP: 7.4
 * Requires Plugins: woocommerce
 * WC requires at least: 8.2
 * WC tested up to: 10.9
 * Author: The Goodfaith authors
 * License: MIT
 * Text Domain: goodfaith
 * Domain Path: /languages
 * Update URI: false
 */

declare(strict_types=1);

namespace Goodfaith;

use Automattic\WooCommerce\Utilities\FeaturesUtil;

defined('ABSPATH') || exit;

require_once __DIR__ . '/autoload.php';

add_action('before_woocommerce_init', static function (): void {
    FeaturesUtil::declare_compatibility('custom_order_tables', __FILE__);
    FeaturesUtil::declare_compatibility('cart_checkout_blocks', __FILE__);
});

add_action('woocommerce_init', static function (): void {
    load_plugin_textdomain('goodfaith', false, dirname(plugin_basename(__FILE__)) . '/languages');
    $settings = Settings::load();
    (new Holds\KeptHold())->register();
    Holds\SingleMail::register();
    Privacy\Tools::register($settings);
    (new Admin\Health($settings))->register(); // Site Health also runs from cron.

    if (is_admin()) {
        $status = new Admin\Status($settings);
        (new Admin\StatusNotices($status))->register();
        (new Admin\SettingsPage($settings))->register();
        Admin\PairingForm::register();
        Staff\Console::register();
        add_action('admin_init', [Holds\StaleStatus::class, 'keepNewerStatus']);
        add_action('admin_init', static fn () => Orders\Screens::register($settings, $status));
    }
    Staff\Sessions::register();
    add_action('rest_api_init', [Pairing\Pairing::class, 'addRoute']);

    if ($settings->address !== '' && $settings->checkoutKey !== '') {
        Checkout\Guards::register($settings);
    }
});
