<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

/** The state behind the fakes. Each test gets a new site, and reaches it through site(). */
final class Site
{
    public static $current;

    public $now = 1800000000.0;
    public $salt = 'salt';
    public $options = ['home' => 'https://shop.example'];
    public $orders = [];
    /** The time of each WP-Cron event, by hook. */
    public $events = [];
    public $savedCards = [];
    public $user;
    public $request;
    public $server;
    public $log;
    public $woocommerce;

    public function __construct()
    {
        $this->user = new \WP_User();
        $this->server = new FakeServer();
        $this->log = new \WC_Logger();
        $this->woocommerce = new \WooCommerce([
            'payment_gateways' => new \WC_Data(['available_payment_gateways' => ['card' => true]]),
        ]);
        $this->woocommerce->session = new \WC_Session();
        $this->woocommerce->customer = new \WC_Data(['billing_email' => 'pat@example.com']);
        $this->woocommerce->cart = new \WC_Cart([
            'cart' => [['product_id' => 5, 'quantity' => 1]],
            'cart_hash' => 'this cart',
            'total' => '20',
            'discount_total' => 0,
            'discount_tax' => 0,
            'applied_coupons' => [],
            'needs_shipping' => false,
        ]);
    }
}
