<?php

declare(strict_types=1);

namespace Goodfaith\Privacy;

/** The text that Settings > Privacy > Policy Guide suggests. */
final class Policy
{
    // phpcs:disable Generic.Files.LineLength -- a text to translate must be one literal.
    public static function suggest(): void
    {
        $advice = __('Goodfaith runs on a server of your choosing. Say who hosts it and where its webhooks and mail go, give your legal basis, and change this text to match your rules and retention settings.', 'goodfaith');
        $paragraphs = [
            __('To prevent fraud and abuse, we check each order before payment. We use your email address, account, name, phone number, addresses, basket, payment method, IP address and browser. We do not use your card number.', 'goodfaith'),
            __('We work out scores from your orders, returns, coupons and payment disputes, and from those of accounts that share an address, phone, payment method or device with yours. On that basis an order may be refused or held for review automatically, or a coupon or payment method withheld. Contact us to have a person look at such a decision.', 'goodfaith'),
            __('We keep these scores for as long as we keep your orders. You can ask us for a copy of this data, or to erase it. If we have blocked you, we may keep the block in a form that does not show your details.', 'goodfaith'),
        ];
        $text = sprintf('<p class="privacy-policy-tutorial">%s</p>', esc_html($advice));
        foreach ($paragraphs as $paragraph) {
            $text .= sprintf('<p>%s</p>', esc_html($paragraph));
        }
        wp_add_privacy_policy_content(__('Goodfaith', 'goodfaith'), $text);
    }
}
