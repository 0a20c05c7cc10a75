<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/** Prints how a customer stands, as badges. One with too few orders has a score of 50 that says nothing. */
final class Standing
{
    /** @param array<string, mixed> $customer */
    public static function path(array $customer): string
    {
        return '/customers/' . rawurlencode($customer['id']);
    }

    /** @param array<string, mixed> $customer */
    public static function hasScore(array $customer): bool
    {
        return $customer['scored'] || $customer['allowlisted'];
    }

    /**
     * The score, the lists and the gravest concern. "New" is for somebody of whom there is nothing else to say.
     *
     * @param array<string, mixed> $customer
     */
    public static function render(array $customer, bool $wasPaidInAttack = false): void
    {
        $badges = [];
        if (self::hasScore($customer)) {
            [$segment, $tone] = Words::segment($customer['segment']);
            $badges[] = ["{$customer['score']} $segment", $tone];
        }
        if ($customer['placeholder']) {
            $badges[] = [__('Placeholder email', 'goodfaith'), 'plain'];
        }
        if ($customer['blocked']) {
            $badges[] = [__('Blocked', 'goodfaith'), 'bad'];
        }
        if ($customer['allowlisted']) {
            $badges[] = [__('Allowlisted', 'goodfaith'), 'plain'];
        } elseif ($customer['concerns'] !== []) {
            $badges[] = [$customer['concerns'][0]['label'], 'warn'];
        }
        if ($wasPaidInAttack) {
            $badges[] = [__('Paid during an attack', 'goodfaith'), 'bad'];
        }
        foreach ($badges ?: [[__('New', 'goodfaith'), 'info']] as $index => [$text, $tone]) {
            Html::badge($text, $tone, $index === 0 ? self::path($customer) : '');
        }
    }

    /**
     * Says why an order shows no customer, or gives null if it has one to show.
     *
     * @param array<string, mixed>|null $order As Reader gives it.
     */
    public static function whyNone(?array $order): ?string
    {
        if ($order === null) {
            return __('Unavailable', 'goodfaith');
        }
        if ($order === []) {
            return __('No score yet', 'goodfaith');
        }
        if ($order['partOf'] !== null) {
            $purchase = wc_get_order($order['partOf']);
            $number = $purchase ? $purchase->get_order_number() : $order['partOf'];
            /* translators: %s: an order's number */
            return sprintf(__('Judged as part of order %s', 'goodfaith'), $number);
        }
        return $order['customer'] === null ? __('No customer to score', 'goodfaith') : null;
    }
}
