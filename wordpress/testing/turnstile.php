<?php

/**
 * Switches the real Simple Cloudflare Turnstile plugin on or off for the checkout, with mock-turnstile.php.
 *
 *   php turnstile.php WORDPRESS_FOLDER on|off
 */

declare(strict_types=1);

namespace Goodfaith\Testing;

const TURNSTILE = 'simple-cloudflare-turnstile/simple-cloudflare-turnstile.php';

function switchTurnstile(bool $isOn): void
{
    $link = WPMU_PLUGIN_DIR . '/mock-turnstile.php';
    if (is_link($link)) {
        unlink($link);
    }
    $plugins = array_values(array_diff(get_option('active_plugins'), [TURNSTILE]));
    if ($isOn) {
        symlink(__DIR__ . '/mock-turnstile.php', $link);
        $plugins[] = TURNSTILE;
        foreach (['key' => 'mock', 'secret' => 'mock', 'tested' => 'yes', 'woo_checkout' => 'on'] as $name => $value) {
            update_option("cfturnstile_$name", $value);
        }
    }
    update_option('active_plugins', $plugins);
}

if (!in_array($argv[2] ?? '', ['on', 'off'], true)) {
    fwrite(STDERR, "usage: php turnstile.php WORDPRESS_FOLDER on|off\n");
    exit(1);
}

$_SERVER['HTTP_HOST'] = 'localhost';
require $argv[1] . '/wp-load.php';
switchTurnstile($argv[2] === 'on');
