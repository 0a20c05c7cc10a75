<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Admin\Status;
use Goodfaith\Client;
use Goodfaith\Settings;
use Goodfaith\Staff\Person;

/** Adds Goodfaith to WooCommerce's order screens. They name other customers, so only for users who have a role. */
final class Screens
{
    public static function register(Settings $settings, Status $status): void
    {
        (new Decisions($settings))->register();
        if ($settings->address === '' || $settings->viewerKey === '' || Person::current() === null) {
            return;
        }
        $reader = new Reader(Client::forScreens($settings));
        (new Column($reader, $status))->register();
        (new HeldFilter($reader))->register();
        (new Box($reader, $status))->register();
        (new ReturnAdvice($reader))->register();
        add_action('admin_enqueue_scripts', [self::class, 'addStyles']);
    }

    public static function addStyles(): void
    {
        if (in_array(get_current_screen()->id, ['edit-shop_order', wc_get_page_screen_id('shop-order')], true)) {
            $version = (string) filemtime(dirname(__DIR__, 2) . '/admin.css');
            wp_enqueue_style('goodfaith', plugins_url('admin.css', dirname(__DIR__)), [], $version);
        }
    }
}
