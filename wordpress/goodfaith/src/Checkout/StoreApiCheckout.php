<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Automattic\WooCommerce\StoreApi\Exceptions\RouteException;
use Automattic\WooCommerce\StoreApi\Payments\PaymentContext;
use Automattic\WooCommerce\StoreApi\Routes\V1\AbstractCartRoute;
use Automattic\WooCommerce\StoreApi\Routes\V1\CheckoutOrder;
use WC_Order;
use WP_Error;
use WP_REST_Request;

/** Guards the Store API: the block checkout, and its route that pays for an existing order. */
final class StoreApiCheckout
{
    private const FILLED_IN_HOOK = 'woocommerce_store_api_checkout_update_order_from_request';
    private const PAYMENT_HOOK = 'woocommerce_rest_checkout_process_payment_with_context';

    private Gate $gate;
    private Declines $declines;
    private Challenge $challenge;

    /** @var array<string, mixed> */
    private array $paymentFields = [];
    private bool $paysExistingOrder = false;
    private bool $asked = false;
    /** The order that this request is placing, once WooCommerce has filled it in. */
    private ?WC_Order $placing = null;

    public function __construct(Gate $gate, Declines $declines, Challenge $challenge)
    {
        $this->gate = $gate;
        $this->declines = $declines;
        $this->challenge = $challenge;
    }

    public function register(): void
    {
        add_filter('rest_request_before_callbacks', [$this, 'beforeRoute'], 10, 3);
        add_action(self::FILLED_IN_HOOK, [$this, 'checkBeforeCaptcha'], PHP_INT_MIN, 2);
        add_action('woocommerce_register_post', [$this, 'checkBeforeAccount'], PHP_INT_MIN, 0);
        // The first hook refuses while the order is still a draft. Older WooCommerce has only the second.
        add_action('woocommerce_checkout_validate_order_before_payment', [$this, 'checkIfValid'], PHP_INT_MAX, 2);
        add_action('woocommerce_store_api_checkout_order_processed', [$this, 'check'], PHP_INT_MIN);
        add_action(self::PAYMENT_HOOK, [$this, 'beforePayment'], PHP_INT_MIN);
        add_action(self::PAYMENT_HOOK, [$this, 'afterPayment'], PHP_INT_MAX, 2);
        add_filter('rest_request_after_callbacks', [$this, 'afterRoute'], 10, 2);
    }

    public function beforeRoute($response, $handler, WP_REST_Request $request)
    {
        $route = self::routeOf($handler);
        if ($route !== null) {
            $this->paysExistingOrder = $route instanceof CheckoutOrder;
            $this->paymentFields = [];
            foreach ((array) $request['payment_data'] as $field) {
                if (is_array($field) && is_string($field['key'] ?? null)) {
                    $this->paymentFields[$field['key']] = $field['value'] ?? null;
                }
            }
        }
        return $response;
    }

    /** Asks before a CAPTCHA plugin spends its token, because a challenged request is sent again with that token. */
    public function checkBeforeCaptcha(WC_Order $order, WP_REST_Request $request): void
    {
        if ($request->get_method() !== 'POST') {
            return; // The shopper is still filling in the form.
        }
        $this->placing = $order;
        $hasToken = Challenge::hasCaptchaToken((array) $request['extensions'] + $this->paymentFields);
        if ($hasToken && $this->challenge->fitsStoreApi()) {
            $this->decide($order, $order->get_payment_method(), $this->paymentFields);
        }
    }

    /** WooCommerce makes the account, mails it and signs it in before validating. That also outdates the nonce. */
    public function checkBeforeAccount(): void
    {
        if ($this->placing !== null) {
            $this->decide($this->placing, $this->placing->get_payment_method(), $this->paymentFields);
        }
    }

    public function checkIfValid(WC_Order $order, WP_Error $errors): void
    {
        if (!$errors->has_errors()) {
            $this->check($order);
        }
    }

    public function check(WC_Order $order): void
    {
        if (!$this->asked) {
            $this->decide($order, $order->get_payment_method(), $this->paymentFields);
            $this->asked = true;
            $this->placing = null;
        }
    }

    public function beforePayment(PaymentContext $context): void
    {
        [$gateway, $fields] = [(string) $context->payment_method, (array) $context->payment_data];
        if (self::isWooPayPreflight($gateway, $fields)) {
            return;
        }
        // Anybody can claim to be a preflight, and WooPayments then takes the earlier hook away.
        if (!$this->gate->hasPassed()) {
            $this->decide($context->order, $gateway, $fields);
        }
        $this->declines->gatewayStarts($context->order, $gateway);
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
        if (self::routeOf($handler) !== null) {
            $this->declines->gatewayFinished();
            $this->gate->endAttempt();
            $this->asked = false;
            $this->placing = null;
        }
        return $response;
    }

    /** @param array<string, mixed> $paymentFields */
    private function decide(WC_Order $order, string $gateway, array $paymentFields): void
    {
        $purchase = Purchase::ofOrder($order, $gateway, $paymentFields);
        $purchase->isCart = !$this->paysExistingOrder;
        $purchase->isPreflight = $order->needs_payment() && self::isWooPayPreflight($gateway, $paymentFields);
        $purchase->canChallenge = $this->challenge->fitsStoreApi();
        if ($this->gate->hasPassedAs($purchase)) {
            return;
        }
        $decision = $this->gate->decide($purchase);
        if (!$decision->goesOn()) {
            throw self::refusal($decision, $purchase);
        }
        $this->gate->mark($order);
    }

    private static function refusal(Decision $decision, Purchase $purchase): RouteException
    {
        $message = esc_html($decision->message());
        if ($decision->challenge !== null) {
            return new RouteException('checkout_challenge', $message, 403, ['challenge' => $decision->challenge]);
        }
        if ($decision->allowed) {
            // With 409, WooCommerce sends the cart as it now is, and the block shows the new total.
            return new RouteException('coupon_refused', $message, $purchase->isCart ? 409 : 403);
        }
        return new RouteException('checkout_refused', $message, 403, ['reference' => $decision->reference ?: null]);
    }

    /**
     * WooPay tries the checkout once before the real attempt, and WooPayments then charges nothing.
     *
     * @param array<string, mixed> $paymentFields
     */
    private static function isWooPayPreflight(string $gateway, array $paymentFields): bool
    {
        return $gateway === 'woocommerce_payments' && !empty($paymentFields['is-woopay-preflight-check']);
    }

    private static function routeOf($handler): ?AbstractCartRoute
    {
        $callback = $handler['callback'] ?? null;
        return is_array($callback) && $callback[0] instanceof AbstractCartRoute ? $callback[0] : null;
    }
}
