<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use WC_Order;

/** Adds the score to the orders list, under HPOS and under posts storage. */
final class OrdersColumn
{
    private const COLUMN = 'goodfaith';
    private const MAX_SIGNALS = 2;

    private Scores $scores;
    private ScoreView $view;

    /** @var int[] */
    private array $listedIds = [];
    /** @var array<int, Customer>|null */
    private ?array $customers = null;
    private bool $isLoaded = false;

    public function __construct(Scores $scores, ScoreView $view)
    {
        $this->scores = $scores;
        $this->view = $view;
    }

    public function register(): void
    {
        add_filter('woocommerce_shop_order_list_table_columns', [$this, 'addColumn']);
        add_filter('woocommerce_shop_order_list_table_prepare_items_query_args', [$this, 'watchListQuery']);
        add_action('woocommerce_shop_order_list_table_custom_column', [$this, 'renderHposCell'], 10, 2);

        add_filter('manage_edit-shop_order_columns', [$this, 'addColumn'], 20);
        add_action('manage_shop_order_posts_custom_column', [$this, 'renderPostCell'], 10, 2);
    }

    public function addColumn(array $columns): array
    {
        $statusIndex = array_search('order_status', array_keys($columns), true);
        $position = $statusIndex === false ? count($columns) : $statusIndex + 1;
        return array_slice($columns, 0, $position) + [self::COLUMN => esc_html__('Trust', 'goodfaith')] + $columns;
    }

    /** The HPOS table does not show its rows to plugins, so they are taken from its query's result. */
    public function watchListQuery($arguments)
    {
        add_filter('woocommerce_order_query', [$this, 'noteListedOrders'], PHP_INT_MAX);
        return $arguments;
    }

    public function noteListedOrders($result)
    {
        if (is_object($result) && isset($result->orders)) {
            remove_filter('woocommerce_order_query', [$this, 'noteListedOrders'], PHP_INT_MAX);
            $this->listedIds = array_map(
                static fn ($order): int => is_object($order) ? $order->get_id() : (int) $order,
                $result->orders
            );
        }
        return $result;
    }

    public function renderHposCell($column, WC_Order $order): void
    {
        if ($column === self::COLUMN) {
            $this->render($order->get_id());
        }
    }

    public function renderPostCell($column, $postId): void
    {
        if ($column === self::COLUMN) {
            $this->listedIds = $this->listedIds ?: wp_list_pluck($GLOBALS['wp_query']->posts, 'ID');
            $this->render((int) $postId);
        }
    }

    private function render(int $orderId): void
    {
        if (!$this->isLoaded) {
            $this->customers = $this->scores->forOrders($this->listedIds);
            $this->isLoaded = true;
        }
        $this->view->render($this->customers, $orderId, self::MAX_SIGNALS);
    }
}
