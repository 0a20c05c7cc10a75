<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Staff\Console;

/** Prints the pieces of the order screens. Goodfaith's words can quote what customers typed, so all are escaped. */
final class Html
{
    /** @param string $path The page of the console that it leads to, if any. */
    public static function badge(string $text, string $tone, string $path = ''): void
    {
        $class = 'goodfaith-badge goodfaith-' . $tone;
        if ($path === '') {
            printf('<span class="%s">%s</span> ', esc_attr($class), esc_html($text));
            return;
        }
        self::link($text, $path, $class);
    }

    public static function link(string $text, string $path, string $class = ''): void
    {
        printf(
            '<a class="%s" href="%s" title="%s" target="_blank" rel="noopener">%s</a> ',
            esc_attr($class),
            esc_url(Console::url($path)),
            esc_attr__('Open in Goodfaith', 'goodfaith'),
            esc_html($text)
        );
    }

    public static function heading(string $text): void
    {
        printf('<h3>%s</h3>', esc_html($text));
    }

    public static function paragraph(string $text): void
    {
        printf('<p>%s</p>', esc_html($text));
    }

    public static function note(string $text): void
    {
        printf('<p class="goodfaith-note">%s</p>', esc_html($text));
    }

    /** @param string[] $texts */
    public static function bullets(array $texts): void
    {
        echo '<ul class="goodfaith-bullets">';
        foreach ($texts as $text) {
            printf('<li>%s</li>', esc_html($text));
        }
        echo '</ul>';
    }

    /** @param array<array{points: int, reason: string}> $reasons The weightiest are shown. */
    public static function points(array $reasons, int $most): void
    {
        if ($reasons === []) {
            return;
        }
        usort($reasons, static fn (array $a, array $b): int => abs($b['points']) <=> abs($a['points']));
        echo '<ul class="goodfaith-points">';
        foreach (array_slice($reasons, 0, $most) as $reason) {
            printf('<li><b>%+d</b> <span>%s</span></li>', $reason['points'], esc_html($reason['reason']));
        }
        echo '</ul>';
    }
}
