<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

use Goodfaith\Admin\Status;
use Goodfaith\Pairing\Server;
use Goodfaith\Staff\Person;
use WC_Order;
use WP_Post;

/** Goodfaith's box on the screen of one order. */
final class Box
{
    private Reader $reader;
    private Status $status;

    public function __construct(Reader $reader, Status $status)
    {
        $this->reader = $reader;
        $this->status = $status;
    }

    public function register(): void
    {
        add_action('add_meta_boxes', [$this, 'add'], 40); // After WooCommerce's own, under posts storage.
    }

    public function add(): void
    {
        $screen = wc_get_page_screen_id('shop-order');
        add_meta_box('goodfaith', esc_html__('Goodfaith', 'goodfaith'), [$this, 'render'], $screen, 'side', 'high');
        self::moveUp($screen);
        if (get_current_screen()->id === $screen) {
            add_action('admin_notices', [Notice::class, 'renderWhatWasLeft']);
        }
    }

    /** @param WC_Order|WP_Post $shown An order under HPOS, a post otherwise. */
    public function render(object $shown): void
    {
        $orderId = $shown instanceof WP_Post ? $shown->ID : $shown->get_id();
        $order = $this->reader->details($orderId);
        $mayDecide = Person::current()->canDecide();
        $choices = $mayDecide && Server::paired() !== null ? new Choices($orderId) : null;

        if (isset($order['hold'])) {
            self::renderHold($order['hold'], $choices);
        }
        $whyNone = Standing::whyNone($order);
        if ($whyNone !== null) {
            Html::note($whyNone);
            return;
        }
        Evidence::render($order, $this->status->wasPaidInAttack($orderId));
        if ($choices !== null) {
            $choices->renderForCustomer($order);
        } elseif ($mayDecide) {
            Html::note(__('To release, block and allowlist from here, have the plugin paired.', 'goodfaith'));
        }
        echo '<p>';
        Html::link(__('Open this order in Goodfaith', 'goodfaith'), "/orders/$orderId");
        echo '</p>';
    }

    /** Puts the box under Order actions, so that a hold is in sight. A user's own arrangement still goes first. */
    private static function moveUp(string $screen): void
    {
        $boxes = $GLOBALS['wp_meta_boxes'][$screen]['side']['high'] ?? [];
        $first = array_intersect_key($boxes, ['woocommerce-order-actions' => true, 'goodfaith' => true]);
        $GLOBALS['wp_meta_boxes'][$screen]['side']['high'] = $first + $boxes;
    }

    /** @param array<string, mixed> $hold */
    private static function renderHold(array $hold, ?Choices $choices): void
    {
        if (!$hold['open']) {
            self::renderPastHold($hold);
            return;
        }
        echo '<div class="goodfaith-held">';
        Html::badge(Words::hold($hold['status']), 'hold');
        Html::paragraph($hold['reason']);
        Html::note($hold['detail']);
        if ($choices !== null && !in_array($hold['status'], ['RELEASING', 'CANCELLING'], true)) {
            $choices->renderRelease($hold);
        }
        echo '</div>';
    }

    /** @param array<string, mixed> $hold */
    private static function renderPastHold(array $hold): void
    {
        $outcome = Words::hold($hold['status']);
        Html::heading(__('Hold', 'goodfaith'));
        /* translators: 1: "Released" or "Cancelled", 2: a person */
        $decided = __('%1$s by %2$s', 'goodfaith');
        $wasDecided = isset($hold['decision']) && in_array($hold['status'], ['RELEASED', 'CANCELLED'], true);
        Html::paragraph($wasDecided ? sprintf($decided, $outcome, $hold['decision']['by']) : $outcome);
        Html::note($hold['detail']);
    }
}
