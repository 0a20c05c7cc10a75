<?php

declare(strict_types=1);

namespace Goodfaith;

/** Sends GraphQL requests to Goodfaith with one key. */
final class Client
{
    private const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

    private Settings $settings;
    private string $key;
    private ?Outage $outage;

    /** Set when Goodfaith is found to be down, so that one page never waits out the timeout twice. */
    private ?RequestFailed $down = null;

    /** @param Outage|null $outage Where failures are kept for later requests. Without it, every page tries afresh. */
    public function __construct(Settings $settings, string $key, ?Outage $outage = null)
    {
        $this->settings = $settings;
        $this->key = $key;
        $this->outage = $outage;
    }

    /**
     * @param array<string, mixed> $variables
     * @return array<mixed> The value of $field in the answer's data.
     * @throws RequestFailed
     */
    public function request(string $field, string $query, array $variables = []): array
    {
        if ($this->down !== null) {
            throw $this->down;
        }
        if ($this->outage === null) {
            return $this->ask($field, $query, $variables);
        }
        if (!$this->outage->takeTurn()) {
            throw $this->failure('Goodfaith has not been answering, and is left alone for a moment');
        }
        $start = microtime(true);
        try {
            $value = $this->ask($field, $query, $variables);
        } catch (RequestFailed $failure) {
            if ($failure->getCode() !== RequestFailed::NOT_UNDERSTOOD) {
                $wasSlow = microtime(true) - $start > $this->settings->timeoutSeconds / 2;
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
    private function ask(string $field, string $query, array $variables): array
    {
        $answer = json_decode($this->post(['query' => $query, 'variables' => (object) $variables]), true);
        $code = $answer['errors'][0]['extensions']['code'] ?? null;
        if ($code === 'FORBIDDEN') {
            throw $this->failure('the key has the wrong role');
        }
        if (is_string($answer['errors'][0]['message'] ?? null)) {
            throw $this->failure($answer['errors'][0]['message'], $code === 'INVALID_INPUT');
        }
        if (!is_array($answer['data'][$field] ?? null)) {
            throw $this->failure('the answer is not from a Goodfaith server');
        }
        return $answer['data'][$field];
    }

    /** @param array<string, mixed> $body */
    private function post(array $body): string
    {
        // Not wp_safe_remote_post, because Goodfaith usually has a private address.
        $response = wp_remote_post($this->settings->address . '/graphql', [
            'headers' => ['Authorization' => 'Bearer ' . $this->key, 'Content-Type' => 'application/json'],
            'body' => wp_json_encode($body),
            'timeout' => $this->settings->timeoutSeconds,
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
