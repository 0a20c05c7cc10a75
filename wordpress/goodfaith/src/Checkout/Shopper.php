<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\ClientIp;
use Goodfaith\Settings;

/** Describes whoever made this request, as Goodfaith's CheckoutInput. */
final class Shopper
{
    // The plugin fails open, so a shopper must not be able to make the request too big to answer.
    private const MAX_TEXT_LENGTH = 254;

    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    /** @return array<string, string|bool|null> */
    public function describe(string $billingEmail, string $gateway): array
    {
        $accountEmail = self::accountEmail();
        return [
            'email' => self::text($billingEmail),
            'accountEmail' => $accountEmail,
            'signedIn' => $accountEmail !== null,
            'ip' => ClientIp::find($this->settings),
            'userAgent' => self::text(wc_get_user_agent()),
            'gateway' => self::text($gateway),
        ];
    }

    public static function accountEmail(): ?string
    {
        return is_user_logged_in() ? self::text(wp_get_current_user()->user_email) : null;
    }

    public static function text(string $value): ?string
    {
        return $value === '' ? null : mb_substr($value, 0, self::MAX_TEXT_LENGTH);
    }
}
