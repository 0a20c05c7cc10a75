<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

/** Guards adding a card under My account, which tries the card at the bank with no order. */
final class NewCards
{
    /**
     * The calls that gateways make outside WooCommerce's form, by their hook.
     *
     * - nonce: the action of the call's nonce, which is a form field unless the body is JSON.
     * - counts: whether the call begins an attempt. Otherwise it continues an attempt that has been counted.
     * - hasCard: whether a failure is a decline.
     * - thenForm: whether WooCommerce's form follows with the same card.
     */
    private const SETUP_CALLS = [
        // Stripe 10.8.3, includes/class-wc-stripe-intent-controller.php
        'wp_ajax_wc_stripe_create_and_confirm_setup_intent' => [
            'gateway' => 'stripe', 'nonce' => 'wc_stripe_create_and_confirm_setup_intent_nonce', 'isJson' => false,
            'counts' => true, 'hasCard' => true, 'thenForm' => true,
        ],
        // WooPayments 10.9.0, includes/class-wc-payment-gateway-wcpay.php
        'wp_ajax_create_setup_intent' => [
            'gateway' => 'woocommerce_payments', 'nonce' => 'wcpay_create_setup_intent_nonce', 'isJson' => false,
            'counts' => true, 'hasCard' => true, 'thenForm' => true,
        ],
        // PayPal Payments 4.1.0, modules/ppcp-save-payment-methods/src/Endpoint/CreateSetupToken.php
        'wc_ajax_ppc-create-setup-token' => [
            'gateway' => 'ppcp-gateway', 'nonce' => 'ppc-create-setup-token', 'isJson' => true,
            'counts' => true, 'hasCard' => false, 'thenForm' => false,
        ],
        // CreatePaymentToken.php in the same folder
        'wc_ajax_ppc-create-payment-token' => [
            'gateway' => 'ppcp-gateway', 'nonce' => 'ppc-create-payment-token', 'isJson' => true,
            'counts' => false, 'hasCard' => true, 'thenForm' => false,
        ],
        // CreatePaymentTokenForGuest.php in the same folder
        'wc_ajax_ppc-update-customer-id' => [
            'gateway' => 'ppcp-gateway', 'nonce' => 'ppc-update-customer-id', 'isJson' => true,
            'counts' => false, 'hasCard' => true, 'thenForm' => false,
        ],
    ];
    private const COUNTED_KEY = 'goodfaith_card_counted';

    private Gate $gate;
    private Declines $declines;
    private ?Purchase $card = null;

    public function __construct(Gate $gate, Declines $declines)
    {
        $this->gate = $gate;
        $this->declines = $declines;
    }

    public function register(): void
    {
        add_filter('woocommerce_add_payment_method_form_is_valid', [$this, 'checkForm'], PHP_INT_MAX);
        foreach (array_keys(self::SETUP_CALLS) as $hook) {
            add_action($hook, [$this, 'checkSetupCall'], 0, 0);
        }
    }

    public function checkForm($isValid): bool
    {
        if (!$isValid) {
            return false;
        }
        $this->card = Purchase::ofNewCard(sanitize_text_field(wp_unslash($_POST['payment_method'] ?? '')));
        $this->card->isPreflight = self::swapCounted(false);
        $decision = $this->gate->decide($this->card);
        if (!$decision->goesOn()) {
            wc_add_notice(esc_html($decision->message()), 'error');
            return false;
        }
        add_filter('woocommerce_add_error', [$this, 'onErrorNotice']);
        return true;
    }

    /** No hook follows the gateway's answer, but WooCommerce has a notice for a failure and for nothing else. */
    public function onErrorNotice($message)
    {
        if ($message === translate('Unable to add payment method to your account.', 'woocommerce')) {
            $this->declines->reportWithoutOrder($this->card);
        }
        return $message;
    }

    public function checkSetupCall(): void
    {
        $call = self::SETUP_CALLS[current_action()];
        $body = $call['isJson'] ? (array) json_decode((string) file_get_contents('php://input'), true) : [];
        $hasNonce = $call['isJson']
            ? self::hasJsonNonce($body, $call['nonce'])
            : check_ajax_referer($call['nonce'], false, false);
        if (!$hasNonce) {
            return; // The gateway stops here by itself.
        }
        $chosen = sanitize_text_field($body['payment_method'] ?? '');
        $this->card = Purchase::ofNewCard($chosen ?: $call['gateway']);
        $this->card->isPreflight = !$call['counts'];
        $decision = $this->gate->decide($this->card);
        if (!$decision->goesOn()) {
            $error = ['message' => esc_html($decision->message())];
            wp_send_json_error($error + ['error' => $error]);
        }
        if ($call['hasCard']) {
            // The gateway prints its answer and exits.
            ob_start();
            add_action('shutdown', fn () => $this->afterSetupCall($call['thenForm']), 0);
        }
    }

    private function afterSetupCall(bool $thenForm): void
    {
        $succeeded = json_decode((string) ob_get_contents(), true)['success'] ?? null;
        self::swapCounted($thenForm && $succeeded === true);
        if ($succeeded === false) {
            $this->declines->reportWithoutOrder($this->card);
        }
    }

    /**
     * Checks the nonce as PayPal Payments does, which gives every guest the user id 0 (RequestData.php).
     *
     * @param array<mixed> $body
     */
    private static function hasJsonNonce(array $body, string $action): bool
    {
        $asNobody = static fn (): int => 0;
        add_filter('nonce_user_logged_out', $asNobody, 100);
        $isValid = is_scalar($body['nonce'] ?? null) && wp_verify_nonce((string) $body['nonce'], $action);
        remove_filter('nonce_user_logged_out', $asNobody, 100);
        return $isValid;
    }

    /** Notes whether the card that the form is about to send has been counted, and gives what was noted before. */
    private static function swapCounted(bool $counted): bool
    {
        if (!WC()->session) {
            return false;
        }
        $before = (bool) WC()->session->get(self::COUNTED_KEY);
        WC()->session->set(self::COUNTED_KEY, $counted ?: null);
        return $before;
    }
}
