<?php

declare(strict_types=1);

namespace Goodfaith\Pairing;

use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Person;

/** Exchanges all keys with Goodfaith for a code, and gives them up again. Callers check who is asking. */
final class Pairing
{
    // Goodfaith looks for this option in the database that it reads.
    private const PROOF = 'goodfaith_pairing_proof';
    private const CODE = '#^gf_pair_[0-9a-f]{32}@(https?://[^\s?\#@<>"]{1,500})$#iD';
    private const GRANT = ['checkoutKey', 'viewerKey', 'staffKey', 'consoleAddress'];

    /** @throws RequestFailed Any earlier pairing then stays as it was. */
    public static function begin(string $code, Person $administrator): void
    {
        if (!preg_match(self::CODE, $code, $parts)) {
            throw new RequestFailed(__('that is not a pairing code. Copy all of it from the console', 'goodfaith'));
        }
        $shopUrl = home_url();
        // It stays after a refusal, so that a replica has it by the next try.
        update_option(self::PROOF, hash('sha256', "$code\n$shopUrl"), false);
        $rest = new RestKey($administrator->id);
        try {
            $offer = ['code' => $code, 'shopUrl' => $shopUrl, 'restKey' => $rest->key, 'restSecret' => $rest->secret];
            $grant = self::checked((new Server($parts[1]))->call('pair', $offer, $administrator));
        } catch (RequestFailed $failure) {
            $rest->discard();
            throw $failure;
        }
        $rest->keep();
        StaffKey::save($grant['staffKey']);
        self::saveSettings($parts[1], $grant['consoleAddress'], $grant['checkoutKey'], $grant['viewerKey']);
        delete_option(self::PROOF);
    }

    /** @return bool Whether Goodfaith was told. The keys here are deleted either way. */
    public static function end(?Person $administrator): bool
    {
        $server = Server::paired();
        self::forget();
        if ($server === null) {
            return false;
        }
        try {
            $server->call('unpair', [], $administrator);
            return true;
        } catch (RequestFailed $failure) {
            return false;
        }
    }

    /** Keys that were pasted by hand stay. */
    public static function forget(): void
    {
        if (StaffKey::isSaved()) {
            self::saveSettings('', '', '', '');
        }
        StaffKey::delete();
        RestKey::deletePaired();
        delete_option(self::PROOF);
    }

    /** Lets Goodfaith unpair. WooCommerce takes its REST keys on any route that begins with wc-. */
    public static function addRoute(): void
    {
        register_rest_route('wc-goodfaith/v1', '/unpair', [
            'methods' => 'POST',
            'permission_callback' => [RestKey::class, 'isInUse'],
            'callback' => static function (): array {
                self::forget();
                return ['unpaired' => true];
            },
        ]);
    }

    /**
     * @param array<mixed> $grant
     * @return array<string, string>
     */
    private static function checked(array $grant): array
    {
        foreach (self::GRANT as $name) {
            if (!is_string($grant[$name] ?? null) || !preg_match('/^\S+$/D', $grant[$name])) {
                throw new RequestFailed(__('the answer is not from a Goodfaith server', 'goodfaith'));
            }
        }
        return $grant;
    }

    private static function saveSettings(string $address, string $console, string $checkoutKey, string $viewerKey): void
    {
        $values = [
            'address' => $address,
            'console_address' => $console === $address ? '' : esc_url_raw($console, ['http', 'https']),
            'checkout_key' => $checkoutKey,
            'viewer_key' => $viewerKey,
        ];
        // The settings form's filter would take an empty key to mean that the saved one stays.
        remove_all_filters('sanitize_option_' . Settings::OPTION);
        update_option(Settings::OPTION, $values + Settings::load()->toArray());
    }
}
