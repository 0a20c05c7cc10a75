<?php

/**
 * Plugin Name: Goodfaith for WooCommerce
 * Description: Asks your Goodfaith server before each payment, and shows its trust scores on orders.
 * Version: 0.1.0
 * Requires at least: 6.5
 * Requires PHP: 7.4
 * Requires Plugins: woocommerce
 * WC requires at least: 8.2
 * WC tested up to: 10.9
 * Author: The Goodfaith authors
 * License: MIT
 * Text Domain: goodfaith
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
    $settings = Settings::load();
    (new Holds\KeptHold())->register();
    (new Admin\Health($settings))->register(); // Site Health also runs from cron.

    if (is_admin()) {
        (new Admin\SettingsPage($settings))->register();
        Admin\PairingForm::register();
        Staff\Console::register();
    }
    Staff\Sessions::register();
    add_action('rest_api_init', [Pairing\Pairing::class, 'addRoute']);

    if (is_admin() && $settings->address !== '' && $settings->viewerKey !== '') {
        $outage = new Outage(Outage::IN_ADMIN, $settings);
        $scores = new Admin\Scores(new Client($settings, $settings->viewerKey, $outage));
        $view = new Admin\ScoreView();
        (new Admin\OrdersColumn($scores, $view))->register();
        (new Admin\OrderBox($scores, $view))->register();
    }

    if ($settings->address !== '' && $settings->checkoutKey !== '') {
        Checkout\Guards::register($settings);
    }
});
