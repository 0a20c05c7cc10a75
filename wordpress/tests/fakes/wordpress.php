<?php

/** The functions of WordPress that the tested code calls. Each covers only the cases that the tests reach. */

declare(strict_types=1);

use Goodfaith\Tests\Support\RequestEnded;
use Goodfaith\Tests\Support\Site;

function site()
{
    return Site::$current;
}

// Hooks

function add_filter($hook, $callback, $priority = 10, $argumentCount = 1)
{
    site()->request->add($hook, $callback, $priority, $argumentCount);
}

function add_action(...$arguments)
{
    add_filter(...$arguments);
}

function remove_filter($hook, $callback, $priority = 10)
{
    site()->request->remove($hook, $callback, $priority);
}

function remove_all_filters($hook)
{
    unset(site()->request->hooks[$hook]);
}

function apply_filters($hook, ...$arguments)
{
    site()->request->filters[] = $hook;
    return site()->request->run($hook, $arguments, true);
}

function did_filter($hook)
{
    return count(array_keys(site()->request->filters, $hook, true));
}

function do_action($hook, ...$arguments)
{
    site()->request->actions[] = $hook;
    site()->request->run($hook, $arguments ?: [''], false);
}

function did_action($hook)
{
    return count(array_keys(site()->request->actions, $hook, true));
}

function doing_action($hook)
{
    return in_array($hook, site()->request->running, true);
}

function current_action()
{
    return end(site()->request->running);
}

// Options and transients

function get_option($name, $default = false)
{
    return site()->options[$name] ?? $default;
}

function update_option($name, $value)
{
    site()->options[$name] = apply_filters("sanitize_option_$name", $value);
}

function delete_option($name)
{
    $existed = isset(site()->options[$name]);
    unset(site()->options[$name]);
    return $existed;
}

function set_transient($name, $value, $seconds)
{
    update_option("_transient_$name", [$value, Goodfaith\time() + $seconds]);
}

/** As in WordPress, a transient is still there in the second in which it expires. */
function get_transient($name)
{
    [$value, $expires] = get_option("_transient_$name", [false, 0]);
    return $expires < Goodfaith\time() ? false : $value;
}

function delete_transient($name)
{
    return delete_option("_transient_$name");
}

// WP-Cron

function wp_next_scheduled($hook)
{
    return site()->events[$hook] ?? false;
}

function wp_schedule_single_event($time, $hook)
{
    site()->events[$hook] = $time;
}

function wp_clear_scheduled_hook($hook)
{
    unset(site()->events[$hook]);
}

// Users

function get_userdata($id)
{
    return site()->user->ID === $id ? site()->user : false;
}

function wp_get_current_user()
{
    return site()->user;
}

function get_current_user_id()
{
    return site()->user->ID;
}

function is_user_logged_in()
{
    return site()->user->exists();
}

function current_user_can($capability)
{
    return site()->user->has_cap($capability);
}

function wp_validate_auth_cookie()
{
    return site()->request->hasCookie && is_user_logged_in() ? site()->user->ID : false;
}

function get_user_option($name, $userId)
{
    return get_option("user $userId $name");
}

function update_user_option($userId, $name, $value)
{
    update_option("user $userId $name", $value);
}

function delete_user_option($userId, $name)
{
    delete_option("user $userId $name");
}

function wp_salt($scheme)
{
    return site()->salt . $scheme;
}

function wp_hash($text)
{
    return hash_hmac('md5', $text, wp_salt('auth'));
}

function wp_create_nonce($action)
{
    return wp_hash($action . get_current_user_id());
}

function wp_verify_nonce($nonce, $action)
{
    return $nonce === wp_create_nonce($action) ? 1 : false;
}

function check_admin_referer($action)
{
    if (($_POST['_wpnonce'] ?? $_GET['_wpnonce'] ?? '') !== wp_create_nonce($action)) {
        wp_die('The link you followed has expired.', '', ['response' => 403]);
    }
}

