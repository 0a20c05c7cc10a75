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
    private const DECISION = 'allowed reason reference refusedCoupons withheldGateways
        challenge { algorithm challenge maxNumber salt signature }';

    // What the first release of Goodfaith takes and gives.
    private const BASIC_INPUT = ['email', 'accountEmail', 'signedIn', 'ip', 'userAgent', 'gateway'];
    private const BASIC_DECISION = 'allowed reason';

    private Client $client;

    public function __construct(Client $client)
    {
        $this->client = $client;
    }

    /**
     * Goodfaith counts each call as one attempt to pay, unless it is a preflight.
     *
     * @param array<string, mixed> $input
     */
    public function check(array $input): Decision
    {
        $decision = new Decision($this->send('checkCheckout', $input, self::DECISION));
        if ($decision->reason !== '' && $decision->challenge === null) {
            $outcome = $decision->allowed ? 'Would have refused' : 'Refused';
            Log::decision(trim("$outcome a checkout from {$input['ip']}: $decision->reason $decision->reference"));
        }
        return $decision;
    }

    /** @param array<string, mixed> $input */
    public function recordDecline(array $input): void
    {
        $this->send('recordDecline', $input, self::BASIC_DECISION);
    }

    /** @return string[] */
    public function hiddenGateways(?string $email): array
    {
        try {
            $ids = $this->client->request('hiddenGateways', self::HIDDEN_GATEWAYS, ['email' => $email]);
            return array_filter($ids, 'is_string');
        } catch (RequestFailed $failure) {
            return self::goOnWithout('hiddenGateways', $failure);
        }
    }

    /**
     * A request that is not understood is made again in its basic form, so that blocks and lockouts still hold.
     *
     * @param array<string, mixed> $input
     * @return array<mixed> Empty after a failure.
     */
    private function send(string $mutation, array $input, string $fields): array
    {
        try {
            return $this->mutate($mutation, $input, $fields);
        } catch (RequestFailed $failure) {
            // The basic form has no preflight, and would count the attempt twice.
            if ($failure->getCode() !== RequestFailed::NOT_UNDERSTOOD || !empty($input['preflight'])) {
                return self::goOnWithout($mutation, $failure);
            }
        }
        try {
            $basic = array_intersect_key($input, array_flip(self::BASIC_INPUT));
            return $this->mutate($mutation, $basic, self::BASIC_DECISION);
        } catch (RequestFailed $failure) {
            return self::goOnWithout($mutation, $failure);
        }
    }

    /**
     * @param array<string, mixed> $input
     * @return array<mixed>
     */
    private function mutate(string $mutation, array $input, string $fields): array
    {
        $query = "mutation (\$input: CheckoutInput!) { $mutation(input: \$input) { $fields } }";
        return $this->client->request($mutation, $query, ['input' => $input]);
    }

    /** @return array{} */
    private static function goOnWithout(string $field, RequestFailed $failure): array
    {
        Log::failure("$field failed, so the checkout went on without it: " . $failure->getMessage());
        return [];
    }
}
