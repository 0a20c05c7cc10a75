<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use WC_Order;
use WP_Post;

/** Adds the score to the screen of one order. */
final class OrderBox
{
    private const MAX_SIGNALS = 6;

    private Scores $scores;
    private ScoreView $view;

    public function __construct(Scores $scores, ScoreView $view)
    {
        $this->scores = $scores;
        $this->view = $view;
    }

    public function register(): void
    {
        add_action('add_meta_boxes', [$this, 'add']);
    }

    public function add(): void
    {
        $screen = wc_get_page_screen_id('shop-order');
        add_meta_box('goodfaith', esc_html__('Goodfaith', 'goodfaith'), [$this, 'render'], $screen, 'side', 'high');
    }

    /** @param WC_Order|WP_Post $order An order under HPOS, a post otherwise. */
    public function render(object $order): void
    {
        $orderId = $order instanceof WP_Post ? $order->ID : $order->get_id();
        $this->view->render($this->scores->forOrders([$orderId]), $orderId, self::MAX_SIGNALS);
    }
}
