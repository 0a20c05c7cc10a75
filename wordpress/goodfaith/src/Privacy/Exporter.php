<?php

declare(strict_types=1);

namespace Goodfaith\Privacy;

use Goodfaith\Client;
use Goodfaith\RequestFailed;

/** Turns Goodfaith's export of a customer into WordPress's tables: a group for each kind of record. */
final class Exporter
{
    private const EXPORT = 'query ($id: ID!) { exportCustomer(id: $id) }';
    private const REFUSALS = 'query ($email: String) {
        refusals(filter: {search: $email}, first: 200) {
            nodes { reference at reason email name network gateway total currency coupons } } }';

    /**
     * @return array<string, mixed>
     * @throws RequestFailed
     */
    public static function export(Client $client, string $email): array
    {
        $items = [];
        foreach (array_filter(self::records($client, $email), 'is_array') as $group => $records) {
            foreach (wp_is_numeric_array($records) ? $records : [$records] as $index => $record) {
                $items[] = [
                    'group_id' => "goodfaith-$group",
                    /* translators: %s: a kind of record, such as "orders" */
                    'group_label' => sprintf(__('Goodfaith: %s', 'goodfaith'), self::spaced($group)),
                    'item_id' => "goodfaith-$group-$index",
                    'data' => self::rows($record, []),
                ];
            }
        }
        return ['data' => $items, 'done' => true];
    }

    /** @return array<string, mixed> */
    private static function records(Client $client, string $email): array
    {
        $id = Eraser::customerId($client, $email);
        if ($id !== null) {
            return $client->request('exportCustomer', self::EXPORT, ['id' => $id], true);
        }
        // Somebody who was only ever refused is no customer.
        return ['refusals' => $client->request('refusals', self::REFUSALS, ['email' => $email])['nodes']];
    }

    /**
     * @param mixed $value
     * @param string[] $path
     * @return array<array{name: string, value: string}> WordPress lets some markup through in a value.
     */
    private static function rows($value, array $path): array
    {
        if ($value === null || $value === '') {
            return [];
        }
        if (!is_array($value)) {
            $text = is_string($value) ? $value : (string) wp_json_encode($value);
            return [['name' => implode(' / ', $path) ?: __('value', 'goodfaith'), 'value' => esc_html($text)]];
        }
        $rows = [];
        foreach ($value as $key => $part) {
            $rows[] = self::rows($part, [...$path, is_int($key) ? (string) ($key + 1) : self::spaced($key)]);
        }
        return array_merge([], ...$rows);
    }

    /** "orderFacts" becomes "order facts". */
    private static function spaced(string $name): string
    {
        return strtolower((string) preg_replace('/(?<=[a-z])(?=[A-Z])/', ' ', $name));
    }
}
