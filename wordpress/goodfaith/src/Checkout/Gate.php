<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use WC_Order;

/** Decides whether an attempt to pay may go on, and does what the decision asks. Ask it once per attempt. */
final class Gate
{
    private Api $api;
    private Shopper $shopper;

    /** @var array<string, string|null>|null The meta for the order, once this request's attempt has been let on. */
    private ?array $passed = null;
    /** @var array<string, mixed>|null The purchase as it was when it was let on. */
    private ?array $passedFields = null;

    public function __construct(Api $api, Shopper $shopper)
    {
        $this->api = $api;
        $this->shopper = $shopper;
    }

    public function decide(Purchase $purchase): Decision
    {
        $input = $this->shopper->describe($purchase) + [
            'preflight' => $purchase->isPreflight,
            // The first check of this attempt has spent the solution.
            'canChallenge' => $purchase->canChallenge && !$this->hasPassed(),
            'solution' => Challenge::solution(),
        ];
        $decision = Exemptions::apply($purchase->order) ? new Decision() : $this->api->check($input);
        WithheldGateways::remember($decision->withheldGateways);
        if ($decision->allowed) {
            self::removeCoupons($decision->refusedCoupons, $purchase);
        }
        $order = $purchase->order ?? $purchase->resumedOrder;
        if ($order !== null) {
            RefusedOrders::record($order, $decision);
        }
        if (!$decision->goesOn()) {
            $this->endAttempt();
        } elseif (!$purchase->isPreflight) {
            $this->passedFields = $purchase->fields;
            $this->passed = [
                '_goodfaith_reference' => $decision->reference,
                '_goodfaith_ip_country' => $input['ipCountry'] ?? null,
            ];
        }
        return $decision;
    }

    /** Whether this request's attempt has been let on already. */
    public function hasPassed(): bool
    {
        return $this->passed !== null;
    }

    /** Whether this purchase has been let on, and no plugin has changed it since an early check. */
    public function hasPassedAs(Purchase $purchase): bool
    {
        return $this->passedFields === $purchase->fields;
    }

    /** One batch request can hold many attempts. */
    public function endAttempt(): void
    {
        $this->passed = null;
        $this->passedFields = null;
    }

    /** Tells Goodfaith, which reads the order later, which attempt it came of. */
    public function mark(WC_Order $order): void
    {
        foreach (array_filter($this->passed ?? []) as $key => $value) {
            $order->update_meta_data($key, $value);
        }
        $order->save_meta_data();
    }

    /** @param string[] $codes */
    private static function removeCoupons(array $codes, Purchase $purchase): void
    {
        foreach ($codes as $code) {
            if ($purchase->order !== null) {
                $purchase->order->remove_coupon($code);
            }
            if ($purchase->isCart) {
                WC()->cart->remove_coupon($code);
                WC()->cart->calculate_totals();
            }
        }
    }
}
