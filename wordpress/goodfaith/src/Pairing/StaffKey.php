<?php

declare(strict_types=1);

namespace Goodfaith\Pairing;

/**
 * The key with which the plugin acts for WordPress's users, administrators included.
 *
 * It is encrypted under wp-config.php's salts and the shop's address, so that neither a dump of the database nor a
 * staging copy of the shop can use it.
 */
final class StaffKey
{
    private const OPTION = 'goodfaith_staff_key';

    public static function isSaved(): bool
    {
        return (string) get_option(self::OPTION, '') !== '';
    }

    /** Null if there is none, or if the salts or the address have changed. */
    public static function load(): ?string
    {
        $sealed = (string) base64_decode((string) get_option(self::OPTION, ''), true);
        if (strlen($sealed) <= SODIUM_CRYPTO_SECRETBOX_NONCEBYTES + SODIUM_CRYPTO_SECRETBOX_MACBYTES) {
            return null;
        }
        $nonce = substr($sealed, 0, SODIUM_CRYPTO_SECRETBOX_NONCEBYTES);
        return sodium_crypto_secretbox_open(substr($sealed, strlen($nonce)), $nonce, self::cipherKey()) ?: null;
    }

    public static function save(string $key): void
    {
        $nonce = random_bytes(SODIUM_CRYPTO_SECRETBOX_NONCEBYTES);
        $sealed = $nonce . sodium_crypto_secretbox($key, $nonce, self::cipherKey());
        update_option(self::OPTION, base64_encode($sealed), false);
    }

    public static function delete(): void
    {
        delete_option(self::OPTION);
    }

    private static function cipherKey(): string
    {
        $place = untrailingslashit((string) preg_replace('#^https?://#i', '', (string) get_option('home')));
        return hash_hmac('sha256', "goodfaith staff key for $place", wp_salt('auth'), true);
    }
}
