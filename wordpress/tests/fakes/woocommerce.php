<?php

/** The functions of WooCommerce that the tested code calls. */

declare(strict_types=1);

function WC()
{
    return site()->woocommerce;
}

function wc_get_logger()
{
    return site()->log;
}

function wc_get_order($id)
{
    return site()->orders[$id] ?? false;
}

function wc_is_order_status($status)
{
    return $status !== 'wc-trash';
}

function wc_get_order_status_name($status)
{
    return ucfirst($status);
}

function wc_add_notice($message, $type)
{
    $message = apply_filters("woocommerce_add_$type", $message);
    site()->request->notices[$type][] = $message;
}

function wc_notice_count($type)
{
    return count(site()->request->notices[$type] ?? []);
}

function wc_get_cart_url()
{
    return home_url() . '/cart/';
}

function is_checkout()
{
    return in_array(site()->request->page, ['checkout', 'order-received'], true);
}

function is_order_received_page()
{
    return site()->request->page === 'order-received';
}

function get_woocommerce_currency()
{
    return 'USD';
}

function wc_get_price_decimals()
{
    return get_option('woocommerce_price_num_decimals', 2);
}

function wc_get_user_agent()
{
    return sanitize_text_field($_SERVER['HTTP_USER_AGENT'] ?? '');
}

function wc_rand_hash()
{
    return bin2hex(random_bytes(20));
}

function wc_api_hash($key)
{
    return hash_hmac('sha256', $key, 'wc-api');
}

/** WordPress's function, which the plugin calls only for a saved card. */
function get_metadata($type, $id, $name)
{
    return site()->savedCards[$id]->values[$name] ?? '';
}

/** WooCommerce Subscriptions defines it. */
function wcs_cart_contains_renewal()
{
    return WC()->cart->values['has_renewal'] ?? false;
}
