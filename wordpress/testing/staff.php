<?php

/**
 * Works with the users of a shop that configure.php has prepared, and prints the result as JSON.
 *
 *   php staff.php WORDPRESS_FOLDER create ROLE
 *   php staff.php WORDPRESS_FOLDER demote|delete USER_ID
 *   php staff.php WORDPRESS_FOLDER nonce LOGGED_IN_COOKIE ACTION
 *   php staff.php WORDPRESS_FOLDER call USER_ID FIELD QUERY      (calls Goodfaith as that user)
 *   php staff.php WORDPRESS_FOLDER limit USER_ID                 (leaves a shop manager only a viewer)
 *   php staff.php WORDPRESS_FOLDER request EMAIL ACTION          (opens a request about personal data)
 *   php staff.php WORDPRESS_FOLDER drop-request ID
 *   php staff.php WORDPRESS_FOLDER place HOOK                    (ours among the exporters or erasers, from 1)
 *   php staff.php WORDPRESS_FOLDER rest-keys                     (counts those that pairing has made)
 *   php staff.php WORDPRESS_FOLDER has-account EMAIL
 *   php staff.php WORDPRESS_FOLDER expire-status                 (ends the cache of the admin's notices)
 *   php staff.php WORDPRESS_FOLDER run-event HOOK                (runs a WP-Cron event now, if it is booked)
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

use Goodfaith\Client;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;

/** @return array<string, int|string> */
function createUser(string $role): array
{
    [$login, $password] = [$role . bin2hex(random_bytes(4)), wc_rand_hash()];
    $fields = ['user_login' => $login, 'user_pass' => $password, 'role' => $role, 'display_name' => "Zoë O'Neil & Co"];
    return ['id' => wp_insert_user($fields), 'login' => $login, 'password' => $password];
}

function nonceFor(string $cookie, string $action): string
{
    $_COOKIE[LOGGED_IN_COOKIE] = urldecode($cookie);
    wp_set_current_user((int) wp_validate_auth_cookie('', 'logged_in'));
    return wp_create_nonce($action);
}

function callAs(string $userId, string $field, string $query): string
{
    wp_set_current_user((int) $userId);
    try {
        return json_encode(Client::forCurrentUser(Settings::load())->request($field, $query));
    } catch (RequestFailed $failure) {
        return $failure->getMessage();
    }
}

function countRestKeys(): int
{
    global $wpdb;
    $keys = "{$wpdb->prefix}woocommerce_api_keys";
    return (int) $wpdb->get_var("SELECT COUNT(*) FROM $keys WHERE description = 'Goodfaith'");
}

// WordPress shares the global scope, hence the long name.
$goodfaithCommands = [
    'create' => __NAMESPACE__ . '\createUser',
    'demote' => static fn (string $id) => get_userdata((int) $id)->set_role('customer'),
    'limit' => static fn (string $id) => get_userdata((int) $id)->add_cap('manage_woocommerce', false),
    'request' => static fn (string $email, string $action) => wp_create_user_request($email, $action, [], 'confirmed'),
    'drop-request' => 'wp_delete_post',
    'place' => static fn (string $hook) => 1 + array_flip(array_keys(apply_filters($hook, [])))['goodfaith'],
    'has-account' => static fn (string $email): bool => email_exists($email) !== false,
    'expire-status' => static fn (): bool => delete_transient('goodfaith_status'),
    'run-event' => static fn (string $hook) => wp_clear_scheduled_hook($hook) ? do_action($hook) : null,
    'delete' => 'wp_delete_user',
    'nonce' => __NAMESPACE__ . '\nonceFor',
    'call' => __NAMESPACE__ . '\callAs',
    'rest-keys' => __NAMESPACE__ . '\countRestKeys',
];
if (!isset($goodfaithCommands[$argv[2] ?? ''])) {
    fwrite(STDERR, 'usage: php staff.php FOLDER ' . implode('|', array_keys($goodfaithCommands)) . " ...\n");
    exit(1);
}

$_SERVER += ['HTTP_HOST' => 'localhost', 'REQUEST_METHOD' => 'GET'];
require $argv[1] . '/wp-load.php';
require_once ABSPATH . 'wp-admin/includes/user.php';
echo json_encode($goodfaithCommands[$argv[2]](...array_slice($argv, 3))), "\n";
