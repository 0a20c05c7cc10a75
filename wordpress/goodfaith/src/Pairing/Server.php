<?php

declare(strict_types=1);

namespace Goodfaith\Pairing;

use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Person;

/** Calls those of Goodfaith's routes that are for the plugin alone. */
final class Server
{
    private const TIMEOUT_SECONDS = 10;

    private string $address;
    private string $staffKey;

    public function __construct(string $address, string $staffKey = '')
    {
        $this->address = $address;
        $this->staffKey = $staffKey;
    }

    /** Null if the plugin is not paired. */
    public static function paired(): ?self
    {
        $key = StaffKey::load();
        return $key === null ? null : new self(Settings::load()->address, $key);
    }

    /**
     * @param array<string, mixed> $body
     * @return array<mixed>
     * @throws RequestFailed
     */
    public function call(string $route, array $body, ?Person $person): array
    {
        $headers = ['Content-Type' => 'application/json'] + ($person === null ? [] : $person->header());
        if ($this->staffKey !== '') {
            $headers['Authorization'] = "Bearer $this->staffKey";
        }
        $response = wp_remote_post("$this->address/wordpress/api/$route", [
            'headers' => $headers,
            'body' => wp_json_encode((object) $body),
            'timeout' => self::TIMEOUT_SECONDS,
            'redirection' => 0, // A redirect would carry the keys to another address.
            'limit_response_size' => 64 * KB_IN_BYTES,
        ]);
        if (is_wp_error($response)) {
            throw $this->unreachable($response->get_error_message());
        }
        $status = (int) wp_remote_retrieve_response_code($response);
        $answer = json_decode(wp_remote_retrieve_body($response), true);
        if ($status === 200 && is_array($answer)) {
            return $answer;
        }
        if (is_string($answer['message'] ?? null)) {
            throw new RequestFailed(sanitize_text_field(mb_substr($answer['message'], 0, 500)));
        }
        throw $this->unreachable("HTTP $status");
    }

    private function unreachable(string $cause): RequestFailed
    {
        /* translators: 1: an address, 2: an error */
        $message = __('Goodfaith did not answer at %1$s (%2$s)', 'goodfaith');
        return new RequestFailed(sanitize_text_field(sprintf($message, $this->address, $cause)));
    }
}
