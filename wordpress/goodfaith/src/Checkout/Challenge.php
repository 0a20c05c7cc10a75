<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Settings;

/** Passes a proof of work between Goodfaith and the script on the checkout page, which solves it unseen. */
final class Challenge
{
    // Goodfaith reads no more.
    private const MAX_SOLUTION_LENGTH = 1000;
    // WooCommerce takes the classic form at each of these (class-wc-ajax.php).
    private const AJAX_HOOKS = [
        'wc_ajax_checkout',
        'wp_ajax_woocommerce_checkout',
        'wp_ajax_nopriv_woocommerce_checkout',
    ];
    // This matches cf-turnstile-response, g-recaptcha-response, h-captcha-response and the names that plugins make up.
    private const CAPTCHA_FIELD = '/captcha|turnstile/i';

    private Settings $settings;
    /** @var array<string, mixed>|null The challenge for the page that answers a form which was sent without AJAX. */
    private ?array $forPage = null;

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
        if ($this->forPage !== null) {
            $challenge = wp_json_encode($this->forPage, JSON_HEX_TAG);
            wp_add_inline_script('goodfaith-checkout', "window.goodfaithChallenge = $challenge;", 'before');
            $this->forPage = null;
        }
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
     * Each of WooCommerce's own ways to send the classic form is challenged, so a bot cannot choose one that is not.
     * A wallet's own endpoint has no script of ours. A browser can solve a challenge only on HTTPS or loopback.
     */
    public function fitsClassicForm(): bool
    {
        $host = wp_parse_url(home_url(), PHP_URL_HOST);
        $isSecure = is_ssl() || in_array($host, ['localhost', '127.0.0.1', '[::1]'], true);
        $isAjax = array_filter(self::AJAX_HOOKS, 'doing_action') !== [];
        $isPlainPost = isset($_POST['woocommerce_checkout_place_order']); // See class-wc-form-handler.php.
        return ($isAjax || $isPlainPost) && ($isSecure || self::isOffered());
    }

    /** Apps, headless storefronts and wallets' buttons call the Store API too, and have no script of ours. */
    public function fitsStoreApi(): bool
    {
        return !Shopper::isWooPay() && (self::isOffered() || $this->settings->challengeStoreApi);
    }

    /**
     * Whether a request seems to carry a CAPTCHA's token, which is good only once.
     *
     * @param array<mixed> $fields
     */
    public static function hasCaptchaToken(array $fields): bool
    {
        return preg_grep(self::CAPTCHA_FIELD, array_keys($fields)) !== [];
    }

    public static function solution(): ?string
    {
        $solution = $_SERVER['HTTP_GOODFAITH_SOLUTION'] ?? $_POST['goodfaith_solution'] ?? '';
        return is_string($solution) && $solution !== '' ? substr($solution, 0, self::MAX_SOLUTION_LENGTH) : null;
    }

    /** The answer to an AJAX request has no room for the challenge, so a header carries it. */
    public function sendWithClassicForm(Decision $decision): void
    {
        $this->forPage = $decision->challenge;
        if ($decision->challenge !== null && !headers_sent()) {
            header('Goodfaith-Challenge: ' . wp_json_encode($decision->challenge));
        }
    }

    private static function isOffered(): bool
    {
        return !empty($_SERVER['HTTP_GOODFAITH_CAN_CHALLENGE']);
    }
}
