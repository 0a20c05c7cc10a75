<?php

declare(strict_types=1);

namespace Goodfaith\Pairing;

use Goodfaith\RequestFailed;

/** A Read/Write key of WooCommerce's REST API. WooCommerce has no function that makes one. */
final class RestKey
{
    private const OPTION = 'goodfaith_rest_key_id';

    public string $key;
    public string $secret;
    private int $id;

    /** @throws RequestFailed */
    public function __construct(int $userId)
    {
        global $wpdb;
        $this->key = 'ck_' . wc_rand_hash();
        $this->secret = 'cs_' . wc_rand_hash();
        $isStored = $wpdb->insert("{$wpdb->prefix}woocommerce_api_keys", [
            'user_id' => $userId,
            'description' => 'Goodfaith',
            'permissions' => 'read_write',
            'consumer_key' => wc_api_hash($this->key),
            'consumer_secret' => $this->secret,
            'truncated_key' => substr($this->key, -7),
        ]);
        if (!$isStored) {
            throw new RequestFailed(__('WooCommerce could not store a REST key', 'goodfaith'));
        }
        $this->id = (int) $wpdb->insert_id;
    }

    /** Makes this the paired key, in place of any other. */
    public function keep(): void
    {
        self::deletePaired();
        update_option(self::OPTION, $this->id, false);
    }

    public function discard(): void
    {
        self::delete($this->id);
    }

    public static function deletePaired(): void
    {
        self::delete((int) get_option(self::OPTION, 0));
        delete_option(self::OPTION);
    }

    /** Whether the request being served was made with the paired key. */
    public static function isInUse(): bool
    {
        global $wpdb;
        $paired = $wpdb->get_row($wpdb->prepare(
            "SELECT user_id, consumer_key FROM {$wpdb->prefix}woocommerce_api_keys WHERE key_id = %d",
            (int) get_option(self::OPTION, 0)
        ));
        // WooCommerce has checked the secret by now, or else there is no current user.
        $given = $_GET['oauth_consumer_key'] ?? $_SERVER['PHP_AUTH_USER'] ?? '';
        return $paired !== null && is_string($given) && (int) $paired->user_id === get_current_user_id()
            && hash_equals($paired->consumer_key, wc_api_hash($given));
    }

    private static function delete(int $id): void
    {
        global $wpdb;
        if ($id > 0) {
            $wpdb->delete("{$wpdb->prefix}woocommerce_api_keys", ['key_id' => $id]);
        }
    }
}
