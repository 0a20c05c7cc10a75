<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Exception;
use WC_Order;

/** Guards PayPal Payments, whose buttons on a product or the cart make and pay an order with no checkout. */
final class PayPalButtons
{
    public const BUTTON_PRESSED = 'woocommerce_paypal_payments_create_order_request_started';

    private Gate $gate;
    private Declines $declines;

    public function __construct(Gate $gate, Declines $declines)
    {
        $this->gate = $gate;
        $this->declines = $declines;
    }

    public function register(): void
    {
        add_action(self::BUTTON_PRESSED, [$this, 'beforePayPalOpens']);
        add_filter('woocommerce_paypal_payments_before_order_process', [$this, 'beforePayment'], PHP_INT_MIN, 3);
    }

    /**
     * Stops what it can before the shopper has given PayPal a card. A button on a product knows no email yet.
     *
     * @param array<string, mixed> $request
     */
    public function beforePayPalOpens(array $request): void
    {
        // The pay page asks for itself, and PayPal has yet to check that the order is this shopper's.
        if (($request['context'] ?? '') === 'pay-now' || !WC()->cart) {
            return;
        }
        $gateway = is_string($request['payment_method'] ?? null) ? $request['payment_method'] : '';
        $purchase = Purchase::ofCart((array) ($request['form'] ?? []), $gateway ?: 'ppcp-gateway');
        $purchase->isPreflight = true;
        $decision = $this->gate->decide($purchase);
        if (!$decision->goesOn()) {
            $message = esc_html($decision->message());
            wp_send_json_error(['message' => $message, 'errors' => [$message], 'refresh' => true]);
        }
    }

    /**
     * @param object|null $gateway Null on a webhook, where the caller is PayPal and not the shopper.
     * @throws Exception To refuse, since PayPal takes false for a payment that has been seen to.
     */
    public function beforePayment($goesOn, $gateway, WC_Order $order)
    {
        // An open attempt is one that has come back from PayPal or from 3-D Secure.
        if ($gateway === null || $this->gate->hasPassed() || Attempt::latest($order->get_id()) !== null) {
            return $goesOn;
        }
        $purchase = Purchase::ofOrder($order, (string) $gateway->id, []);
        $purchase->isCart = (bool) WC()->cart;
        $decision = $this->gate->decide($purchase);
        if (!$decision->goesOn()) {
            throw new Exception(esc_html($decision->message()));
        }
        $this->gate->mark($order);
        $this->declines->gatewayStarts($order, (string) $gateway->id);
        return $goesOn;
    }
}
