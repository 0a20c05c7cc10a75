<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Client;
use Goodfaith\Log;
use Goodfaith\RequestFailed;

/** Looks up the customers behind a page of orders. */
final class Scores
{
    public const QUERY = 'query ($ids: [ID!], $first: Int) { orders(filter: {ids: $ids}, first: $first) { nodes {
        id customer { id score segment scored blocked allowlisted signals { code points reason } } } } }';
    private const MAX_ORDERS_PER_REQUEST = 200;

    private Client $client;

    public function __construct(Client $client)
    {
        $this->client = $client;
    }

    /**
     * @param int[] $orderIds
     * @return array<int, Customer>|null By order id, without unknown orders. Null if Goodfaith did not answer.
     */
    public function forOrders(array $orderIds): ?array
    {
        $customers = [];
        try {
            foreach (array_chunk(array_map('strval', $orderIds), self::MAX_ORDERS_PER_REQUEST) as $ids) {
                $orders = $this->client->request('orders', self::QUERY, ['ids' => $ids, 'first' => count($ids)]);
                foreach ((array) ($orders['nodes'] ?? []) as $order) {
                    if (isset($order['id']) && is_array($order['customer'] ?? null)) {
                        $customers[(int) $order['id']] = new Customer($order['customer']);
                    }
                }
            }
        } catch (RequestFailed $failure) {
            Log::failure('Could not load scores: ' . $failure->getMessage());
            return null;
        }
        return $customers;
    }
}
