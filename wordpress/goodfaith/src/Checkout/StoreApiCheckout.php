<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Automattic\WooCommerce\StoreApi\Exceptions\RouteException;
use Automattic\WooCommerce\StoreApi\Payments\PaymentContext;
use Automattic\WooCommerce\StoreApi\Routes\V1\AbstractCartRoute;
use WC_Order;
use WP_Error;

/** Guards the Store API: the block checkout, and its route that pays for an existing order. */
final class StoreApiCheckout
{
    private const PAYMENT_HOOK = 'woocommerce_rest_checkout_process_payment_with_context';

    private Gate $gate;
    private Declines $declines;
    private bool $allowed = false;

    public function __construct(Gate $gate, Declines $declines)
    {
        $this->gate = $gate;
        $this->declines = $declines;
    }

    public function register(): void
    {
        // The first hook refuses while the order is still a draft. Older WooCommerce has only the second.
        add_action('woocommerce_checkout_validate_order_before_payment', [$this, 'checkIfValid'], PHP_INT_MAX, 2);
        add_action('woocommerce_store_api_checkout_order_processed', [$this, 'check'], PHP_INT_MIN);
        add_action(self::PAYMENT_HOOK, [$this, 'beforePayment'], PHP_INT_MIN);
        add_action(self::PAYMENT_HOOK, [$this, 'afterPayment'], PHP_INT_MAX, 2);
        add_filter('rest_request_after_callbacks', [$this, 'afterRoute'], 10, 2);
    }

    public function checkIfValid(WC_Order $order, WP_Error $errors): void
    {
        if (!$errors->has_errors()) {
            $this->check($order);
        }
    }

    public function check(WC_Order $order): void
    {
        $this->allowed = $this->allowed
            || $this->gate->allows($order->get_billing_email(), $order->get_payment_method(), $order);
        if (!$this->allowed) {
            throw new RouteException('checkout_refused', esc_html(Gate::refusalMessage()), 403);
        }
    }

    public function beforePayment(PaymentContext $context): void
    {
        $this->declines->gatewayStarts($context->order, (string) $context->payment_method);
    }

    /** Not reached when the gateway throws. */
    public function afterPayment(PaymentContext $context, $result): void
    {
        if (in_array($result->status, ['success', 'pending'], true)) {
            $this->declines->gatewayAccepted();
        }
    }

    /** Ends the attempt here and not at shutdown, because one batch request can hold many checkouts. */
    public function afterRoute($response, $handler)
    {
        $callback = $handler['callback'] ?? null;
        if (is_array($callback) && $callback[0] instanceof AbstractCartRoute) {
            $this->declines->gatewayFinished();
            $this->allowed = false;
        }
        return $response;
    }
}
