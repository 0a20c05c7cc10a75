<?php

declare(strict_types=1);

namespace Goodfaith;

/** Remembers across requests that Goodfaith is failing, so that shoppers do not each wait for one that hangs. */
final class Outage
{
    // The checkout and the admin's screens have one each: a slow list of orders must not leave the checkout unguarded.
    public const AT_CHECKOUT = 'goodfaith_checkout_outage';
    public const IN_ADMIN = 'goodfaith_admin_outage';

    /** The pause after each timeout in a row. Sales are unguarded meanwhile, so it starts short. */
    private const PAUSE_SECONDS = [5, 15, 30, 60];

    private string $option;
    private string $connection;

    public function __construct(string $option, Settings $settings)
    {
        $this->option = $option;
        $this->connection = $settings->connectionHash();
    }

    /** @return array{since: int, cause: string, timeouts: int, pausedUntil: int}|null */
    public function current(): ?array
    {
        $record = get_option($this->option);
        return is_array($record) && ($record['connection'] ?? '') === $this->connection ? $record : null;
    }

    /** False during a pause. After it, one request finds out whether Goodfaith is back, and the others go on. */
    public function takeTurn(): bool
    {
        $record = $this->current();
        if ($record === null || $record['timeouts'] === 0) {
            return true;
        }
        if (time() < $record['pausedUntil']) {
            return false;
        }
        $this->save(['pausedUntil' => time() + Settings::MAX_TIMEOUT_SECONDS + 1] + $record);
        return true;
    }

    /** A quick failure costs a shopper nothing, and so starts no pause. */
    public function note(string $cause, bool $wasSlow): void
    {
        $record = $this->current() ?? ['since' => time(), 'timeouts' => 0];
        $timeouts = $wasSlow ? min($record['timeouts'] + 1, count(self::PAUSE_SECONDS)) : 0;
        $this->save([
            'since' => $record['since'],
            'cause' => $cause,
            'timeouts' => $timeouts,
            'pausedUntil' => $wasSlow ? time() + self::PAUSE_SECONDS[$timeouts - 1] : 0,
        ]);
    }

    /** Records a failure that no shopper has waited for, and leaves the pauses as they are. */
    public function noteWithoutPause(string $cause): void
    {
        $record = $this->current() ?? ['since' => time(), 'timeouts' => 0, 'pausedUntil' => 0];
        $this->save(['cause' => $cause] + $record);
    }

    public function end(): void
    {
        if (get_option($this->option) !== false) {
            delete_option($this->option);
        }
    }

    /** @param array<string, int|string> $record */
    private function save(array $record): void
    {
        update_option($this->option, ['connection' => $this->connection] + $record, false);
    }
}
