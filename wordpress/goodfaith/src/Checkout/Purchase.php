<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Order;

/** What somebody is about to pay for, and how. */
final class Purchase
{
    private const CART_ID = 'goodfaith_cart_id';
    private const ADDRESS_FIELDS = [
        'company' => 'company',
        'line1' => 'address_1',
        'line2' => 'address_2',
        'city' => 'city',
        'postcode' => 'postcode',
        'country' => 'country',
    ];

    /** Null while the cart has not become an order. */
    public ?WC_Order $order = null;
    /** The unpaid order of an earlier attempt with the same cart, which the classic checkout will use again. */
    public ?WC_Order $resumedOrder = null;
    /** Whether the shopper's cart is what is being bought, as it is not on the pay page. */
    public bool $isCart = false;
    /** Whether the same attempt will be asked about again before it is paid. */
    public bool $isPreflight = false;
    public bool $canChallenge = false;
    /** @var array<string, mixed> Its part of Goodfaith's CheckoutInput. */
    public array $fields;

    /** @param array<string, mixed> $fields */
    private function __construct(array $fields, string $gateway)
    {
        $this->fields = $fields + ['gateway' => Shopper::text($gateway)];
    }

    /** @param array<mixed> $form The classic form's fields, or none where the shopper has typed nothing yet. */
    public static function ofCart(array $form, string $gateway): self
    {
        $typed = static fn (string $name): string => is_string($form[$name] ?? null) ? $form[$name] : '';
        $destination = empty($form['ship_to_different_address']) ? 'billing' : 'shipping';
        $purchase = new self([
            'email' => Shopper::text($typed('billing_email')),
            'phone' => Shopper::text($typed('billing_phone')),
            'shippingPhone' => $destination === 'shipping' ? Shopper::text($typed('shipping_phone')) : null,
            'billing' => self::address($typed, 'billing'),
            'shipping' => WC()->cart->needs_shipping() ? self::address($typed, $destination) : null,
            'basket' => Basket::ofCart(WC()->cart),
            'createdVia' => 'checkout',
            'cartId' => self::cartId(),
        ] + SavedCard::chosenIn($_POST, $gateway), $gateway);
        $purchase->isCart = true;
        $purchase->resumedOrder = self::orderAwaitingPayment();
        return $purchase;
    }

    /** @param array<mixed> $paymentFields */
    public static function ofOrder(WC_Order $order, string $gateway, array $paymentFields): self
    {
        $stored = static fn (string $name): string => (string) $order->{"get_$name"}();
        $purchase = new self([
            'email' => Shopper::text($stored('billing_email')),
            'phone' => Shopper::text($stored('billing_phone')),
            'shippingPhone' => Shopper::text($stored('shipping_phone')),
            'billing' => self::address($stored, 'billing'),
            'shipping' => $order->has_shipping_address() ? self::address($stored, 'shipping') : null,
            'basket' => Basket::ofOrder($order),
            'createdVia' => Shopper::text($stored('created_via')),
            'orderId' => (string) $order->get_id(),
        ] + SavedCard::chosenIn($paymentFields, $gateway), $gateway);
        $purchase->order = $order;
        return $purchase;
    }

    /** Saving a card tries it at the bank, as a payment of nothing. */
    public static function ofNewCard(string $gateway): self
    {
        return new self([
            'email' => Shopper::accountEmail(),
            'basket' => ['total' => '0'],
            'createdVia' => 'add-payment-method',
        ], $gateway);
    }

    /** The next cart is another purchase, which must not share this one's once-per-person coupons. */
    public static function forgetCart(): void
    {
        if (WC()->session) {
            WC()->session->set(self::CART_ID, null);
        }
    }

    /** Tells a second try at one cart from a second cart, while the cart has no order. */
    private static function cartId(): string
    {
        if (!WC()->session->get(self::CART_ID)) {
            WC()->session->set(self::CART_ID, bin2hex(random_bytes(16)));
        }
        return (string) WC()->session->get(self::CART_ID);
    }

    private static function orderAwaitingPayment(): ?WC_Order
    {
        $orderId = absint(WC()->session->get('order_awaiting_payment'));
        $order = $orderId > 0 ? wc_get_order($orderId) : null;
        $isUnpaid = $order instanceof WC_Order && $order->needs_payment();
        return $isUnpaid && $order->has_cart_hash(WC()->cart->get_cart_hash()) ? $order : null;
    }

    /**
     * @param callable(string): string $value Gives a field such as billing_city.
     * @return array<string, string|null>
     */
    private static function address(callable $value, string $kind): array
    {
        $address = ['name' => Shopper::text(trim($value("{$kind}_first_name") . ' ' . $value("{$kind}_last_name")))];
        foreach (self::ADDRESS_FIELDS as $ours => $theirs) {
            $address[$ours] = Shopper::text($value("{$kind}_$theirs"));
        }
        return $address;
    }
}
