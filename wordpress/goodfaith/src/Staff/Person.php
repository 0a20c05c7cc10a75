<?php

declare(strict_types=1);

namespace Goodfaith\Staff;

use WP_User;

/** A user of WordPress's who has a role in Goodfaith. */
final class Person
{
    public const ADMIN = 'ADMIN';
    public const REVIEWER = 'REVIEWER';
    public const VIEWER = 'VIEWER';

    public int $id;
    public string $role;
    private WP_User $user;

    private function __construct(WP_User $user, string $role)
    {
        $this->id = $user->ID;
        $this->role = $role;
        $this->user = $user;
    }

    /** Null for a visitor, a customer and anybody else who is not of the shop's staff. */
    public static function current(): ?self
    {
        $user = wp_get_current_user();
        if (!$user->exists()) {
            return null;
        }
        $role = apply_filters('goodfaith_role', self::roleOf($user), $user);
        return in_array($role, [self::ADMIN, self::REVIEWER, self::VIEWER], true) ? new self($user, $role) : null;
    }

    public function canDecide(): bool
    {
        return $this->role !== self::VIEWER;
    }

    /** @return array<string, string> What tells Goodfaith for whom the staff key acts. */
    public function header(): array
    {
        $fields = [
            'id' => $this->id,
            'login' => $this->user->user_login,
            'name' => wp_specialchars_decode($this->user->display_name, ENT_QUOTES),
            'role' => $this->role,
        ];
        return ['Goodfaith-Person' => http_build_query($fields, '', '&')];
    }

    /** Marketplaces give edit_shop_orders to vendors, who must not see other people's customers. */
    private static function roleOf(WP_User $user): ?string
    {
        $managesShop = $user->has_cap('manage_woocommerce');
        $editsAllOrders = $user->has_cap('edit_others_shop_orders');
        if ($managesShop && $user->has_cap('manage_options')) {
            return self::ADMIN;
        }
        if ($managesShop && $editsAllOrders) {
            return self::REVIEWER;
        }
        return $managesShop || $editsAllOrders ? self::VIEWER : null;
    }
}
