<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/** Names the values of Goodfaith's enums. One that a later Goodfaith adds is shown as it comes. */
final class Words
{
    /** @return array{string, string} The name and the tone. */
    public static function segment(string $segment): array
    {
        return [
            'VIP' => [__('VIP', 'goodfaith'), 'good'],
            'TRUSTED' => [__('Trusted', 'goodfaith'), 'good'],
            'NORMAL' => [__('Normal', 'goodfaith'), 'plain'],
            'CAUTION' => [__('Caution', 'goodfaith'), 'warn'],
            'RISK' => [__('Risk', 'goodfaith'), 'bad'],
            'CRITICAL' => [__('Critical', 'goodfaith'), 'bad'],
        ][$segment] ?? [$segment, 'plain'];
    }

    /** @return array{string, string} The name and the tone. */
    public static function returnRisk(string $tier): array
    {
        return [
            'STANDARD' => [__('Standard', 'goodfaith'), 'plain'],
            'ELEVATED' => [__('Elevated', 'goodfaith'), 'warn'],
            'HIGH' => [__('High', 'goodfaith'), 'bad'],
            'SERIAL_RETURNER' => [__('Serial returner', 'goodfaith'), 'bad'],
        ][$tier] ?? [$tier, 'plain'];
    }

    public static function hold(string $status): string
    {
        return [
            'WAITING' => __('To be held once paid', 'goodfaith'),
            'HOLDING' => __('Being held', 'goodfaith'),
            'HELD' => __('Held', 'goodfaith'),
            'REVIEW_ONLY' => __('To review, not held', 'goodfaith'),
            'RELEASING' => __('Being released', 'goodfaith'),
            'CANCELLING' => __('Being cancelled', 'goodfaith'),
            'RELEASED' => __('Released', 'goodfaith'),
            'CANCELLED' => __('Cancelled', 'goodfaith'),
            'OVERTAKEN' => __('Changed in the shop', 'goodfaith'),
            'WITHDRAWN' => __('Withdrawn', 'goodfaith'),
        ][$status] ?? $status;
    }

    /** What links two accounts, or what a block can take in. */
    public static function detail(string $kind): string
    {
        return [
            'ACCOUNT' => __('account', 'goodfaith'),
            'ADDRESS' => __('address', 'goodfaith'),
            'BILLING_ADDRESS' => __('billing address', 'goodfaith'),
            'DEVICE' => __('browser', 'goodfaith'),
            'EMAIL_ALIAS' => __('mailbox', 'goodfaith'),
            'IP' => __('IP address', 'goodfaith'),
            'PAYMENT' => __('payment method', 'goodfaith'),
            'PHONE' => __('phone', 'goodfaith'),
            'SHIPPING_ADDRESS' => __('shipping address', 'goodfaith'),
        ][$kind] ?? $kind;
    }
}
