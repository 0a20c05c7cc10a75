<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Staff\Caller;
use WC_Order;

/**
 * Reports at most one decline per attempt. WooCommerce has no hook for a decline, so there are two
 * signs: the order turns failed, or the gateway does not answer with success.
 */
final class Declines
{
    private Api $api;
    private Shopper $shopper;

    /** The attempt that this request has handed to a gateway. */
    private ?Attempt $current = null;

    public function __construct(Api $api, Shopper $shopper)
    {
        $this->api = $api;
        $this->shopper = $shopper;
    }

    public function register(): void
    {
        add_action('woocommerce_order_status_changed', [$this, 'onStatusChanged'], 10, 3);
        add_action('woocommerce_order_edit_status', [$this, 'onStatusEditedByHand']);
        add_filter('woocommerce_add_error', [$this, 'onErrorNotice']);
        add_filter('woocommerce_payment_successful_result', [$this, 'gatewayAccepted']);
    }

    public function gatewayStarts(WC_Order $order, string $gateway): void
    {
        if (Caller::isStaff()) {
            return;
        }
        // Failing a failed order fires no hook. The block checkout reopens it in the same way.
        if ($order->has_status('failed') && !Exemptions::apply($order)) {
            $order->update_status('pending');
        }
        $shopper = $this->shopper->describe(Purchase::ofOrder($order, $gateway, []));
        $this->current = Attempt::open($order->get_id(), $shopper);
    }

    public function reportWithoutOrder(Purchase $purchase): void
    {
        if (!Caller::isStaff()) {
            $this->api->recordDecline($this->shopper->describe($purchase));
        }
    }

    /** The attempt stays open, since 3-D Secure or a hosted payment page can still fail. */
    public function gatewayAccepted($result = null)
    {
        $this->current = null;
        return $result;
    }

    /** Counts a decline unless the gateway accepted the payment. */
    public function gatewayFinished(): void
    {
        $this->report($this->current);
        $this->current = null;
    }

    public function onStatusChanged($orderId, $from, $to): void
    {
        if (in_array($to, ['pending', 'on-hold'], true)) {
            return;
        }
        $attempt = $this->attemptOn((int) $orderId);
        if ($to === 'failed') {
            $this->report($attempt);
        } elseif ($attempt !== null) {
            $attempt->close(); // A paid order that fails later is a lost dispute.
        }
    }

    public function onStatusEditedByHand($orderId): void
    {
        $attempt = $this->attemptOn((int) $orderId);
        if ($attempt !== null) {
            $attempt->close();
        }
    }

    /** A typo in the card form is no decline. No hook separates that check from the payment. */
    public function onErrorNotice($message)
    {
        if ($this->current === null) {
            return $message;
        }
        $callers = array_column(debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS), 'function');
        $nearest = current(array_intersect($callers, ['validate_fields', 'process_payment']));
        if ($nearest === 'validate_fields') {
            $this->current->close();
        }
        return $message;
    }

    private function attemptOn(int $orderId): ?Attempt
    {
        $isCurrent = $this->current !== null && $this->current->orderId === $orderId;
        return $isCurrent ? $this->current : Attempt::latest($orderId);
    }

    private function report(?Attempt $attempt): void
    {
        if ($attempt !== null && $attempt->close()) {
            $this->api->recordDecline($attempt->shopper);
        }
    }
}
