<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Payment_Tokens;

/** Finds the saved payment method that a shopper chose. */
final class SavedCard
{
    /**
     * @param array<mixed> $paymentFields
     * @return array<string, string|null> Fields of Goodfaith's CheckoutInput, or none.
     */
    public static function chosenIn(array $paymentFields, string $gateway): array
    {
        $id = $paymentFields["wc-$gateway-payment-token"] ?? null;
        $token = is_user_logged_in() && is_numeric($id) ? WC_Payment_Tokens::get((int) $id) : null;
        if ($token === null || (int) $token->get_user_id() !== get_current_user_id()) {
            return [];
        }
        return [
            'paymentToken' => Shopper::text((string) $token->get_token()),
            // Stripe keeps this on a saved card.
            'cardFingerprint' => Shopper::text((string) get_metadata('payment_token', (int) $id, 'fingerprint', true)),
        ];
    }
}
