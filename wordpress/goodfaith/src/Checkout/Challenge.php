<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Settings;

/** Passes a proof of work between Goodfaith and the script on the checkout page, which solves it unseen. */
final class Challenge
{
    // Goodfaith reads no more.
    private const MAX_SOLUTION_LENGTH = 1000;

    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public function register(): void
    {
        add_action('woocommerce_before_checkout_form', [$this, 'addScript']);
        add_action('woocommerce_blocks_enqueue_checkout_block_scripts_after', [$this, 'addScript']);
        add_action('wp_footer', [$this, 'addScriptToOwnTemplate']);
        add_filter('rest_allowed_cors_headers', [$this, 'allowHeaders']);
    }

    /** A theme's own template of the classic form may leave out WooCommerce's hooks, but not its script. */
    public function addScriptToOwnTemplate(): void
    {
        if (wp_script_is('wc-checkout')) {
            $this->addScript();
        }
    }

    public function addScript(): void
    {
        $folder = dirname(__DIR__, 2);
        $address = plugins_url('assets/checkout.js', "$folder/goodfaith.php");
        wp_enqueue_script('goodfaith-checkout', $address, [], (string) filemtime("$folder/assets/checkout.js"), true);
    }

    /**
     * @param string[] $headers
     * @return string[]
     */
    public function allowHeaders(array $headers): array
    {
        return array_merge($headers, ['Goodfaith-Can-Challenge', 'Goodfaith-Solution']);
    }

    /**
     * Only the page with the script posts the classic form in this way, so a bot cannot get out of it by saying
     * nothing. A browser has the means to solve one only on HTTPS or loopback.
     */
    public function fitsClassicForm(): bool
    {
        $host = wp_parse_url(home_url(), PHP_URL_HOST);
        $isSecure = is_ssl() || in_array($host, ['localhost', '127.0.0.1', '[::1]'], true);
        return ($_GET['wc-ajax'] ?? '') === 'checkout' && ($isSecure || self::isOffered());
    }

    /** Apps, headless storefronts and wallets' buttons call the Store API too, and have no script of ours. */
    public function fitsStoreApi(): bool
    {
        return !Shopper::isWooPay() && (self::isOffered() || $this->settings->challengeStoreApi);
    }

    public static function solution(): ?string
    {
        $solution = (string) ($_SERVER['HTTP_GOODFAITH_SOLUTION'] ?? '');
        return $solution === '' ? null : substr($solution, 0, self::MAX_SOLUTION_LENGTH);
    }

    /** The classic form's answer has no room for it. */
    public static function sendAsHeader(Decision $decision): void
    {
        if ($decision->challenge !== null && !headers_sent()) {
            header('Goodfaith-Challenge: ' . wp_json_encode($decision->challenge));
        }
    }

    private static function isOffered(): bool
    {
        return !empty($_SERVER['HTTP_GOODFAITH_CAN_CHALLENGE']);
    }
}
