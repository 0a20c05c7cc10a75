<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/** Carries the outcome of a decision to the page that its user sees next. */
final class Notice
{
    /** @param string $type success, warning or error */
    public static function leave(string $type, string $text): void
    {
        set_transient(self::key(), [$type, $text], MINUTE_IN_SECONDS);
    }

    public static function renderWhatWasLeft(): void
    {
        $notice = get_transient(self::key());
        if (is_array($notice)) {
            delete_transient(self::key());
            self::render(...$notice);
        }
    }

    public static function render(string $type, string $text): void
    {
        printf('<div class="notice notice-%s goodfaith-notice"><p>%s</p></div>', esc_attr($type), esc_html($text));
    }

    private static function key(): string
    {
        return 'goodfaith_notice_' . get_current_user_id();
    }
}
