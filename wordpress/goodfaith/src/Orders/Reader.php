<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Client;
use Goodfaith\Log;
use Goodfaith\RequestFailed;

/** Asks Goodfaith about orders, and gives them as its schema has them. Null always means that it did not answer. */
final class Reader
{
    public const MAX_HELD_ORDERS = 2000;
    private const PAGE_SIZE = 200;

    private const STANDING = 'fragment standing on Customer {
        id score segment scored placeholder blocked allowlisted concerns { label } }';

    public const ROWS = 'query ($ids: [ID!], $first: Int) { orders(filter: {ids: $ids}, first: $first) { nodes {
        id partOf alerts { kind } hold { open status reason } customer { ...standing signals { points reason } }
    } } }' . self::STANDING;

    private const DETAILS = 'query ($id: ID!) { order(id: $id) {
        id partOf alerts { kind reason } claimedCustomer { id email }
        hold { id open status reason detail releaseEffect maybeDisputed decision { by } }
        returnForecast { learned probability reasons { reason } }
        returnAdvice { action label reasons }
        customer {
            ...standing explanation signals { points reason } concerns { reason }
            returnRisk { score tier drivers { points reason } }
            linkedAccounts { via customer { ...standing email } }
            blockableValues { kind common sharedWith { id } }
        }
    } }' . self::STANDING;

    private const HELD = 'query ($first: Int, $after: String) {
        holds(filter: {open: true}, first: $first, after: $after) {
            totalCount nodes { orderId } pageInfo { hasNextPage endCursor } } }';

    private Client $client;

    /** @var array<int, array<string, mixed>|null> The box and the advice share one request. */
    private array $details = [];

    public function __construct(Client $client)
    {
        $this->client = $client;
    }

    /**
     * @param int[] $orderIds
     * @return array<int, array<string, mixed>>|null By order id, without those that Goodfaith has not read.
     */
    public function rows(array $orderIds): ?array
    {
        $rows = [];
        foreach (array_chunk(array_map('strval', $orderIds), self::PAGE_SIZE) as $ids) {
            $page = $this->ask('orders', self::ROWS, ['ids' => $ids, 'first' => count($ids)]);
            if ($page === null) {
                return null;
            }
            $rows += array_column($page['nodes'], null, 'id');
        }
        return $rows;
    }

    /** @return array<string, mixed>|null Empty if Goodfaith has not read the order. */
    public function details(int $orderId): ?array
    {
        if (!array_key_exists($orderId, $this->details)) {
            $this->details[$orderId] = $this->ask('order', self::DETAILS, ['id' => (string) $orderId]);
        }
        return $this->details[$orderId];
    }

    public function heldCount(): ?int
    {
        return $this->ask('holds', self::HELD, ['first' => 1])['totalCount'] ?? null;
    }

    /** @return int[]|null The newest orders in the review queue. */
    public function heldIds(): ?array
    {
        $ids = [];
        $after = null;
        do {
            $page = $this->ask('holds', self::HELD, ['first' => self::PAGE_SIZE, 'after' => $after]);
            if ($page === null) {
                return null;
            }
            $ids = array_merge($ids, array_column($page['nodes'], 'orderId'));
            $after = $page['pageInfo']['endCursor'];
        } while ($page['pageInfo']['hasNextPage'] && count($ids) < self::MAX_HELD_ORDERS);
        return array_map('intval', $ids);
    }

    /**
     * @param array<string, mixed> $variables
     * @return array<string, mixed>|null
     */
    private function ask(string $field, string $query, array $variables): ?array
    {
        try {
            return $this->client->request($field, $query, $variables, $field === 'order');
        } catch (RequestFailed $failure) {
            Log::failure('Could not load scores: ' . $failure->getMessage());
            return null;
        }
    }
}
