<?php

declare(strict_types=1);

namespace Goodfaith;

/** Sends GraphQL requests to Goodfaith with one key. */
final class Client
{
    private const MAX_RESPONSE_BYTES = 4 * 1024 * 1024;

    private Settings $settings;
    private string $key;

    /** Set by the first outage, so that one page never waits out the timeout twice. */
    private ?RequestFailed $outage = null;

    public function __construct(Settings $settings, string $key)
    {
        $this->settings = $settings;
        $this->key = $key;
    }

    /**
     * @param array<string, mixed> $variables
     * @return array<mixed> The value of $field in the answer's data.
     * @throws RequestFailed
     */
    public function request(string $field, string $query, array $variables = []): array
    {
        $answer = json_decode($this->post(['query' => $query, 'variables' => (object) $variables]), true);
        if (($answer['errors'][0]['extensions']['code'] ?? null) === 'FORBIDDEN') {
            throw $this->failure('the key has the wrong role');
        }
        if (is_string($answer['errors'][0]['message'] ?? null)) {
            throw $this->failure($answer['errors'][0]['message']);
        }
        if (!is_array($answer['data'][$field] ?? null)) {
            throw $this->failure('the answer is not from a Goodfaith server');
        }
        return $answer['data'][$field];
    }

    /** @param array<string, mixed> $body */
    private function post(array $body): string
    {
        if ($this->outage !== null) {
            throw $this->outage;
        }
        // Not wp_safe_remote_post, because Goodfaith usually has a private address.
        $response = wp_remote_post($this->settings->address . '/graphql', [
            'headers' => ['Authorization' => 'Bearer ' . $this->key, 'Content-Type' => 'application/json'],
            'body' => wp_json_encode($body),
            'timeout' => $this->settings->timeoutSeconds,
            'redirection' => 0, // A redirect would carry the key to another address.
            'limit_response_size' => self::MAX_RESPONSE_BYTES,
        ]);
        if (is_wp_error($response)) {
            $this->outage = $this->failure($response->get_error_message());
            throw $this->outage;
        }
        $status = (int) wp_remote_retrieve_response_code($response);
        if ($status === 200) {
            return wp_remote_retrieve_body($response);
        }
        $failure = $this->failure($status === 401 ? 'the key was not accepted' : "HTTP $status");
        if ($status >= 500) {
            $this->outage = $failure;
        }
        throw $failure;
    }

    private function failure(string $message): RequestFailed
    {
        $withoutKey = str_replace($this->key, '[key]', $message);
        return new RequestFailed(sanitize_text_field(mb_substr($withoutKey, 0, 300)));
    }
}
