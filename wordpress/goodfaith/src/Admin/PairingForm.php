<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Client;
use Goodfaith\Pairing\Pairing;
use Goodfaith\Pairing\StaffKey;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Console;
use Goodfaith\Staff\Person;

/** The part of the settings page that pairs and unpairs. */
final class PairingForm
{
    private const PAIR = 'goodfaith_pair';
    private const UNPAIR = 'goodfaith_unpair';
    private const PAGE = 'admin.php?page=goodfaith';

    public static function register(): void
    {
        add_action('admin_post_' . self::PAIR, [self::class, 'pair']);
        add_action('admin_post_' . self::UNPAIR, [self::class, 'unpair']);
    }

    public static function pair(): void
    {
        $administrator = self::administrator(self::PAIR);
        $code = is_string($_POST['code'] ?? null) ? trim(wp_unslash($_POST['code'])) : '';
        try {
            Pairing::begin($code, $administrator);
            self::finish('success', __('Paired. The checkout is guarded, and orders show their scores.', 'goodfaith'));
        } catch (RequestFailed $failure) {
            /* translators: %s: an error */
            self::finish('error', sprintf(__('Pairing failed: %s.', 'goodfaith'), $failure->getMessage()));
        }
    }

    public static function unpair(): void
    {
        if (Pairing::end(self::administrator(self::UNPAIR))) {
            self::finish('success', __('Unpaired. The keys on both sides are revoked.', 'goodfaith'));
        }
        self::finish('warning', __('Unpaired here. Goodfaith was not told, so look in its console too.', 'goodfaith'));
    }

    public static function render(Settings $settings): void
    {
        printf('<h2>%s</h2>', esc_html__('Pairing', 'goodfaith'));
        $problem = StaffKey::isSaved() ? self::problem($settings) : null;
        if ($problem !== null) {
            printf('<div class="notice notice-warning inline"><p>%s</p></div>', esc_html($problem));
        }
        if (StaffKey::isSaved()) {
            self::renderPaired($settings);
        }
        self::renderCodeForm();
    }

    private static function problem(Settings $settings): ?string
    {
        if (StaffKey::load() === null) {
            return __('This site has another address or other salts than when it was paired. Pair again.', 'goodfaith');
        }
        try {
            $pairing = Client::forCurrentUser($settings, Settings::MAX_TIMEOUT_SECONDS)
                ->request('pairing', '{ pairing { problem } }');
        } catch (RequestFailed $failure) {
            /* translators: %s: an error */
            return sprintf(__('Goodfaith is down, or has unpaired: %s.', 'goodfaith'), $failure->getMessage());
        }
        /* translators: %s: an error */
        $complaint = __('Goodfaith cannot hold orders: %s.', 'goodfaith');
        return is_string($pairing['problem'] ?? null) ? sprintf($complaint, $pairing['problem']) : null;
    }

    private static function renderCodeForm(): void
    {
        self::openForm(self::PAIR);
        printf(
            '<p><label for="goodfaith_code">%s</label></p><p><input id="goodfaith_code" name="code" type="text"'
                . ' class="large-text code" autocomplete="off" required></p><p class="description">%s</p><p>',
            esc_html__('In Goodfaith’s console, open WordPress and make a pairing code. Paste it here.', 'goodfaith'),
            esc_html__('The server that the code names gets a Read/Write REST key of this shop.', 'goodfaith')
        );
        $verb = StaffKey::isSaved() ? __('Pair again', 'goodfaith') : __('Pair', 'goodfaith');
        submit_button($verb, StaffKey::isSaved() ? 'secondary' : 'primary', self::PAIR, false);
        echo '</p></form>';
    }

    private static function renderPaired(Settings $settings): void
    {
        self::openForm(self::UNPAIR);
        printf(
            '<p>%s</p><p><a class="button" href="%s">%s</a> ',
            /* translators: %s: an address */
            esc_html(sprintf(__('Paired with %s.', 'goodfaith'), $settings->address)),
            esc_url(Console::url('/')),
            esc_html__('Open the console', 'goodfaith')
        );
        submit_button(__('Unpair', 'goodfaith'), 'secondary', self::UNPAIR, false);
        echo '</p></form>';
    }

    private static function openForm(string $action): void
    {
        printf(
            '<form method="post" action="%s"><input type="hidden" name="action" value="%s">'
                . '<input type="hidden" name="_wpnonce" value="%s">',
            esc_url(admin_url('admin-post.php')),
            esc_attr($action),
            esc_attr(wp_create_nonce($action))
        );
    }

    private static function administrator(string $action): Person
    {
        $person = Person::current();
        if ($person === null || $person->role !== Person::ADMIN || !current_user_can('manage_options')) {
            wp_die(esc_html__('Only an administrator may pair or unpair.', 'goodfaith'), '', ['response' => 403]);
        }
        check_admin_referer($action);
        return $person;
    }

    /** Hands a notice to the settings page as options.php does. */
    private static function finish(string $type, string $message): void
    {
        add_settings_error(Settings::OPTION, 'pairing', esc_html($message), $type);
        set_transient('settings_errors', get_settings_errors(), 30);
        wp_safe_redirect(admin_url(self::PAGE . '&settings-updated=true'));
        exit;
    }
}
