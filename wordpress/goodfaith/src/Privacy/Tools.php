<?php

declare(strict_types=1);

namespace Goodfaith\Privacy;

use Goodfaith\Client;
use Goodfaith\Log;
use Goodfaith\Pairing\StaffKey;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use WC_Order;
use WP_Error;

/** Joins Goodfaith to Tools > Export Personal Data and Erase Personal Data, as the administrator who runs them. */
final class Tools
{
    private const SCREENS = ['export-personal-data', 'erase-personal-data'];

    public static function register(Settings $settings): void
    {
        add_action('admin_init', [Policy::class, 'suggest']);
        add_action('woocommerce_privacy_before_remove_order_personal_data', [self::class, 'anonymize']);
        if ($settings->address === '') {
            return;
        }
        if (!StaffKey::isSaved()) {
            add_action('admin_notices', [self::class, 'warnOfNoPairing']);
            return;
        }
        self::add('wp_privacy_personal_data_exporters', 'exporter', [Exporter::class, 'export'], $settings);
        self::add('wp_privacy_personal_data_erasers', 'eraser', [Eraser::class, 'erase'], $settings);
    }

    public static function anonymize(WC_Order $order): void
    {
        $order->delete_meta_data('_goodfaith_ip_country');
        $order->delete_meta_data('_goodfaith_reference');
    }

    public static function warnOfNoPairing(): void
    {
        if (in_array(get_current_screen()->id, self::SCREENS, true)) {
            $text = __('Goodfaith is not paired, so export and erase its data in its own console.', 'goodfaith');
            printf('<div class="notice notice-warning"><p>%s</p></div>', esc_html($text));
        }
    }

    /** It goes before WooCommerce's eraser, after which Goodfaith could no longer tell whose the orders were. */
    private static function add(string $hook, string $kind, callable $tool, Settings $settings): void
    {
        $entry = [
            "{$kind}_friendly_name" => __('Goodfaith', 'goodfaith'),
            'callback' => static fn (string $email) => self::run($tool, $settings, $email),
        ];
        add_filter($hook, static fn (array $tools): array => $tools + ['goodfaith' => $entry], 9);
    }

    /** @return array<string, mixed>|WP_Error A failure leaves the request open, to be run again. */
    private static function run(callable $tool, Settings $settings, string $email)
    {
        try {
            return $tool(Client::forCurrentUser($settings), $email);
        } catch (RequestFailed $failure) {
            /* translators: %s: an error */
            $text = sprintf(__('Goodfaith could not be asked: %s', 'goodfaith'), $failure->getMessage());
        }
        Log::failure($text);
        if (wp_doing_ajax()) {
            wp_send_json_error(esc_html($text)); // The page would show a WP_Error as "[object Object]".
        }
        return new WP_Error('goodfaith', $text);
    }
}
