<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Order;
use WP_REST_Request;

/** Takes the payment methods that are hidden or withheld from the shopper off the checkout. */
final class HiddenGateways
{
    private const SESSION_KEY = 'goodfaith_hidden_gateways';
    private const CACHE_SECONDS = 60;

    private Api $api;
    private string $restCall = '';
    private ?string $typedEmail = null;

    public function __construct(Api $api)
    {
        $this->api = $api;
    }

    public function register(): void
    {
        add_filter('rest_request_before_callbacks', [$this, 'noteRestCall'], 10, 3);
        add_action('woocommerce_checkout_update_order_review', [$this, 'noteTypedEmail']);
        add_filter('woocommerce_available_payment_gateways', [$this, 'hide'], 100);
    }

    public function noteRestCall($response, $handler, WP_REST_Request $request)
    {
        if (preg_match('#^/wc/store(?:/v\d+)?/(checkout|cart/update-customer|cart)#i', $request->get_route(), $match)) {
            $this->restCall = $request->get_method() . ' ' . strtolower($match[1]);
        }
        return $response;
    }

    /** The classic form sends the email when it refreshes, but WooCommerce does not keep it. */
    public function noteTypedEmail($encodedForm): void
    {
        parse_str(is_string($encodedForm) ? $encodedForm : '', $form);
        $this->typedEmail = is_string($form['billing_email'] ?? null) ? $form['billing_email'] : null;
    }

    public function hide($gateways)
    {
        if (!is_array($gateways) || !WC()->session || !WC()->customer || $this->isPlacingOrder()) {
            return $gateways;
        }
        $mayAsk = $this->restCall === 'POST cart/update-customer'
            || (did_action('wp') && is_checkout() && !is_order_received_page());
        // Mini-carts call the other cart routes from any page, so those get only what is cached.
        if (!$mayAsk && $this->restCall === '') {
            return $gateways;
        }
        $order = self::orderBeingPaid();
        if (Exemptions::apply($order)) {
            return $gateways;
        }
        $hidden = array_merge($this->hiddenFrom($this->email($order), $mayAsk), WithheldGateways::ids());
        return array_diff_key($gateways, array_flip($hidden));
    }

    /** The gate judges the chosen method then, with its neutral message and in a single request. */
    private function isPlacingOrder(): bool
    {
        return $this->restCall === 'POST checkout'
            || (wp_doing_ajax() && did_action('woocommerce_before_checkout_process'))
            || did_action('woocommerce_before_pay_action') > did_action('woocommerce_after_pay_action');
    }

    private static function orderBeingPaid(): ?WC_Order
    {
        $orderId = absint($GLOBALS['wp']->query_vars['order-pay'] ?? 0);
        $order = $orderId > 0 ? wc_get_order($orderId) : null;
        return $order instanceof WC_Order ? $order : null;
    }

    private function email(?WC_Order $order): ?string
    {
        $billing = $order ? $order->get_billing_email() : ($this->typedEmail ?? WC()->customer->get_billing_email());
        return Shopper::accountEmail() ?? (is_email($billing) ? Shopper::text($billing) : null);
    }

    /** @return string[] */
    private function hiddenFrom(?string $email, bool $mayAsk): array
    {
        $cached = WC()->session->get(self::SESSION_KEY);
        $isKnown = is_array($cached) && $cached['email'] === $email;
        if ($isKnown && (!$mayAsk || $cached['expires'] > time())) {
            return $cached['ids'];
        }
        if (!$mayAsk) {
            return [];
        }
        $ids = $this->api->hiddenGateways($email);
        WC()->session->set(self::SESSION_KEY, [
            'email' => $email,
            'ids' => $ids,
            'expires' => time() + self::CACHE_SECONDS,
        ]);
        return $ids;
    }
}
