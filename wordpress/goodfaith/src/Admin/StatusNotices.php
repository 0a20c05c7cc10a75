<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Staff\Console;
use Goodfaith\Staff\Person;

/** Tells everyone who manages orders of an outage, a freeze or a card-testing attack, on every admin page. */
final class StatusNotices
{
    private Status $status;

    public function __construct(Status $status)
    {
        $this->status = $status;
    }

    public function register(): void
    {
        add_action('admin_notices', [$this, 'render']);
    }

    public function render(): void
    {
        if (!current_user_can('edit_shop_orders') && !self::isAdministrator() && Person::current() === null) {
            return;
        }
        $outage = $this->status->outage();
        if ($outage !== null) {
            self::renderOutage($outage);
            return;
        }
        $this->renderFreeze();
        $this->renderAttack();
        $this->renderProblem();
    }

    /** @param array{since: int, cause: string} $outage */
    private static function renderOutage(array $outage): void
    {
        $headline = __('Goodfaith is not answering, so orders go through unchecked.', 'goodfaith');
        /* translators: %s: a length of time, such as "5 minutes" */
        $since = sprintf(__('This was first noticed %s ago.', 'goodfaith'), human_time_diff($outage['since']));
        if (!self::isAdministrator()) {
            self::renderNotice('error', $headline, $since . ' ' . __('Tell your administrator.', 'goodfaith'));
            return;
        }
        $link = [admin_url('site-health.php'), __('Try again in Site Health', 'goodfaith')];
        self::renderNotice('error', $headline, $since . ' ' . self::cause($outage['cause']), $link);
    }

    private function renderFreeze(): void
    {
        $until = $this->status->frozenUntil();
        if ($until === null) {
            return;
        }
        $headline = $this->status->isFreezeEnforced()
            ? __('The checkout is frozen in Goodfaith, so shoppers cannot pay.', 'goodfaith')
            : __('The checkout is frozen in Goodfaith, but shoppers can pay because enforcement is off.', 'goodfaith');
        /* translators: %s: a length of time, such as "5 minutes" */
        $end = sprintf(__('The freeze ends in %s.', 'goodfaith'), human_time_diff($until));
        self::renderNotice('error', $headline, $end, self::consoleLink());
    }

    private function renderAttack(): void
    {
        if ($this->status->isUnderAttack()) {
            $headline = __('Goodfaith has detected a card-testing attack on this shop.', 'goodfaith');
            $advice = __('Orders from new shoppers may use stolen cards. Check them before you ship.', 'goodfaith');
            self::renderNotice('warning', $headline, $advice, self::consoleLink());
        }
    }

    private function renderProblem(): void
    {
        $problem = $this->status->problem();
        if ($problem !== null) {
            $headline = __('Goodfaith’s status could not be read, so an attack or a freeze may not show.', 'goodfaith');
            $advice = self::isAdministrator() ? self::cause($problem) : __('Tell your administrator.', 'goodfaith');
            self::renderNotice('warning', $headline, $advice);
        }
    }

    /** An error can name the server's private address, so only administrators see it. */
    private static function cause(string $error): string
    {
        /* translators: %s: an error message */
        return sprintf(__('The last error: %s', 'goodfaith'), $error);
    }

    private static function isAdministrator(): bool
    {
        return current_user_can('manage_options');
    }

    /** @return string[] */
    private static function consoleLink(): array
    {
        return Person::current() === null ? [] : [Console::url('/card-testing'), __('Open in Goodfaith', 'goodfaith')];
    }

    /** @param string[] $link The address and the text, or nothing. */
    private static function renderNotice(string $type, string $headline, string $text, array $link = []): void
    {
        printf(
            '<div class="notice notice-%s"><p><strong>%s</strong></p><p>%s</p>%s</div>',
            esc_attr($type),
            esc_html($headline),
            esc_html($text),
            $link === [] ? '' : sprintf('<p><a href="%s">%s</a></p>', esc_url($link[0]), esc_html($link[1]))
        );
    }
}
