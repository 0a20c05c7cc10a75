<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Goodfaith\Client;
use Goodfaith\Log;
use Goodfaith\RequestFailed;

/** What the checkout key can ask. Every call fails open: it logs the failure and lets the sale go on. */
final class Api
{
    public const HIDDEN_GATEWAYS = 'query ($email: String) { hiddenGateways(email: $email) }';
    private const CHECK = 'mutation ($input: CheckoutInput!) { checkCheckout(input: $input) { allowed reason } }';
    private const DECLINE = 'mutation ($input: CheckoutInput!) { recordDecline(input: $input) { allowed } }';

    private Client $client;

    public function __construct(Client $client)
    {
        $this->client = $client;
    }

    /**
     * Goodfaith counts each call as one attempt to pay.
     *
     * @param array<string, mixed> $shopper
     */
    public function allowsCheckout(array $shopper): bool
    {
        $decision = $this->ask('checkCheckout', self::CHECK, ['input' => $shopper]);
        $allowed = ($decision['allowed'] ?? true) !== false;
        if (is_string($decision['reason'] ?? null)) {
            $outcome = $allowed ? 'Would have refused' : 'Refused';
            Log::decision("$outcome a checkout from {$shopper['ip']}: " . sanitize_text_field($decision['reason']));
        }
        return $allowed;
    }

    /** @param array<string, mixed> $shopper */
    public function recordDecline(array $shopper): void
    {
        $this->ask('recordDecline', self::DECLINE, ['input' => $shopper]);
    }

    /** @return string[] */
    public function hiddenGateways(?string $email): array
    {
        return array_filter($this->ask('hiddenGateways', self::HIDDEN_GATEWAYS, ['email' => $email]), 'is_string');
    }

    /**
     * @param array<string, mixed> $variables
     * @return array<mixed> Empty after a failure.
     */
    private function ask(string $field, string $query, array $variables): array
    {
        try {
            return $this->client->request($field, $query, $variables);
        } catch (RequestFailed $failure) {
            Log::failure("$field failed, so the checkout went on without it: " . $failure->getMessage());
            return [];
        }
    }
}
