<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Client;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;
use Goodfaith\Staff\Person;
use WC_Order;

/** Carries out what a reviewer has chosen in an order's box, under their own name. */
final class Decisions
{
    public const ACTION = 'goodfaith_decide';

    private const MUTATIONS = [
        'release' => 'mutation ($id: ID!, $reason: String, $despite: Boolean) {
            done: releaseHold(id: $id, reason: $reason, despiteDispute: $despite) { status detail } }',
        'block' => 'mutation ($id: ID!, $reason: String, $also: [BlockKind!]) {
            done: blockCustomer(id: $id, reason: $reason, also: $also) { id } }',
        'allowlist' => 'mutation ($id: ID!, $reason: String) {
            done: allowlistCustomer(id: $id, reason: $reason) { id } }',
        'unblock' => 'mutation ($id: ID!) { done: unblockCustomer(id: $id) { id } }',
        'unlist' => 'mutation ($id: ID!) { done: removeFromAllowlist(id: $id) { id } }',
        'confirm' => 'mutation ($id: ID!) { done: confirmOrder(id: $id) { id } }',
    ];

    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public static function nonceAction(string $decision, string $subjectId): string
    {
        return "goodfaith_{$decision}_$subjectId";
    }

    public function register(): void
    {
        add_action('admin_post_' . self::ACTION, [$this, 'decide']);
    }

    public function decide(): void
    {
        $person = Person::current();
        if ($person === null || !$person->canDecide()) {
            wp_die(esc_html__('Your account may not decide in Goodfaith.', 'goodfaith'), '', ['response' => 403]);
        }
        $decision = self::posted('decision');
        check_admin_referer(self::nonceAction($decision, self::posted('subject')));
        $order = wc_get_order((int) self::posted('order'));
        if (!isset(self::MUTATIONS[$decision]) || !$order instanceof WC_Order) {
            wp_die(esc_html__('There is no such order or decision.', 'goodfaith'), '', ['response' => 400]);
        }
        try {
            $client = Client::forCurrentUser($this->settings);
            $done = $client->request('done', self::MUTATIONS[$decision], self::variables());
            Notice::leave(...self::outcome($decision, $done));
        } catch (RequestFailed $failure) {
            /* translators: %s: an error */
            $text = __('Goodfaith did not confirm that: %s. See in its box how things stand.', 'goodfaith');
            Notice::leave('error', sprintf($text, rtrim($failure->getMessage(), '.')));
        }
        wp_safe_redirect($order->get_edit_order_url());
        exit;
    }

    /** @return array<string, mixed> A mutation ignores those that it does not declare. */
    private static function variables(): array
    {
        return [
            'id' => self::posted('subject'),
            'reason' => trim(self::posted('reason')),
            'despite' => self::posted('despite_dispute') === '1',
            'also' => array_values(array_filter((array) ($_POST['also'] ?? []), 'is_string')),
        ];
    }

    /**
     * @param array<string, mixed> $done
     * @return array{string, string} The type of notice, and its text.
     */
    private static function outcome(string $decision, array $done): array
    {
        if ($decision === 'release') {
            $type = $done['status'] === 'RELEASED' ? 'success' : 'warning';
            return [$type, Words::hold($done['status']) . '. ' . $done['detail']];
        }
        $texts = [
            'block' => __('The customer is blocked. This order has not been changed.', 'goodfaith'),
            'allowlist' => __('The customer is allowlisted, and any holds of theirs are being released.', 'goodfaith'),
            'unblock' => __('The block is lifted.', 'goodfaith'),
            'unlist' => __('The customer is off the allowlist.', 'goodfaith'),
            'confirm' => __('The order now counts as that customer’s.', 'goodfaith'),
        ];
        return ['success', $texts[$decision]];
    }

    private static function posted(string $name): string
    {
        return is_string($_POST[$name] ?? null) ? wp_unslash($_POST[$name]) : '';
    }
}
