<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/** Prints what Goodfaith knows of an order and its customer. */
final class Evidence
{
    private const MAX_SIGNALS = 4;
    private const MAX_REASONS = 2;
    private const MAX_LINKED_ACCOUNTS = 5;

    /** @param array<string, mixed> $order It has a customer. */
    public static function render(array $order, bool $wasPaidInAttack = false): void
    {
        self::renderTrust($order, $wasPaidInAttack);
        self::renderConcerns($order);
        self::renderReturnRisk($order['customer']);
        self::renderForecast($order['returnForecast']);
        self::renderLinks($order['customer']['linkedAccounts']);
    }

    /** @param array<string, mixed> $order */
    private static function renderTrust(array $order, bool $wasPaidInAttack): void
    {
        $customer = $order['customer'];
        Html::heading(__('Trust', 'goodfaith'));
        Standing::render($customer, $wasPaidInAttack);
        if ($order['claimedCustomer'] !== null) {
            /* translators: %s: an email address */
            $warning = __('This is not believed to be the order of %s, so their score is not shown.', 'goodfaith');
            Html::paragraph(sprintf($warning, $order['claimedCustomer']['email'] ?? __('that customer', 'goodfaith')));
        } elseif ($customer['signals'] === [] || $customer['allowlisted']) {
            Html::note($customer['explanation']);
        }
        Html::points($customer['signals'], self::MAX_SIGNALS);
    }

    /** @param array<string, mixed> $order */
    private static function renderConcerns(array $order): void
    {
        // The return risk has a heading of its own.
        $alerts = array_filter($order['alerts'], static fn (array $alert): bool => $alert['kind'] !== 'RETURN_RISK');
        $reasons = array_column(array_merge($order['customer']['concerns'], $alerts), 'reason');
        if ($reasons !== []) {
            Html::heading(__('Concerns', 'goodfaith'));
            Html::bullets(array_unique($reasons));
        }
    }

    /** @param array<string, mixed> $customer */
    private static function renderReturnRisk(array $customer): void
    {
        $risk = $customer['returnRisk'];
        [$tier, $tone] = Words::returnRisk($risk['tier']);
        Html::heading(__('Return risk', 'goodfaith'));
        Html::badge("{$risk['score']} $tier", $tone);
        Html::points($risk['drivers'], self::MAX_REASONS);
    }

    /** @param array<string, mixed>|null $forecast */
    private static function renderForecast(?array $forecast): void
    {
        if ($forecast === null) {
            return;
        }
        Html::heading(__('Forecast', 'goodfaith'));
        if (!$forecast['learned']) {
            Html::note($forecast['reasons'][0]['reason']);
            return;
        }
        /* translators: %s: a number from 0 to 100 */
        $chance = __('%s%% chance that some of this order comes back', 'goodfaith');
        Html::paragraph(sprintf($chance, number_format_i18n($forecast['probability'])));
        Html::bullets(array_column(array_slice($forecast['reasons'], 0, self::MAX_REASONS), 'reason'));
    }

    /** @param array<array<string, mixed>> $links */
    private static function renderLinks(array $links): void
    {
        if ($links === []) {
            return;
        }
        Html::heading(__('Linked accounts', 'goodfaith'));
        // They come lowest score first, and a block does not lower a score.
        $blocked = array_filter($links, static fn (array $link): bool => $link['customer']['blocked']);
        foreach (array_slice($blocked + $links, 0, self::MAX_LINKED_ACCOUNTS) as $link) {
            echo '<div class="goodfaith-link">';
            Html::paragraph($link['customer']['email'] ?? __('Somebody with no email', 'goodfaith'));
            Standing::render($link['customer']);
            $shared = wp_sprintf('%l', array_map([Words::class, 'detail'], $link['via']));
            /* translators: %s: a list, such as "phone and billing address" */
            Html::note(sprintf(__('Same %s', 'goodfaith'), $shared));
            echo '</div>';
        }
        $more = count($links) - self::MAX_LINKED_ACCOUNTS;
        if ($more > 0) {
            /* translators: %s: a number */
            Html::note(sprintf(_n('And %s more', 'And %s more', $more, 'goodfaith'), number_format_i18n($more)));
        }
    }
}
