<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\ClientIp;
use Goodfaith\Settings;
use WC_Geolocation;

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

    /** @return array<string, mixed> */
    public function describe(Purchase $purchase): array
    {
        return $purchase->fields + $this->device() + [
            'accountEmail' => self::accountEmail(),
            'accountId' => is_user_logged_in() ? (string) get_current_user_id() : null,
            'signedIn' => self::accountEmail() !== null,
        ];
    }

    /** WooPay's servers pay for all of its shoppers. WooPayments sets this once it has checked their signature. */
    public static function isWooPay(): bool
    {
        return (bool) apply_filters('wcpay_is_woopay_store_api_request', false);
    }

    public static function accountEmail(): ?string
    {
        return is_user_logged_in() ? self::text(wp_get_current_user()->user_email) : null;
    }

    public static function text(string $value): ?string
    {
        return $value === '' ? null : mb_substr($value, 0, self::MAX_TEXT_LENGTH);
    }

    /** @return array<string, string|null> */
    private function device(): array
    {
        if (self::isWooPay()) {
            return ['ip' => ''];
        }
        $ip = ClientIp::find($this->settings);
        // The two falses keep WooCommerce to the shop's own database, with no outside call.
        $place = $ip === '' ? [] : WC_Geolocation::geolocate_ip($ip, false, false);
        return [
            'ip' => $ip,
            'ipCountry' => self::text((string) ($place['country'] ?? '')),
            'userAgent' => self::text(wc_get_user_agent()),
        ];
    }
}
