<?php

declare(strict_types=1);

namespace Goodfaith\Staff;

use Goodfaith\Pairing\Server;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;

/** Links to the console that sign the current user in. The token is fetched on the click, so no page holds one. */
final class Console
{
    private const ACTION = 'goodfaith_console';

    public static function register(): void
    {
        add_action('admin_post_' . self::ACTION, [self::class, 'open']);
        add_action('admin_menu', [self::class, 'addToMenu'], 61);
    }

    /**
     * With pasted keys, the link leads to the console's own sign-in.
     *
     * @param string $path Such as /holds. It may have a query.
     * @return string Not yet escaped.
     */
    public static function url(string $path): string
    {
        if (Server::paired() === null) {
            return self::address() . $path;
        }
        $query = ['action' => self::ACTION, 'path' => $path, '_wpnonce' => wp_create_nonce(self::ACTION)];
        return admin_url('admin-post.php?' . http_build_query($query, '', '&'));
    }

    public static function addToMenu(): void
    {
        if (Person::current() !== null && self::address() !== '') {
            $title = __('Goodfaith console', 'goodfaith');
            add_submenu_page('woocommerce', $title, $title, 'read', esc_url(self::url('/')));
        }
    }

    public static function open(): void
    {
        $person = Person::current();
        if ($person === null) {
            self::refuse(__('Your account has no role in Goodfaith.', 'goodfaith'), 403);
        }
        check_admin_referer(self::ACTION);
        $path = is_string($_GET['path'] ?? null) ? wp_unslash($_GET['path']) : '/';
        try {
            $link = self::signInLink($person, $path);
        } catch (RequestFailed $failure) {
            /* translators: %s: an error */
            self::refuse(sprintf(__('You could not be signed in: %s.', 'goodfaith'), $failure->getMessage()), 502);
        }
        wp_redirect($link); // Not wp_safe_redirect, because the console is on another host.
        exit;
    }

    /** @throws RequestFailed */
    private static function signInLink(Person $person, string $path): string
    {
        $server = Server::paired();
        if ($server === null) {
            throw new RequestFailed(__('the plugin is not paired', 'goodfaith'));
        }
        Sessions::sendPendingOrFail(); // A sign-out that came later would end the new session too.
        $link = $server->call('link', ['path' => $path], $person)['path'] ?? null;
        if (!is_string($link) || strpos($link, '/') !== 0) {
            throw new RequestFailed(__('the answer is not from a Goodfaith server', 'goodfaith'));
        }
        Sessions::noteSignIn($person);
        return self::address() . $link;
    }

    private static function address(): string
    {
        $settings = Settings::load();
        return $settings->consoleAddress ?: $settings->address;
    }

    private static function refuse(string $message, int $status): void
    {
        wp_die(esc_html($message), esc_html__('Goodfaith', 'goodfaith'), ['response' => $status, 'back_link' => true]);
    }
}
