<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

/** Goodfaith's answer. What is missing from it, as after a failure, lets the sale go on. */
final class Decision
{
    public bool $allowed;
    public string $reason;
    public string $reference;
    /** @var string[] */
    public array $refusedCoupons;
    /** @var string[] */
    public array $withheldGateways;
    /** @var array<string, mixed>|null */
    public ?array $challenge;

    /** @param array<mixed> $fields */
    public function __construct(array $fields = [])
    {
        $this->allowed = ($fields['allowed'] ?? true) !== false;
        $this->reason = self::text($fields['reason'] ?? null);
        $this->reference = self::text($fields['reference'] ?? null);
        $this->refusedCoupons = array_filter((array) ($fields['refusedCoupons'] ?? []), 'is_string');
        $this->withheldGateways = array_filter((array) ($fields['withheldGateways'] ?? []), 'is_string');
        $this->challenge = is_array($fields['challenge'] ?? null) ? $fields['challenge'] : null;
    }

    /** A refused coupon stops the attempt too, since the shopper has yet to see the new total. */
    public function goesOn(): bool
    {
        return $this->allowed && $this->refusedCoupons === [];
    }

    /** Plain text for the shopper. A refusal has the same words for every reason, so that it teaches nothing. */
    public function message(): string
    {
        if ($this->challenge !== null) {
            return __('We could not check your browser. Please allow JavaScript and try again.', 'goodfaith');
        }
        if ($this->allowed) {
            return implode(' ', array_map([self::class, 'couponMessage'], $this->refusedCoupons));
        }
        $message = __('We could not process your order. Please try again later or contact us.', 'goodfaith');
        if ($this->reference === '') {
            return $message;
        }
        /* translators: %s: a code such as K7QM-2XWD */
        return $message . ' ' . sprintf(__('Your reference is %s.', 'goodfaith'), $this->reference);
    }

    private static function couponMessage(string $code): string
    {
        /* translators: %s: a coupon's code */
        $used = __('The coupon %s is for one use per person, and has been used already.', 'goodfaith');
        $removed = __('We have removed it, and you can place your order without it.', 'goodfaith');
        return sprintf($used, $code) . ' ' . $removed;
    }

    /** @param mixed $value */
    private static function text($value): string
    {
        return is_string($value) ? sanitize_text_field($value) : '';
    }
}
