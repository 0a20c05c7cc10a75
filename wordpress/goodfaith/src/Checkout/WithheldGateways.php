<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

/** The payment methods that the latest decision took from this shopper, for as long as their cart stays the same. */
final class WithheldGateways
{
    private const SESSION_KEY = 'goodfaith_withheld_gateways';
    private const LIFETIME_SECONDS = 600;

    /** @param string[] $ids */
    public static function remember(array $ids): void
    {
        if (WC()->session) {
            $entry = ['ids' => $ids, 'cart' => self::cart(), 'expires' => time() + self::LIFETIME_SECONDS];
            WC()->session->set(self::SESSION_KEY, $ids === [] ? null : $entry);
        }
    }

    /** @return string[] */
    public static function ids(): array
    {
        $entry = WC()->session->get(self::SESSION_KEY);
        return is_array($entry) && $entry['expires'] > time() && $entry['cart'] === self::cart() ? $entry['ids'] : [];
    }

    private static function cart(): string
    {
        return WC()->cart ? md5((string) wp_json_encode(WC()->cart->get_cart_item_quantities())) : '';
    }
}
