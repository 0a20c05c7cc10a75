<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

/** Guards adding a card under My account, which tries the card at the bank with no order. */
final class NewCards
{
    /** These gateways try the card in a call of their own, before the form is sent: its gateway and its nonce. */
    private const SETUP_CALLS = [
        'wp_ajax_wc_stripe_create_and_confirm_setup_intent' => [
            'stripe',
            'wc_stripe_create_and_confirm_setup_intent_nonce',
        ],
        'wp_ajax_create_setup_intent' => ['woocommerce_payments', 'wcpay_create_setup_intent_nonce'],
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
        [$gateway, $nonce] = self::SETUP_CALLS[current_action()];
        if (!check_ajax_referer($nonce, false, false)) {
            return; // The gateway stops here by itself.
        }
        $this->card = Purchase::ofNewCard($gateway);
        $decision = $this->gate->decide($this->card);
        if (!$decision->goesOn()) {
            wp_send_json_error(['error' => ['message' => esc_html($decision->message())]]);
        }
        // The gateway prints its answer and exits.
        ob_start();
        add_action('shutdown', [$this, 'afterSetupCall'], 0);
    }

    public function afterSetupCall(): void
    {
        $succeeded = json_decode((string) ob_get_contents(), true)['success'] ?? null;
        self::swapCounted($succeeded === true);
        if ($succeeded === false) {
            $this->declines->reportWithoutOrder($this->card);
        }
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
