<?php

declare(strict_types=1);

namespace Goodfaith\Staff;

use Goodfaith\Log;
use Goodfaith\Pairing\Server;
use Goodfaith\RequestFailed;

/** Ends a user's sessions in the console when they log out, get a new password or another role, or are removed. */
final class Sessions
{
    private const LENGTH = 12 * HOUR_IN_SECONDS;
    // Each passes the user's id first.
    private const HOOKS = ['wp_logout', 'remove_user_role', 'delete_user', 'wpmu_delete_user', 'remove_user_from_blog'];

    public static function register(): void
    {
        foreach (self::HOOKS as $hook) {
            add_action($hook, [self::class, 'end']);
        }
        add_action('wp_set_password', static fn ($password, $userId) => self::end($userId), 10, 2);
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
        $server = Server::paired();
        try {
            if ($server !== null) {
                $server->call('sign-out', ['userId' => $userId], null);
            }
            delete_user_option($userId, 'goodfaith_signed_in_at');
        } catch (RequestFailed $failure) {
            Log::failure("Could not sign user $userId out of the console: " . $failure->getMessage());
        }
    }
}
