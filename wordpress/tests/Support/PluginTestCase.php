<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

use Goodfaith\Settings;
use PHPUnit\Framework\TestCase;

/** Starts each test in a guest's request to a new shop, where the plugin has keys but is not paired. */
abstract class PluginTestCase extends TestCase
{
    protected const ADMINISTRATOR = ['manage_options', ...self::SHOP_MANAGER];
    protected const SHOP_MANAGER = ['manage_woocommerce', 'edit_shop_orders', 'edit_others_shop_orders'];
    protected const REFUSAL = 'We could not process your order. Please try again later or contact us.';

    protected $server;
    private $realServerVariables;

    protected function setUp(): void
    {
        $this->realServerVariables = $_SERVER;
        Site::$current = new Site();
        $GLOBALS['wpdb'] = new \wpdb();
        $this->server = site()->server;
        $this->configure([
            'address' => 'https://goodfaith.example',
            'checkout_key' => 'checkout-key',
            'viewer_key' => 'viewer-key',
        ]);
    }

    protected function assertPostConditions(): void
    {
        if ($this->server->responses !== []) {
            $this->fail('The plugin made fewer requests than the test expected');
        }
    }

    protected function tearDown(): void
    {
        $_SERVER = $this->realServerVariables;
    }

    /** Changes some settings, and starts a request that uses them. */
    protected function configure($settings)
    {
        site()->options[Settings::OPTION] = $settings + get_option(Settings::OPTION, []);
        $this->newRequest();
    }

    /** Loads the plugin again. Options, orders, the session and the user stay. */
    protected function newRequest($ip = '203.0.113.9')
    {
        [$_GET, $_POST, $_SERVER] = [[], [], ['REMOTE_ADDR' => $ip]];
        $GLOBALS['wp'] = (object) ['query_vars' => []];
        site()->request = new Request();
        require __DIR__ . '/../../goodfaith/goodfaith.php';
        do_action('woocommerce_init');
    }

    protected function signIn($capabilities = [], $id = 7)
    {
        return site()->user = new \WP_User($id, $capabilities);
    }

    protected function order($values = [])
    {
        $id = 100 + count(site()->orders);
        $values += [
            'id' => $id, 'status' => 'pending', 'created_via' => 'checkout', 'payment_method' => 'card',
            'billing_email' => 'pat@example.com', 'billing_phone' => '', 'shipping_phone' => '',
            'transaction_id' => '', 'date_paid' => null,
            'total' => '20', 'total_discount' => 0, 'currency' => 'USD', 'coupon_codes' => [], 'items' => [],
            'shipping_methods' => [], 'edit_order_url' => admin_url("order-$id"),
        ];
        $address = ['first_name', 'last_name', 'company', 'address_1', 'address_2', 'city', 'postcode', 'country'];
        foreach ($address as $field) {
            $values += ["billing_$field" => '', "shipping_$field" => ''];
        }
        return site()->orders[$id] = new \WC_Order($values);
    }

    /** Returns what the action throws, which must be of that class. */
    protected function thrown($class, $action)
    {
        try {
            $action();
        } catch (\Throwable $thrown) {
            if ($thrown instanceof $class) {
                return $thrown;
            }
            throw $thrown;
        }
        $this->fail("Expected $class");
    }

    /** Compares only the keys that $expected has. */
    protected function assertFields($expected, $actual)
    {
        $actual = array_intersect_key($actual, $expected);
        ksort($expected);
        ksort($actual);
        $this->assertSame($expected, $actual);
    }
}