function check_ajax_referer($action)
{
    return ($_POST['_ajax_nonce'] ?? '') === wp_create_nonce($action) ? 1 : false;
}

// The request and its response

function is_admin()
{
    return site()->request->isAdmin;
}

function wp_is_serving_rest_request()
{
    return site()->request->isRest;
}

function wp_doing_cron()
{
    return site()->request->isCron;
}

function is_ssl()
{
    return ($_SERVER['HTTPS'] ?? '') === 'on';
}

function wp_doing_ajax()
{
    return site()->request->isAjax;
}

function home_url()
{
    return get_option('home');
}

function admin_url($path)
{
    return home_url() . "/wp-admin/$path";
}

function wp_die($message, $title, $options)
{
    throw new RequestEnded($options['response'], $message);
}

function wp_send_json_error($data)
{
    throw new RequestEnded(200, ['success' => false, 'data' => $data]);
}

/** It throws, because the caller's next statement is exit, which would end PHPUnit. */
function wp_redirect($address)
{
    throw new RequestEnded(302, $address);
}

function wp_safe_redirect($address)
{
    wp_redirect($address);
}

function register_rest_route($namespace, $route, $definition)
{
    site()->request->routes[$namespace . $route] = $definition;
}

function add_settings_error($option, $field)
{
    site()->request->invalidFields[] = $field;
}

// Outgoing HTTP

function wp_remote_post($address, $options)
{
    return site()->server->receive($address, $options);
}

function is_wp_error($value)
{
    return $value instanceof WP_Error;
}

function wp_remote_retrieve_response_code($response)
{
    return $response['response']['code'];
}

function wp_remote_retrieve_body($response)
{
    return $response['body'];
}

// Text

function load_plugin_textdomain()
{
    return true;
}

function plugin_basename($file)
{
    return 'goodfaith/' . basename($file);
}

function translate($text)
{
    return $text;
}

function __($text)
{
    return $text;
}

function _n($singular, $plural, $count)
{
    return $count === 1 ? $singular : $plural;
}

function esc_html($text)
{
    return htmlspecialchars((string) $text, ENT_QUOTES, 'UTF-8', false);
}

function esc_html__($text)
{
    return esc_html($text);
}

function esc_attr($text)
{
    return esc_html($text);
}

function esc_attr__($text)
{
    return esc_html($text);
}

function esc_url_raw($address, $schemes = ['http', 'https'])
{
    $address = str_replace(['"', '<', '>'], '', $address);
    return in_array(parse_url($address, PHP_URL_SCHEME), $schemes, true) ? $address : '';
}

function esc_url($address)
{
    return strtr(esc_url_raw($address), ['&' => '&#038;', "'" => '&#039;']);
}

function sanitize_text_field($text)
{
    return is_array($text) ? '' : trim(preg_replace('/[\r\n\t ]+/', ' ', strip_tags((string) $text)));
}

function wp_specialchars_decode($text, $quotes)
{
    return htmlspecialchars_decode($text, $quotes);
}

function wp_unslash($text)
{
    return stripslashes($text);
}

function untrailingslashit($text)
{
    return rtrim($text, '/\\');
}

function wp_json_encode($value)
{
    return json_encode($value, JSON_INVALID_UTF8_SUBSTITUTE);
}

function wp_parse_url($address, $part)
{
    return parse_url($address, $part);
}

function is_email($text)
{
    return filter_var($text, FILTER_VALIDATE_EMAIL);
}

function absint($value)
{
    return abs((int) $value);
}

function wp_is_numeric_array($value)
{
    return is_array($value) && array_filter(array_keys($value), 'is_string') === [];
}

function human_time_diff($time)
{
    return abs(Goodfaith\time() - $time) . ' seconds';
}

function number_format_i18n($number)
{
    return number_format($number);
}

/** Only the format %l, for a list of one or two items. */
function wp_sprintf($format, $items)
{
    return implode(' and ', $items);
}
