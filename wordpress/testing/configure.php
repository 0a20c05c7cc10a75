<?php

/**
 * Prepares an installed, disposable WooCommerce shop for tests, and prints what a test needs as JSON.
 *
 *   php configure.php WORDPRESS_FOLDER '{"address": "...", "checkout_key": "...", "viewer_key": "..."}'
 *   php configure.php WORDPRESS_FOLDER --without-plugin
 *   php configure.php WORDPRESS_FOLDER --remove
 *
 * The variable GOODFAITH_TEST_PLUGIN names another folder of the plugin, such as an earlier release's.
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

const PLUGIN = 'goodfaith/goodfaith.php';
const MANAGER = 'goodfaith-test';

function fail(string $message): void
{
    fwrite(STDERR, "$message\n");
    exit(1);
}

function relink(string $target, string $link): void
{
    if (is_link($link)) {
        unlink($link);
    }
    if (file_exists($link) || !wp_mkdir_p(dirname($link)) || !symlink($target, $link)) {
        fail("cannot link $link");
    }
}

/** @param array<string, mixed> $settings */
function installPlugin(array $settings): void
{
    relink(getenv('GOODFAITH_TEST_PLUGIN') ?: dirname(__DIR__) . '/goodfaith', WP_PLUGIN_DIR . '/goodfaith');
    wp_clean_plugins_cache(false);
    $activation = activate_plugin(PLUGIN);
    if (is_wp_error($activation)) {
        fail($activation->get_error_message());
    }
    update_option('goodfaith_settings', $settings);
}

/** A new Goodfaith puts orders that are still held from earlier tests into its queue, unless they lose their meta. */
function forgetEarlierHolds(): void
{
    foreach (wc_get_orders(['status' => 'on-hold', 'limit' => -1]) as $order) {
        $order->delete_meta_data('_goodfaith_hold');
        $order->save_meta_data();
    }
}

function productId(): int
{
    $product = new \WC_Product_Simple(wc_get_product_id_by_sku('goodfaith-test'));
    $product->set_props(['name' => 'Test product', 'sku' => 'goodfaith-test']);
    $product->set_props(['regular_price' => '20', 'virtual' => true]);
    return $product->save();
}

function classicCheckoutUrl(): string
{
    $page = get_page_by_path('classic-checkout');
    return get_permalink($page ?? wp_insert_post([
        'post_type' => 'page',
        'post_status' => 'publish',
        'post_name' => 'classic-checkout',
        'post_title' => 'Classic checkout',
        'post_content' => '[woocommerce_checkout]',
    ]));
}

/** The shop's database, as Goodfaith is given it. */
function dsn(): string
{
    global $wpdb;
    [$host, $port, $socket, $isIpv6] = $wpdb->parse_db_host(DB_HOST);
    $server = $socket ? "unix($socket)" : sprintf($isIpv6 ? 'tcp([%s]:%d)' : 'tcp(%s:%d)', $host, $port ?: 3306);
    return DB_USER . ':' . DB_PASSWORD . "@$server/" . DB_NAME;
}

function removeManager(): void
{
    global $wpdb;
    $id = username_exists(MANAGER);
    if ($id) {
        $wpdb->delete("{$wpdb->prefix}woocommerce_api_keys", ['user_id' => $id]);
        wp_delete_user($id);
    }
}

/** Makes a shop manager with a new password and new REST keys. */
function manager(): array
{
    removeManager();
    $password = wc_rand_hash();
    $id = wp_insert_user(['user_login' => MANAGER, 'user_pass' => $password, 'role' => 'shop_manager']);
    if (is_wp_error($id)) {
        fail($id->get_error_message());
    }
    return [
        'login' => MANAGER,
        'password' => $password,
        'readWrite' => restKey($id, 'read_write'),
        'readOnly' => restKey($id, 'read'),
    ];
}

function restKey(int $userId, string $permissions): array
{
    global $wpdb;
    [$key, $secret] = ['ck_' . wc_rand_hash(), 'cs_' . wc_rand_hash()];
    $wpdb->insert("{$wpdb->prefix}woocommerce_api_keys", [
        'user_id' => $userId,
        'description' => 'Goodfaith tests',
        'permissions' => $permissions,
        'consumer_key' => wc_api_hash($key),
        'consumer_secret' => $secret,
        'truncated_key' => substr($key, -7),
    ]);
    return ['key' => $key, 'secret' => $secret];
}

// WordPress shares the global scope, hence the long names.
$goodfaithRemoves = ($argv[2] ?? '') === '--remove';
$goodfaithInstalls = ($argv[2] ?? '') !== '--without-plugin';
$goodfaithSettings = $goodfaithInstalls ? json_decode($argv[2] ?? '', true) : [];
if (!is_file(($argv[1] ?? '') . '/wp-load.php') || !($goodfaithRemoves || is_array($goodfaithSettings))) {
    fail('usage: php configure.php WORDPRESS_FOLDER SETTINGS_JSON|--without-plugin|--remove');
}

$_SERVER['HTTP_HOST'] = 'localhost';
require $argv[1] . '/wp-load.php';
require_once ABSPATH . 'wp-admin/includes/plugin.php';
require_once ABSPATH . 'wp-admin/includes/user.php';

if ($goodfaithRemoves) {
    removeManager();
    if (class_exists(\Goodfaith\Pairing\Pairing::class)) {
        \Goodfaith\Pairing\Pairing::forget();
    }
    deactivate_plugins(PLUGIN);
    delete_option('goodfaith_settings');
    array_map('unlink', array_filter([WP_PLUGIN_DIR . '/goodfaith', WPMU_PLUGIN_DIR . '/test-gateway.php'], 'is_link'));
    exit;
}

if (!function_exists('WC')) {
    fail('WooCommerce is not active');
}
relink(__DIR__ . '/test-gateway.php', WPMU_PLUGIN_DIR . '/test-gateway.php');
if ($goodfaithInstalls) {
    installPlugin($goodfaithSettings);
} else {
    forgetEarlierHolds();
}
update_option('woocommerce_coming_soon', 'no');
update_option('woocommerce_enable_guest_checkout', 'yes');
\WC_Install::create_pages();

echo json_encode([
    'url' => home_url(),
    'productId' => productId(),
    'gateway' => 'goodfaith_test',
    'classicCheckoutUrl' => classicCheckoutUrl(),
    'checkoutUrl' => wc_get_checkout_url(),
    'ordersUrl' => admin_url('edit.php?post_type=shop_order'),
    'dsn' => dsn(),
    'manager' => manager(),
], JSON_UNESCAPED_SLASHES), "\n";
