<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Exception;
use WC_Order;

/**
 * Guards PayPal Payments, which can pay an order with no checkout. The paths are those of its version 4.1.0.
 *
 * Its buttons on a product or the cart make and pay an order (ApproveOrderEndpoint.php). Its webhook captures an order
 * that the shopper has approved (CheckoutOrderApproved.php), and so does its return page (ReturnUrlEndpoint.php).
 */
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
        add_action('woocommerce_paypal_payments_before_capture_order', [$this, 'beforeCapture'], PHP_INT_MIN);
    }

    /**
     * Stops what it can before the shopper has given PayPal a card. A button on a product knows no email yet.
     *
     * @param array<string, mixed> $request
     */
    public function beforePayPalOpens(array $request): void
    {
        $purchase = self::purchaseOf($request);
        if ($purchase === null) {
            return;
        }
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
        $isRefused = RefusedOrders::isRefused($order);
        if ($gateway === null) {
            // The webhook then skips the order, and PayPal does not send it again.
            return $isRefused ? false : $goesOn;
        }
        // An open attempt is one that has come back from PayPal or from 3-D Secure.
        if ($this->gate->hasPassed() || (!$isRefused && Attempt::latest($order->get_id()) !== null)) {
            return $goesOn;
        }
        $purchase = Purchase::ofOrder($order, (string) $gateway->id, []);
        $purchase->isCart = (bool) WC()->cart;
        $decision = $this->gate->decide($purchase);
        if (!$decision->goesOn()) {
            // A button goes on to the order-received page, which would blame the bank. The cart shows the refusal.
            add_filter('woocommerce_get_checkout_order_received_url', static fn (): string => wc_get_cart_url());
            throw new Exception(esc_html($decision->message()));
        }
        $this->gate->mark($order);
        $this->declines->gatewayStarts($order, (string) $gateway->id);
        return $goesOn;
    }

    /**
     * @param object $payPalOrder Its custom id is the id of WooCommerce's order, if there is one yet.
     * @throws Exception To stop the capture.
     */
    public function beforeCapture(object $payPalOrder): void
    {
        foreach ($payPalOrder->purchase_units() as $unit) {
            $orderId = (string) $unit->custom_id();
            if (ctype_digit($orderId) && RefusedOrders::isRefused(wc_get_order((int) $orderId))) {
                throw new Exception(esc_html((new Decision(['allowed' => false]))->message()));
            }
        }
    }

    /**
     * @param array<string, mixed> $request
     * @return Purchase|null Null if PayPal will reject the request by itself.
     */
    private static function purchaseOf(array $request): ?Purchase
    {
        $sent = static fn (string $name): string => is_scalar($request[$name] ?? null) ? (string) $request[$name] : '';
        $gateway = $sent('payment_method') ?: 'ppcp-gateway';
        $form = (array) ($request['form'] ?? []);
        if ($sent('context') !== 'pay-now') {
            return WC()->cart ? Purchase::ofCart($form, $gateway) : null;
        }
        // On the pay page, the webhook can capture the payment even if the shopper never sends the form.
        $order = wc_get_order((int) ($request['order_id'] ?? 0));
        $isTheirs = $order instanceof WC_Order && $order->key_is_valid($sent('order_key'));
        return $isTheirs ? Purchase::ofOrder($order, $gateway, $form) : null;
    }
}
