<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

/**
 * One attempt to pay whose outcome is not known yet. It outlives the request, because the outcome can
 * come by webhook, where the caller is the gateway and not the shopper.
 */
final class Attempt
{
    // A failure that comes later is an expired voucher or a bounced debit, not a tested card.
    private const LIFETIME_SECONDS = 3600;
    private const LATEST_PREFIX = 'goodfaith_attempt_';
    private const OPEN_PREFIX = 'goodfaith_open_';

    public int $orderId;
    /** @var array<string, mixed> */
    public array $shopper;
    private string $id;

    /** @param array<string, mixed> $shopper */
    private function __construct(string $id, int $orderId, array $shopper)
    {
        $this->id = $id;
        $this->orderId = $orderId;
        $this->shopper = $shopper;
    }

    /** @param array<string, mixed> $shopper */
    public static function open(int $orderId, array $shopper): self
    {
        // Each attempt has its own entry, so that parallel attempts on one order all count.
        $id = bin2hex(random_bytes(12));
        set_transient(self::OPEN_PREFIX . $id, $shopper, self::LIFETIME_SECONDS);
        set_transient(self::LATEST_PREFIX . $orderId, $id, self::LIFETIME_SECONDS);
        return new self($id, $orderId, $shopper);
    }

    /** The order's latest attempt, if it is still open. */
    public static function latest(int $orderId): ?self
    {
        $id = get_transient(self::LATEST_PREFIX . $orderId);
        $shopper = is_string($id) ? get_transient(self::OPEN_PREFIX . $id) : false;
        return is_array($shopper) ? new self($id, $orderId, $shopper) : null;
    }

    /** True for one caller only, even when a webhook races the shopper's own request. */
    public function close(): bool
    {
        return (bool) delete_transient(self::OPEN_PREFIX . $this->id);
    }
}
