<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Client;
use Goodfaith\Outage;
use Goodfaith\Settings;

/** Puts a guard on each way of paying. */
final class Guards
{
    public static function register(Settings $settings): void
    {
        $api = new Api(new Client($settings, $settings->checkoutKey, new Outage(Outage::AT_CHECKOUT, $settings)));
        $shopper = new Shopper($settings);
        $gate = new Gate($api, $shopper);
        $declines = new Declines($api, $shopper);
        $challenge = new Challenge($settings);

        add_action('woocommerce_cart_emptied', [Purchase::class, 'forgetCart'], 10, 0);
        RefusedOrders::register();
        $declines->register();
        $challenge->register();
        (new ClassicCheckout($gate, $declines, $challenge))->register();
        (new StoreApiCheckout($gate, $declines, $challenge))->register();
        (new PayPage($gate, $declines))->register();
        (new PayPalButtons($gate, $declines))->register();
        (new NewCards($gate, $declines))->register();
        (new HiddenGateways($api))->register();
    }
}
