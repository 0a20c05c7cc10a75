<?php

declare(strict_types=1);

namespace Goodfaith;

/**
 * Finds the address of whoever made this request. WooCommerce's own function, and so the address
 * that it saves on orders, believes X-Real-IP and X-Forwarded-For from anybody.
 */
final class ClientIp
{
    public static function find(Settings $settings): string
    {
        return self::fromTrustedHeader($settings) ?? self::parse((string) ($_SERVER['REMOTE_ADDR'] ?? '')) ?? '';
    }

    private static function fromTrustedHeader(Settings $settings): ?string
    {
        if ($settings->ipHeader === '') {
            return null;
        }
        $header = (string) ($_SERVER['HTTP_' . strtoupper(strtr($settings->ipHeader, '-', '_'))] ?? '');
        // Each proxy appends one entry. Anything further left was written by the client.
        $entries = explode(',', $header);
        return self::parse($entries[count($entries) - $settings->proxyCount] ?? '');
    }

    private static function parse(string $entry): ?string
    {
        // Some proxies add the port: 192.0.2.1:443 or [2001:db8::1]:443.
        $address = preg_replace('/^(?|\[(.+)\](?::\d+)?|([\d.]+):\d+)$/', '$1', trim($entry));
        return filter_var($address, FILTER_VALIDATE_IP) ?: null;
    }
}
