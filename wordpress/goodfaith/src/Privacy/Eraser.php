<?php

declare(strict_types=1);

namespace Goodfaith\Privacy;

use Goodfaith\Client;
use Goodfaith\RequestFailed;

/** Erases a customer in Goodfaith, and says what stays. */
final class Eraser
{
    private const CUSTOMER = 'query ($email: String) { customer(email: $email) { id } }';
    private const ERASE = 'mutation ($id: ID!) { eraseCustomer(id: $id) { blockKept } }';
    private const REFUSALS = 'query ($email: String) { refusals(filter: {search: $email}, first: 1) { totalCount } }';

    /** @throws RequestFailed */
    public static function customerId(Client $client, string $email): ?string
    {
        return $client->request('customer', self::CUSTOMER, ['email' => $email], true)['id'] ?? null;
    }

    /**
     * @return array<string, mixed>
     * @throws RequestFailed
     */
    public static function erase(Client $client, string $email): array
    {
        $id = self::customerId($client, $email);
        $kept = [];
        if ($id !== null) {
            $erasure = $client->request('eraseCustomer', self::ERASE, ['id' => $id]);
            if ($erasure['blockKept']) {
                $kept[] = esc_html__('Goodfaith keeps this customer’s block, under hashes alone.', 'goodfaith');
            }
        } elseif ($client->request('refusals', self::REFUSALS, ['email' => $email])['totalCount'] > 0) {
            $kept[] = esc_html__('Goodfaith keeps this email’s refused checkouts until they expire.', 'goodfaith');
        }
        return ['items_removed' => $id !== null, 'items_retained' => $kept !== [], 'messages' => $kept, 'done' => true];
    }
}
