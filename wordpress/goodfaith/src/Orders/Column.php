<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Admin\Status;
use Goodfaith\Checkout\RefusedOrders;
use Goodfaith\Holds\KeptHold;
use WC_Order;

/** Adds a hold, a concern or the score to the orders list, under HPOS and under posts storage. */
final class Column
{
    private const COLUMN = 'goodfaith';
    private const MAX_SIGNALS = 2;
    private const MAX_REASON_LENGTH = 120;

    private Reader $reader;
    private Status $status;

    /** @var int[] */
    private array $listedIds = [];
    /** @var array<int, array<string, mixed>>|null */
    private ?array $rows = null;
    private bool $isLoaded = false;

    public function __construct(Reader $reader, Status $status)
    {
        $this->reader = $reader;
        $this->status = $status;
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
            $this->rows = $this->reader->rows($this->listedIds);
            $this->isLoaded = true;
        }
        $order = $this->rows === null ? null : $this->rows[$orderId] ?? [];
        $isHeld = $order['hold']['open'] ?? false;
        $inShop = wc_get_order($orderId);
        if ($isHeld) {
            Html::badge(Words::hold($order['hold']['status']), 'hold', "/orders/$orderId");
        } elseif ($order === null && $inShop instanceof WC_Order && KeptHold::isHeld($inShop)) {
            Html::badge(Words::hold('HELD'), 'hold');
        }
        if (RefusedOrders::isHeldAfterPayment($inShop)) {
            Html::badge(__('Paid after a refusal', 'goodfaith'), 'bad');
        }
        $whyNone = Standing::whyNone($order);
        if ($whyNone !== null) {
            Html::note($whyNone);
            return;
        }
        Standing::render($order['customer'], $this->status->wasPaidInAttack($orderId));
        if (in_array('BLOCKED_VALUE', array_column($order['alerts'], 'kind'), true)) {
            Html::badge(__('Blocked detail', 'goodfaith'), 'bad');
        }
        if ($isHeld) {
            Html::note(self::shortened($order['hold']['reason']));
            return;
        }
        Html::points($order['customer']['signals'], self::MAX_SIGNALS);
    }

    private static function shortened(string $text): string
    {
        return mb_strlen($text) > self::MAX_REASON_LENGTH ? mb_substr($text, 0, self::MAX_REASON_LENGTH) . '…' : $text;
    }
}
