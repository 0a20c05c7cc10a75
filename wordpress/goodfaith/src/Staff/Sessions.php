<?php

declare(strict_types=1);

namespace Goodfaith\Staff;

use Goodfaith\Log;
use Goodfaith\Pairing\Server;
use Goodfaith\RequestFailed;
use WP_User;

/** Ends a user's sessions in the console when they log out, get a new password or another role, or are removed. */
final class Sessions
{
    public const PENDING = 'goodfaith_pending_sign_outs';
    public const RETRY_HOOK = 'goodfaith_send_sign_outs';

    private const LENGTH = 12 * HOUR_IN_SECONDS;
    // Each passes the user's id first.
    private const HOOKS = ['wp_logout', 'remove_user_role', 'delete_user', 'wpmu_delete_user', 'remove_user_from_blog'];

    public static function register(): void
    {
        foreach (self::HOOKS as $hook) {
            add_action($hook, [self::class, 'end']);
        }
        add_action('wp_set_password', static fn ($password, $userId) => self::end($userId), 10, 2);
        add_action('profile_update', [self::class, 'endIfPasswordChanged'], 10, 2);
        add_action(self::RETRY_HOOK, [self::class, 'sendPending']);
    }

    /** Only those who have been noted cost a request, so a shopper's logging out never waits for Goodfaith. */
    public static function noteSignIn(Person $person): void
    {
        update_user_option($person->id, 'goodfaith_signed_in_at', time());
    }

    /** @param mixed $userId */
    public static function end($userId): void
    {
        $userId = (int) $userId;
        if ($userId === 0 || (int) get_user_option('goodfaith_signed_in_at', $userId) < time() - self::LENGTH) {
            return;
        }
        self::savePending([$userId => time()] + self::pending());
        delete_user_option($userId, 'goodfaith_signed_in_at');
        self::sendPending();
    }

    /**
     * Before WordPress 6.9, a password that is changed on a profile does not fire wp_set_password.
     *
     * @param mixed $userId
     * @param mixed $before
     */
    public static function endIfPasswordChanged($userId, $before = null): void
    {
        $after = get_userdata((int) $userId);
        if ($before instanceof WP_User && $after instanceof WP_User && $before->user_pass !== $after->user_pass) {
            self::end($userId);
        }
    }

    /** Sends the sign-outs that Goodfaith has not confirmed. After a failure, WP-Cron tries again in a minute. */
    public static function sendPending(): void
    {
        try {
            self::sendPendingOrFail();
        } catch (RequestFailed $failure) {
            Log::failure('Could not sign a user out of the console, and will try again: ' . $failure->getMessage());
        }
    }

    /** @throws RequestFailed */
    public static function sendPendingOrFail(): void
    {
        $pending = self::pending();
        if ($pending === []) {
            return;
        }
        // The retry is booked first, in case this request dies while it waits.
        if (!wp_next_scheduled(self::RETRY_HOOK)) {
            wp_schedule_single_event(time() + MINUTE_IN_SECONDS, self::RETRY_HOOK);
        }
        $server = Server::paired();
        foreach ($pending as $userId => $since) {
            // A sign-in link is good for a minute, so a session can begin that much later than it was noted.
            $mayBeSignedIn = $since >= time() - self::LENGTH - MINUTE_IN_SECONDS;
            if ($server !== null && $mayBeSignedIn) {
                $server->call('sign-out', ['userId' => $userId], null);
            }
            self::savePending(array_diff_key(self::pending(), [$userId => true]));
        }
    }

    /** @return array<int, int> The time of each sign-out that is still to be sent, by user id. */
    private static function pending(): array
    {
        return (array) get_option(self::PENDING, []);
    }

    /** @param array<int, int> $pending */
    private static function savePending(array $pending): void
    {
        if ($pending === []) {
            delete_option(self::PENDING);
            wp_clear_scheduled_hook(self::RETRY_HOOK);
        } else {
            update_option(self::PENDING, $pending, false);
        }
    }
}
