<?php

declare(strict_types=1);

namespace Goodfaith;

use Goodfaith\Pairing\StaffKey;
use Goodfaith\Staff\Person;

/** Sends GraphQL requests to Goodfaith with one key. */
final class Client
{
    private const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

    private Settings $settings;
    private string $key;
    private ?Outage $outage;
    private int $timeoutSeconds;
    private ?Person $person = null;

    /** Set when Goodfaith is found to be down, so that one page never waits out the timeout twice. */
    private ?RequestFailed $down = null;

    /** @param Outage|null $outage Where failures are kept for later requests. Without it, every page tries afresh. */
    public function __construct(Settings $settings, string $key, ?Outage $outage = null)
    {
        $this->settings = $settings;
        $this->key = $key;
        $this->outage = $outage;
        $this->timeoutSeconds = $settings->timeoutSeconds;
    }

    /** Reads for the admin's screens. Staff would rather wait a little than be told nothing. */
    public static function forScreens(Settings $settings): self
    {
        $client = new self($settings, $settings->viewerKey, new Outage(Outage::IN_ADMIN, $settings));
        $client->timeoutSeconds = Settings::MAX_TIMEOUT_SECONDS;
        return $client;
    }

    /**
     * Acts with the current user's role, and under their name in Goodfaith's records. It waits longer than a checkout
     * would, since a decision about a hold is carried out in the shop before the answer.
     *
     * @throws RequestFailed If the plugin is not paired, or the user has no role.
     */
    public static function forCurrentUser(Settings $settings, int $timeoutSeconds = 20): self
    {
        $client = new self($settings, StaffKey::load() ?? '');
        $client->person = Person::current();
        $client->timeoutSeconds = $timeoutSeconds;
        if ($client->key === '') {
            throw new RequestFailed(__('the plugin is not paired', 'goodfaith'));
        }
        if ($client->person === null) {
            throw new RequestFailed(__('your account has no role in Goodfaith', 'goodfaith'));
        }
        return $client;
    }

    /**
     * @param array<string, mixed> $variables
     * @param bool $mayBeNull Whether the field is one that can find nothing, which gives an empty array.
     * @return array<mixed> The value of $field in the answer's data.
     * @throws RequestFailed
     */
    public function request(string $field, string $query, array $variables = [], bool $mayBeNull = false): array
    {
        if ($this->down !== null) {
            throw $this->down;
        }
        if ($this->outage === null) {
            return $this->ask($field, $query, $variables, $mayBeNull);
        }
        if (!$this->outage->takeTurn()) {
            throw $this->failure('Goodfaith has not been answering, and is left alone for a moment');
        }
        $start = microtime(true);
        try {
            $value = $this->ask($field, $query, $variables, $mayBeNull);
        } catch (RequestFailed $failure) {
            if ($failure->getCode() === RequestFailed::NOT_UNDERSTOOD) {
                // The server has answered, so the caller's second try with fewer fields must not be paused.
                $this->outage->end();
            } else {
                $wasSlow = microtime(true) - $start > $this->timeoutSeconds / 2;
                $this->outage->note($failure->getMessage(), $wasSlow);
            }
            throw $failure;
        }
        $this->outage->end();
        return $value;
    }

    /**
     * @param array<string, mixed> $variables
     * @return array<mixed>
     */
    private function ask(string $field, string $query, array $variables, bool $mayBeNull): array
    {
        $answer = json_decode($this->post(['query' => $query, 'variables' => (object) $variables]), true);
        $code = $answer['errors'][0]['extensions']['code'] ?? null;
        if ($code === 'FORBIDDEN') {
            throw $this->failure($this->person === null ? 'the key has the wrong role' : 'your role forbids this');
        }
        if (is_string($answer['errors'][0]['message'] ?? null)) {
            throw $this->failure($answer['errors'][0]['message'], $code === 'INVALID_INPUT');
        }
        if ($mayBeNull && ($answer['data'] ?? null) === [$field => null]) {
            return [];
        }
        if (!is_array($answer['data'][$field] ?? null)) {
            throw $this->failure('the answer is not from a Goodfaith server');
        }
        return $answer['data'][$field];
    }

    /** @param array<string, mixed> $body */
    private function post(array $body): string
    {
        $headers = ['Authorization' => 'Bearer ' . $this->key, 'Content-Type' => 'application/json'];
        // Not wp_safe_remote_post, because Goodfaith usually has a private address.
        $response = wp_remote_post($this->settings->address . '/graphql', [
            'headers' => $headers + ($this->person === null ? [] : $this->person->header()),
            'body' => wp_json_encode($body),
            'timeout' => $this->timeoutSeconds,
            'redirection' => 0, // A redirect would carry the key to another address.
            'limit_response_size' => self::MAX_RESPONSE_BYTES,
        ]);
        if (is_wp_error($response)) {
            $this->down = $this->failure($response->get_error_message());
            throw $this->down;
        }
        $status = (int) wp_remote_retrieve_response_code($response);
        if ($status === 200) {
            return wp_remote_retrieve_body($response);
        }
        $failure = $this->failure($status === 401 ? 'the key was not accepted' : "HTTP $status", $status === 413);
        if ($status >= 500) {
            $this->down = $failure;
        }
        throw $failure;
    }

    private function failure(string $message, bool $notUnderstood = false): RequestFailed
    {
        $withoutKey = str_replace($this->key, '[key]', $message);
        $code = $notUnderstood ? RequestFailed::NOT_UNDERSTOOD : 0;
        return new RequestFailed(sanitize_text_field(mb_substr($withoutKey, 0, 300)), $code);
    }
}
