<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

use PHPUnit\Framework\Assert;
use WP_Error;

/** Stands in for Goodfaith. It gives the queued responses in order, and fails the test on any further request. */
final class FakeServer
{
    /** The options of each wp_remote_post(), with the address, and with the body decoded. */
    public $requests = [];
    public $responses = [];

    public function willRespond($status, $body = '', $seconds = 0)
    {
        $response = ['response' => ['code' => $status], 'body' => is_string($body) ? $body : json_encode($body)];
        $this->responses[] = [$response, $seconds];
    }

    public function willReturn($field, $value)
    {
        $this->willRespond(200, ['data' => [$field => $value]]);
    }

    public function willReject($code, $message = 'Not possible')
    {
        $this->willRespond(200, ['errors' => [['message' => $message, 'extensions' => ['code' => $code]]]]);
    }

    public function willAllow($decision = [])
    {
        $this->willReturn('checkCheckout', $decision + ['allowed' => true]);
    }

    public function willRefuse($decision = [])
    {
        $this->willReturn('checkCheckout', $decision + ['allowed' => false, 'reason' => 'BLOCKED']);
    }

    public function willRecordDecline()
    {
        $this->willReturn('recordDecline', ['allowed' => true]);
    }

    /** The connection fails after that many seconds on the site's clock. */
    public function willFailAfter($seconds, $message = 'No connection')
    {
        $this->responses[] = [new WP_Error('http_request_failed', $message), $seconds];
    }

    public function receive($address, $options)
    {
        if ($this->responses === []) {
            Assert::fail("Unexpected request to $address: {$options['body']}");
        }
        $this->requests[] = ['address' => $address, 'body' => json_decode($options['body'], true)] + $options;
        [$response, $seconds] = array_shift($this->responses);
        site()->now += $seconds;
        return $response;
    }

    /** The variables of each GraphQL request so far. */
    public function variables()
    {
        return array_column(array_column($this->requests, 'body'), 'variables');
    }

    /** The input of each call of a mutation, such as checkCheckout. */
    public function inputs($mutation)
    {
        $calls = array_filter(
            array_column($this->requests, 'body'),
            fn ($body) => strpos($body['query'], "$mutation(") !== false
        );
        return array_column(array_column($calls, 'variables'), 'input');
    }
}
