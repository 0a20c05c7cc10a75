<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Settings;

/** WooCommerce > Goodfaith. WordPress's options.php checks the nonce and the capability on saving. */
final class SettingsPage
{
    // Whoever can change the address can have the keys sent to it, so shop managers cannot.
    private const CAPABILITY = 'manage_options';
    private const SLUG = 'goodfaith';
    private const TEST_ACTION = 'goodfaith_test';

    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public function register(): void
    {
        add_action('admin_init', [$this, 'registerOption']);
        add_action('admin_menu', [$this, 'addToMenu'], 60);
        $plugin = plugin_basename(dirname(__DIR__, 2) . '/goodfaith.php');
        add_filter("plugin_action_links_$plugin", [$this, 'addLink']);
    }

    /**
     * @param string[] $links Those under the plugin's name in the list of plugins.
     * @return string[]
     */
    public function addLink(array $links): array
    {
        if (!current_user_can(self::CAPABILITY)) {
            return $links;
        }
        $address = admin_url('admin.php?page=' . self::SLUG);
        $link = sprintf('<a href="%s">%s</a>', esc_url($address), esc_html__('Settings', 'goodfaith'));
        return ['settings' => $link] + $links;
    }

    public function registerOption(): void
    {
        register_setting(self::SLUG, Settings::OPTION, ['sanitize_callback' => [SettingsInput::class, 'clean']]);
    }

    public function addToMenu(): void
    {
        $title = __('Goodfaith', 'goodfaith');
        add_submenu_page('woocommerce', $title, $title, self::CAPABILITY, self::SLUG, [$this, 'render']);
    }

    public function render(): void
    {
        printf('<div class="wrap"><h1>%s</h1>', esc_html__('Goodfaith', 'goodfaith'));
        settings_errors();
        if (isset($_POST[self::TEST_ACTION])) {
            check_admin_referer(self::TEST_ACTION);
            (new ConnectionTest($this->settings))->render();
        }

        PairingForm::render($this->settings);

        printf('<h2>%s</h2>', esc_html__('Settings', 'goodfaith'));
        printf('<p>%s</p>', esc_html__('Pairing fills in the addresses and the keys.', 'goodfaith'));
        printf('<form method="post" action="%s">', esc_url(admin_url('options.php')));
        settings_fields(self::SLUG);
        (new SettingsFields($this->settings))->render();
        submit_button();
        echo '</form>';

        printf('<form method="post" action="%s">', esc_url(admin_url('admin.php?page=' . self::SLUG)));
        wp_nonce_field(self::TEST_ACTION);
        submit_button(__('Test the saved connection', 'goodfaith'), 'secondary', self::TEST_ACTION, false);
        echo '</form></div>';
    }
}
