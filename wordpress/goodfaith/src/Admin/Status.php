<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Client;
use Goodfaith\Outage;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Sessions;

/** What staff need to know of Goodfaith's state. It is fetched for an admin page, and shared for half a minute. */
final class Status
{
    public const CACHE = 'goodfaith_status';
    private const CACHE_SECONDS = 30;

    private const FREEZE = '{ status { freeze { until } } }';
    private const ENFORCEMENT = '{ settings { checkout { enforce } } }';
    private const ATTACKS = '{ shopAttacks(first: 3) { active dismissedBy payments(first: 200) { id } } }';

    private const NOTHING_KNOWN = [
        'frozenUntil' => 0,
        'isEnforced' => true,
        'isUnderAttack' => false,
        'attackOrderIds' => [],
        'problem' => null,
    ];

    private Settings $settings;
    /** @var array<string, mixed>|null */
    private ?array $fields = null;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    /**
     * A checkout that fails or succeeds changes this at once, without waiting for the cache.
     *
     * @return array{since: int, cause: string}|null Null while the checkout is being checked.
     */
    public function outage(): ?array
    {
        $this->fields();
        return (new Outage(Outage::AT_CHECKOUT, $this->settings))->current();
    }

    /** The end of the panic freeze as a Unix time, or null if there is no freeze. */
    public function frozenUntil(): ?int
    {
        $until = $this->fields()['frozenUntil'];
        return $until > time() ? $until : null;
    }

    /** A freeze refuses nobody while enforcement is off. */
    public function isFreezeEnforced(): bool
    {
        return $this->fields()['isEnforced'];
    }

    public function isUnderAttack(): bool
    {
        return $this->fields()['isUnderAttack'];
    }

    /** Whether the order is among the payments of the latest three attacks. A false alarm has none. */
    public function wasPaidInAttack(int $orderId): bool
    {
        return in_array($orderId, $this->fields()['attackOrderIds'], true);
    }

    /** Why a freeze or an attack could not be read, or null if both were. */
    public function problem(): ?string
    {
        return $this->fields()['problem'];
    }

    /** @return array<string, mixed> */
    private function fields(): array
    {
        if ($this->fields !== null) {
            return $this->fields;
        }
        $connection = $this->settings->connectionHash();
        $cached = get_transient(self::CACHE);
        if (is_array($cached) && ($cached['connection'] ?? '') === $connection) {
            return $this->fields = $cached + self::NOTHING_KNOWN;
        }
        $this->fields = ['connection' => $connection] + $this->fetch() + self::NOTHING_KNOWN;
        set_transient(self::CACHE, $this->fields, self::CACHE_SECONDS);
        return $this->fields;
    }

    /** @return array<string, mixed> The fields that could be read. */
    private function fetch(): array
    {
        if ($this->settings->address === '' || !$this->checkoutAnswers()) {
            return [];
        }
        Sessions::sendPending(); // Some shops run WP-Cron seldom or never.
        if ($this->settings->viewerKey === '') {
            return [];
        }
        $client = Client::forScreens($this->settings);
        $fields = [];
        try {
            $fields += self::fetchFreeze($client);
            $fields += self::fetchAttacks($client);
        } catch (RequestFailed $failure) {
            // The first release of Goodfaith knows no attacks on the whole shop.
            $fields['problem'] = $failure->getCode() === RequestFailed::NOT_UNDERSTOOD ? null : $failure->getMessage();
        }
        return $fields;
    }

    /** Tries the checkout key, so that an outage begins and ends without waiting for a shopper. */
    private function checkoutAnswers(): bool
    {
        return $this->settings->checkoutKey === '' || (new ConnectionTest($this->settings))->checkoutProblem() === null;
    }

    /** @return array<string, mixed> */
    private static function fetchFreeze(Client $client): array
    {
        $until = $client->request('status', self::FREEZE)['freeze']['until'] ?? null;
        if (!is_string($until)) {
            return [];
        }
        $enforce = $client->request('settings', self::ENFORCEMENT)['checkout']['enforce'] ?? true;
        // PHP reads no more than microseconds.
        $seconds = (int) strtotime((string) preg_replace('/\.\d+/', '', $until));
        return ['frozenUntil' => $seconds, 'isEnforced' => $enforce !== false];
    }

    /** @return array<string, mixed> */
    private static function fetchAttacks(Client $client): array
    {
        $attacks = $client->request('shopAttacks', self::ATTACKS);
        $orderIds = [];
        foreach ($attacks as $attack) {
            if ($attack['dismissedBy'] === null) {
                $orderIds = array_merge($orderIds, array_column($attack['payments'], 'id'));
            }
        }
        return [
            'isUnderAttack' => in_array(true, array_column($attacks, 'active'), true),
            'attackOrderIds' => array_map('intval', $orderIds),
        ];
    }
}
