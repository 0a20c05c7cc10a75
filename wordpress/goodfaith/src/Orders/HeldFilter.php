<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Holds\KeptHold;
use WP_Query;

/**
 * Adds a view to the orders list with Goodfaith's review queue. "On hold" also has bank transfers and the like.
 *
 * While Goodfaith is not answering, the view lists the orders that are on hold under Goodfaith's mark.
 */
final class HeldFilter
{
    private const PARAMETER = 'goodfaith_held';

    private Reader $reader;

    public function __construct(Reader $reader)
    {
        $this->reader = $reader;
    }

    public function register(): void
    {
        add_filter('views_woocommerce_page_wc-orders', [$this, 'addView']);
        add_filter('views_edit-shop_order', [$this, 'addView']);
        if (!self::isOn()) {
            return;
        }
        add_filter('woocommerce_shop_order_list_table_request', [$this, 'countAfresh']);
        add_filter('woocommerce_shop_order_list_table_prepare_items_query_args', [$this, 'narrowHpos']);
        add_action('woocommerce_order_list_table_restrict_manage_orders', [$this, 'keepInForm']);

        add_action('pre_get_posts', [$this, 'narrowPosts']);
        add_action('restrict_manage_posts', [$this, 'keepInForm']);
    }

    /**
     * @param array<string, string> $views
     * @return array<string, string>
     */
    public function addView(array $views): array
    {
        $count = $this->reader->heldCount();
        if ($count === 0 && !self::isOn()) {
            return $views;
        }
        if (self::isOn()) {
            $views = str_replace(['class="current"', 'aria-current="page"'], '', $views);
            self::explainGaps($count);
        }
        $isHpos = $GLOBALS['pagenow'] === 'admin.php';
        $list = admin_url($isHpos ? 'admin.php?page=wc-orders' : 'edit.php?post_type=shop_order');
        $views[self::PARAMETER] = sprintf(
            '<a href="%s"%s>%s <span class="count">(%s)</span></a>',
            esc_url(add_query_arg(self::PARAMETER, '1', $list)),
            self::isOn() ? ' class="current" aria-current="page"' : '',
            esc_html__('Held by Goodfaith', 'goodfaith'),
            esc_html(number_format_i18n($count ?? count(KeptHold::heldIds(Reader::MAX_HELD_ORDERS))))
        );
        return $views;
    }

    /**
     * Unless a filter of its own is set, the HPOS table takes its total from a cache of all orders.
     *
     * @param array<string, mixed> $request
     * @return array<string, mixed>
     */
    public function countAfresh(array $request): array
    {
        return ['search-filter' => ($request['search-filter'] ?? '') ?: 'all'] + $request;
    }

    /**
     * @param array<string, mixed> $arguments
     * @return array<string, mixed>
     */
    public function narrowHpos(array $arguments): array
    {
        return ['post__in' => $this->heldAmong($arguments['post__in'] ?? [])] + $arguments;
    }

    public function narrowPosts(WP_Query $query): void
    {
        if ($query->is_main_query() && $query->get('post_type') === 'shop_order') {
            $query->set('post__in', $this->heldAmong($query->get('post__in') ?: []));
        }
    }

    public function keepInForm(): void
    {
        printf('<input type="hidden" name="%s" value="1">', esc_attr(self::PARAMETER));
    }

    /**
     * @param int[] $found What a search has found, if there was one.
     * @return int[] Never empty, which would mean every order.
     */
    private function heldAmong(array $found): array
    {
        $held = $this->reader->heldIds() ?? KeptHold::heldIds(Reader::MAX_HELD_ORDERS);
        return array_values($found === [] ? $held : array_intersect($held, $found)) ?: [PHP_INT_MAX];
    }

    private static function explainGaps(?int $count): void
    {
        if ($count === null) {
            $text = __('Goodfaith is not answering, so only the orders that it put on hold are listed.', 'goodfaith');
            Notice::render('warning', $text);
        } elseif ($count > Reader::MAX_HELD_ORDERS) {
            /* translators: %s: a number */
            $text = __('Only the newest %s held orders are listed. Goodfaith’s console has them all.', 'goodfaith');
            Notice::render('warning', sprintf($text, number_format_i18n(Reader::MAX_HELD_ORDERS)));
        }
    }

    private static function isOn(): bool
    {
        return !empty($_GET[self::PARAMETER]);
    }
}
