<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Staff\Console;

/** Prints a customer's score. Reasons can quote what customers typed, so all of it is escaped. */
final class ScoreView
{
    /** @param array<int, Customer>|null $customers As Scores gives them. */
    public function render(?array $customers, int $orderId, int $maxSignals): void
    {
        wp_enqueue_style('goodfaith', plugins_url('admin.css', dirname(__DIR__)), [], '0.1.0');
        $customer = $customers[$orderId] ?? null;
        if ($customer === null) {
            $text = $customers === null ? __('Unavailable', 'goodfaith') : __('No score yet', 'goodfaith');
            printf('<span class="goodfaith-note">%s</span>', esc_html($text));
            return;
        }
        printf(
            '<a class="goodfaith-score goodfaith-%s" href="%s" title="%s" target="_blank" rel="noopener">%d %s</a>',
            esc_attr(sanitize_html_class(strtolower($customer->segment))),
            esc_url(Console::url('/customers/' . rawurlencode($customer->id))),
            esc_attr__('Open this customer in Goodfaith', 'goodfaith'),
            $customer->score,
            esc_html(self::segmentName($customer->segment))
        );
        self::renderFlags($customer);
        echo '<ul class="goodfaith-signals">';
        foreach (array_slice($customer->signals, 0, $maxSignals) as $signal) {
            printf('<li><b>%+d</b> <span>%s</span></li>', $signal['points'], esc_html($signal['reason']));
        }
        echo '</ul>';
    }

    private static function renderFlags(Customer $customer): void
    {
        if ($customer->blocked) {
            printf(' <strong class="goodfaith-blocked">%s</strong>', esc_html__('Blocked', 'goodfaith'));
        }
        if ($customer->allowlisted) {
            printf(' <span class="goodfaith-note">%s</span>', esc_html__('Allowlisted', 'goodfaith'));
        } elseif (!$customer->scored) {
            printf(' <span class="goodfaith-note">%s</span>', esc_html__('Too few orders', 'goodfaith'));
        }
    }

    private static function segmentName(string $segment): string
    {
        $names = [
            'VIP' => __('VIP', 'goodfaith'),
            'TRUSTED' => __('Trusted', 'goodfaith'),
            'NORMAL' => __('Normal', 'goodfaith'),
            'CAUTION' => __('Caution', 'goodfaith'),
            'RISK' => __('Risk', 'goodfaith'),
            'CRITICAL' => __('Critical', 'goodfaith'),
        ];
        return $names[$segment] ?? $segment;
    }
}
