<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\ClientIp;
use Goodfaith\Settings;

/** Prints the fields of the settings form. */
final class SettingsFields
{
    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public function render(): void
    {
        echo '<table class="form-table" role="presentation">';
        $this->row('address', __('Address', 'goodfaith'), ['type' => 'url'], __(
            'Where this server reaches Goodfaith. Use https unless the network is private.',
            'goodfaith'
        ));
        $this->keyRow('checkout_key', __('Checkout key', 'goodfaith'), __('Guards the checkout.', 'goodfaith'));
        $this->keyRow('viewer_key', __('Viewer key', 'goodfaith'), __('Shows scores on orders.', 'goodfaith'));
        $this->row('console_address', __('Console address', 'goodfaith'), ['type' => 'url'], __(
            'Optional. Where your browser reaches Goodfaith, if that is different.',
            'goodfaith'
        ));
        $this->row(
            'timeout_seconds',
            __('Timeout in seconds', 'goodfaith'),
            ['type' => 'number', 'min' => Settings::MIN_TIMEOUT_SECONDS, 'max' => Settings::MAX_TIMEOUT_SECONDS],
            __('If Goodfaith takes longer, the sale goes through.', 'goodfaith')
        );
        $this->row('ip_header', __('Trusted IP header', 'goodfaith'), ['type' => 'text'], sprintf(
            /* translators: %s: an IP address */
            __('Such as X-Forwarded-For. Set it only if every request passes a proxy. You appear as %s.', 'goodfaith'),
            ClientIp::find($this->settings)
        ));
        $this->row(
            'proxy_count',
            __('Proxies', 'goodfaith'),
            ['type' => 'number', 'min' => 1, 'max' => Settings::MAX_PROXY_COUNT],
            __('How many of your proxies add an address to that header.', 'goodfaith')
        );
        $this->challengeRow();
        echo '</table>';
    }

    /** A box that is not ticked sends nothing, hence the hidden field. */
    private function challengeRow(): void
    {
        printf(
            '<tr><th>%2$s</th><td><input type="hidden" name="%1$s" value="0">'
                . '<label><input type="checkbox" name="%1$s" value="1"%3$s> %4$s</label>'
                . '<p class="description">%5$s</p></td></tr>',
            esc_attr(Settings::OPTION . '[challenge_store_api]'),
            esc_html__('Card testing', 'goodfaith'),
            checked($this->settings->challengeStoreApi, true, false),
            esc_html__('During an attack, challenge every caller of the Store API', 'goodfaith'),
            esc_html__(
                'This stops more bots. Leave it off if an app, a headless storefront or a wallet button takes orders.',
                'goodfaith'
            )
        );
    }

    /** A saved key is never sent back to the browser. */
    private function keyRow(string $name, string $label, string $help): void
    {
        $isSaved = $this->settings->toArray()[$name] !== '';
        $this->row($name, $label, [
            'type' => 'password',
            'value' => '',
            'autocomplete' => 'new-password',
            'placeholder' => $isSaved ? __('Saved. Leave empty to keep it.', 'goodfaith') : '',
        ], $help);
        if ($isSaved) {
            printf(
                '<tr><td></td><td><label><input type="checkbox" name="%s" value="1"> %s</label></td></tr>',
                esc_attr(Settings::OPTION . "[remove_$name]"),
                esc_html__('Remove the saved key', 'goodfaith')
            );
        }
    }

    /** @param array<string, string|int> $attributes */
    private function row(string $name, string $label, array $attributes, string $help): void
    {
        $attributes += [
            'id' => "goodfaith_$name",
            'name' => Settings::OPTION . "[$name]",
            'value' => $this->settings->toArray()[$name],
            'class' => $attributes['type'] === 'number' ? 'small-text' : 'regular-text',
        ];
        printf('<tr><th><label for="%s">%s</label></th><td><input', esc_attr($attributes['id']), esc_html($label));
        foreach ($attributes as $attribute => $value) {
            printf(' %s="%s"', esc_attr($attribute), esc_attr((string) $value));
        }
        printf('><p class="description">%s</p></td></tr>', esc_html($help));
    }
}
