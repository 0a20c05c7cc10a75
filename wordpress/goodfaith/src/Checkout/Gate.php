<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Order;

/** Decides whether an attempt to pay may go on. Ask it once per attempt. */
final class Gate
{
    private Api $api;
    private Shopper $shopper;

    public function __construct(Api $api, Shopper $shopper)
    {
        $this->api = $api;
        $this->shopper = $shopper;
    }

    public function allows(string $billingEmail, string $gateway, ?WC_Order $order): bool
    {
        return Exemptions::apply($order)
            || $this->api->allowsCheckout($this->shopper->describe($billingEmail, $gateway));
    }

    /** The same words for every reason, so that a refusal teaches nothing. */
    public static function refusalMessage(): string
    {
        return __('We could not process your order. Please try again later or contact us.', 'goodfaith');
    }
}
