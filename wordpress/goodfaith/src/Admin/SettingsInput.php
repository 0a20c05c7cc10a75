<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Settings;

/** Checks a submitted settings form. A field that is not valid keeps its saved value. */
final class SettingsInput
{
    // No credentials, query or fragment, because paths are appended and the address is shown.
    private const ADDRESS = '#^(https?://[^\s/?\#@<>"]+(/[^\s?\#<>"]*)?)?$#iD';
    private const KEY = '/^[\x21-\x7e]*$/D';
    private const HEADER = '/^[a-z0-9-]*$/iD';

    /** @return array<string, string|int> */
    public static function clean($submitted): array
    {
        $form = array_map('trim', array_filter((array) $submitted, 'is_string')) + (array) $submitted;
        $values = Settings::load()->toArray();

        foreach (self::rules() as $name => [$pattern, $complaint]) {
            $value = $form[$name] ?? $values[$name];
            if (!is_string($value) || !preg_match($pattern, $value)) {
                add_settings_error(Settings::OPTION, $name, esc_html($complaint));
            } elseif ($pattern !== self::KEY || $value !== '' || !empty($form["remove_$name"])) {
                $values[$name] = $value;
            }
        }
        foreach (['timeout_seconds', 'proxy_count', 'challenge_store_api'] as $name) {
            $values[$name] = $form[$name] ?? $values[$name];
        }
        return (new Settings($values))->toArray();
    }

    /** @return array<string, array{string, string}> */
    private static function rules(): array
    {
        return [
            'address' => [self::ADDRESS, __('The address must be a plain http or https URL.', 'goodfaith')],
            'console_address' => [
                self::ADDRESS,
                __('The console address must be a plain http or https URL.', 'goodfaith'),
            ],
            'checkout_key' => [self::KEY, __('The checkout key has characters that no key has.', 'goodfaith')],
            'viewer_key' => [self::KEY, __('The viewer key has characters that no key has.', 'goodfaith')],
            'ip_header' => [self::HEADER, __('The IP header must be a name such as X-Forwarded-For.', 'goodfaith')],
        ];
    }
}
