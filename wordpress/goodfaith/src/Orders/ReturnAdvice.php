<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use WC_Order;

/** Puts Goodfaith's advice on a return beside the Refund button. */
final class ReturnAdvice
{
    private const TONES = ['REFUND_AT_ONCE' => 'good', 'INSPECT_FIRST' => 'warn', 'REVIEW' => 'bad'];

    private Reader $reader;

    public function __construct(Reader $reader)
    {
        $this->reader = $reader;
    }

    public function register(): void
    {
        add_action('woocommerce_order_item_add_action_buttons', [$this, 'render']);
    }

    /** @param mixed $shown */
    public function render($shown): void
    {
        if (!$shown instanceof WC_Order || $shown->get_type() !== 'shop_order' || !self::isRefundable($shown)) {
            return;
        }
        $order = $this->reader->details($shown->get_id());
        if (Standing::whyNone($order) !== null) {
            return;
        }
        $advice = $order['returnAdvice'];
        // The hook is inside a paragraph.
        printf('<span class="goodfaith-advice">%s ', esc_html__('If a return is asked for:', 'goodfaith'));
        Html::badge($advice['label'], self::TONES[$advice['action']] ?? 'plain');
        foreach ($advice['reasons'] as $reason) {
            printf('<span class="goodfaith-note">%s</span>', esc_html($reason));
        }
        echo '</span>';
    }

    /** WooCommerce shows its button on the same terms. */
    private static function isRefundable(WC_Order $order): bool
    {
        return $order->get_remaining_refund_amount() > 0 || $order->get_remaining_refund_items() > 0;
    }
}
