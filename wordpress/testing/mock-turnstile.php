<?php

/**
 * Plugin Name: Goodfaith mock Turnstile
 * Description: Stands in for Cloudflare's widget and API, and takes each token once. Never use it in a live shop.
 */

declare(strict_types=1);

add_filter('pre_http_request', static function ($answer, array $request, string $url) {
    if (wp_parse_url($url, PHP_URL_HOST) !== 'challenges.cloudflare.com') {
        return $answer;
    }
    $token = (string) ($request['body']['response'] ?? '');
    $isFresh = $token !== '' && add_option('goodfaith_test_token_' . md5($token), 1, '', false);
    return ['response' => ['code' => 200, 'message' => ''], 'body' => wp_json_encode(['success' => $isFresh])];
}, 10, 3);

add_filter('script_loader_tag', static function (string $tag, string $handle): string {
    $widget = file_get_contents(__DIR__ . '/mock-turnstile.js');
    return $handle === 'cfturnstile' ? wp_get_inline_script_tag($widget) : $tag;
}, PHP_INT_MAX, 2);
