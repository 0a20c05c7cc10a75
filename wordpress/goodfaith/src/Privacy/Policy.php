<?php

declare(strict_types=1);

namespace Goodfaith\Privacy;

/** The text that Settings > Privacy > Policy Guide suggests. */
final class Policy
{
    public static function suggest(): void
    {
        $advice = [
            __('Goodfaith runs on a server of your choosing.', 'goodfaith'),
            __('Say who hosts it and where its webhooks and mail go, and give your legal basis.', 'goodfaith'),
            __('Change this text to match your rules and retention settings.', 'goodfaith'),
        ];
        $text = sprintf('<p class="privacy-policy-tutorial">%s</p>', esc_html(implode(' ', $advice)));
        foreach (self::paragraphs() as $sentences) {
            $text .= sprintf('<p>%s</p>', esc_html(implode(' ', $sentences)));
        }
        wp_add_privacy_policy_content(__('Goodfaith', 'goodfaith'), $text);
    }

    /** @return string[][] */
    private static function paragraphs(): array
    {
        $used = [
            __('To prevent fraud and abuse, we check each order before payment.', 'goodfaith'),
            __('We use your email address, account, name, phone number, addresses and basket.', 'goodfaith'),
            __('We also use your payment method, IP address and browser, but not your card number.', 'goodfaith'),
        ];
        $decided = [
            __('We work out scores from your orders, returns, coupons and payment disputes.', 'goodfaith'),
            __('Accounts that share an address, phone, payment method or device with yours count too.', 'goodfaith'),
            __('On that basis an order may be refused or held for review automatically.', 'goodfaith'),
            __('A coupon or a payment method may also be withheld.', 'goodfaith'),
            __('Contact us to have a person look at such a decision.', 'goodfaith'),
        ];
        $kept = [
            __('We keep these scores for as long as we keep your orders.', 'goodfaith'),
            __('You can ask us for a copy of this data, or to erase it.', 'goodfaith'),
            __('If we have blocked you, we may keep the block in a form that does not show your details.', 'goodfaith'),
        ];
        return [$used, $decided, $kept];
    }
}
