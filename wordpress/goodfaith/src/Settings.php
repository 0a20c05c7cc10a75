<?php

declare(strict_types=1);

namespace Goodfaith;

/** The plugin's one option, with defaults filled in. */
final class Settings
{
    public const OPTION = 'goodfaith_settings';

    // WordPress rounds shorter timeouts up to a second when it uses cURL.
    public const MIN_TIMEOUT_SECONDS = 1;
    public const MAX_TIMEOUT_SECONDS = 5;
    public const MAX_PROXY_COUNT = 5;

    public string $address;
    public string $consoleAddress;
    public string $checkoutKey;
    public string $viewerKey;
    public int $timeoutSeconds;
    public string $ipHeader;
    public int $proxyCount;
    public bool $challengeStoreApi;

    /** @param array<string, mixed> $values */
    public function __construct(array $values)
    {
        $this->address = rtrim((string) ($values['address'] ?? ''), '/');
        $this->consoleAddress = rtrim((string) ($values['console_address'] ?? ''), '/');
        $this->checkoutKey = (string) ($values['checkout_key'] ?? '');
        $this->viewerKey = (string) ($values['viewer_key'] ?? '');
        $timeout = (int) ($values['timeout_seconds'] ?? 0);
        $this->timeoutSeconds = max(self::MIN_TIMEOUT_SECONDS, min(self::MAX_TIMEOUT_SECONDS, $timeout));
        $this->ipHeader = (string) ($values['ip_header'] ?? '');
        $this->proxyCount = max(1, min(self::MAX_PROXY_COUNT, (int) ($values['proxy_count'] ?? 0)));
        $this->challengeStoreApi = !empty($values['challenge_store_api']);
    }

    public static function load(): self
    {
        return new self((array) get_option(self::OPTION, []));
    }

    /** Changes with the address or a key, which outdates what is remembered about the server. */
    public function connectionHash(): string
    {
        return wp_hash("$this->address $this->checkoutKey $this->viewerKey");
    }

    /** @return array<string, string|int> */
    public function toArray(): array
    {
        return [
            'address' => $this->address,
            'console_address' => $this->consoleAddress,
            'checkout_key' => $this->checkoutKey,
            'viewer_key' => $this->viewerKey,
            'timeout_seconds' => $this->timeoutSeconds,
            'ip_header' => $this->ipHeader,
            'proxy_count' => $this->proxyCount,
            'challenge_store_api' => (int) $this->challengeStoreApi,
        ];
    }
}
