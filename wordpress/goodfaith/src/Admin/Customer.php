<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

/** What Goodfaith says about one customer. */
final class Customer
{
    public string $id;
    public int $score;
    public string $segment;
    public bool $scored;
    public bool $blocked;
    public bool $allowlisted;
    /** @var array<array{points: int, reason: string}> The weightiest first. */
    public array $signals = [];

    /** @param array<string, mixed> $fields */
    public function __construct(array $fields)
    {
        $this->id = (string) ($fields['id'] ?? '');
        $this->score = (int) ($fields['score'] ?? 0);
        $this->segment = (string) ($fields['segment'] ?? '');
        $this->scored = !empty($fields['scored']);
        $this->blocked = !empty($fields['blocked']);
        $this->allowlisted = !empty($fields['allowlisted']);
        foreach ((array) ($fields['signals'] ?? []) as $signal) {
            $this->signals[] = [
                'points' => (int) ($signal['points'] ?? 0),
                'reason' => (string) ($signal['reason'] ?? ''),
            ];
        }
        usort($this->signals, static fn (array $a, array $b): int => abs($b['points']) <=> abs($a['points']));
    }
}
