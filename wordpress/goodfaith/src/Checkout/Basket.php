<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Cart;
use WC_Order;
use WC_Order_Item_Product;
use WC_Product;

/** Describes a cart or an order as Goodfaith's BasketInput. */
final class Basket
{
    // Goodfaith reads no more than these.
    private const MAX_LINES = 100;
    private const MAX_COUPONS = 50;
    private const MAX_ATTRIBUTES = 10;

    /** @return array<string, mixed> */
    public static function ofCart(WC_Cart $cart): array
    {
        $chosenRates = $cart->needs_shipping() ? (array) WC()->session->get('chosen_shipping_methods') : [];
        $lines = array_slice(array_values($cart->get_cart()), 0, self::MAX_LINES);
        return [
            'total' => self::money((float) $cart->get_total('edit')),
            'discount' => self::money((float) $cart->get_discount_total() + (float) $cart->get_discount_tax()),
            'currency' => get_woocommerce_currency(),
            'coupons' => self::coupons($cart->get_applied_coupons()),
            // A rate's id is its method's and its instance's: flat_rate:3.
            'shippingMethod' => Shopper::text(explode(':', (string) reset($chosenRates))[0]),
            'lines' => array_map([self::class, 'cartLine'], $lines),
        ];
    }

    /** @return array<string, mixed> */
    public static function ofOrder(WC_Order $order): array
    {
        $shipping = current($order->get_shipping_methods());
        $lines = array_slice(array_values($order->get_items()), 0, self::MAX_LINES);
        return [
            'total' => self::money((float) $order->get_total()),
            'discount' => self::money((float) $order->get_total_discount(false)),
            'currency' => $order->get_currency(),
            'coupons' => self::coupons($order->get_coupon_codes()),
            'shippingMethod' => $shipping ? Shopper::text((string) $shipping->get_method_id()) : null,
            'lines' => array_map([self::class, 'orderLine'], $lines),
        ];
    }

    /**
     * @param array<string, mixed> $item
     * @return array<string, mixed>
     */
    private static function cartLine(array $item): array
    {
        $choices = [];
        foreach ((array) ($item['variation'] ?? []) as $name => $value) {
            $choices[preg_replace('/^attribute_/', '', (string) $name)] = $value;
        }
        $total = (float) ($item['line_total'] ?? 0) + (float) ($item['line_tax'] ?? 0);
        $product = ($item['data'] ?? null) instanceof WC_Product ? $item['data'] : null;
        return self::ids((int) $item['product_id'], (int) ($item['variation_id'] ?? 0), $product)
            + self::contents((float) $item['quantity'], $total, $choices);
    }

    /** @return array<string, mixed> */
    private static function orderLine(WC_Order_Item_Product $item): array
    {
        $choices = [];
        foreach ($item->get_meta_data() as $meta) {
            if (strpos((string) $meta->key, '_') !== 0) {
                $choices[$meta->key] = $meta->value;
            }
        }
        $total = (float) $item->get_total() + (float) $item->get_total_tax();
        return self::ids((int) $item->get_product_id(), (int) $item->get_variation_id(), $item->get_product() ?: null)
            + self::contents((float) $item->get_quantity(), $total, $choices);
    }

    /** @return array<string, string|null> */
    private static function ids(int $productId, int $variationId, ?WC_Product $product): array
    {
        return [
            'productId' => (string) $productId,
            'variationId' => $variationId > 0 ? (string) $variationId : null,
            'sku' => $product ? Shopper::text((string) $product->get_sku()) : null,
        ];
    }

    /**
     * @param array<mixed> $choices
     * @return array<string, mixed>
     */
    private static function contents(float $quantity, float $total, array $choices): array
    {
        $attributes = [];
        foreach (array_slice(array_filter($choices, 'is_string'), 0, self::MAX_ATTRIBUTES, true) as $name => $value) {
            $attributes[] = ['name' => mb_substr((string) $name, 0, 50), 'value' => mb_substr($value, 0, 50)];
        }
        // Plugins sell by the half metre, and GraphQL's Int has 32 bits.
        $units = (int) min(ceil($quantity), 1000000);
        return ['quantity' => $units, 'total' => self::money($total), 'attributes' => $attributes];
    }

    /**
     * @param array<string|int> $codes
     * @return string[]
     */
    private static function coupons(array $codes): array
    {
        return array_map('strval', array_slice(array_values($codes), 0, self::MAX_COUPONS));
    }

    private static function money(float $amount): string
    {
        return number_format($amount, max(wc_get_price_decimals(), 2), '.', '');
    }
}
