<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Outage;
use Goodfaith\Settings;

/** Tells administrators when the checkout is unguarded: in a notice, and under Tools > Site Health. */
final class Health
{
    private const TEST = 'goodfaith_checkout';

    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public function register(): void
    {
        add_action('admin_notices', [$this, 'showNotice']);
        add_filter('site_status_tests', [$this, 'addTest']);
    }

    public function showNotice(): void
    {
        if (!current_user_can('manage_options')) {
            return;
        }
        $outage = (new Outage(Outage::AT_CHECKOUT, $this->settings))->current();
        if ($outage === null) {
            return;
        }
        $details = sprintf(
            /* translators: 1 and 2: lengths of time, such as "5 minutes", 3: an error message */
            __('It began %1$s ago, and the last try was %2$s ago: %3$s', 'goodfaith'),
            human_time_diff($outage['since']),
            human_time_diff($outage['last']),
            $outage['cause']
        );
        printf(
            '<div class="notice notice-error"><p><strong>%s</strong></p><p>%s</p><p><a href="%s">%s</a></p></div>',
            esc_html__('Goodfaith is not answering, so orders go through unchecked.', 'goodfaith'),
            esc_html($details),
            esc_url(admin_url('site-health.php')),
            esc_html__('Try again in Site Health', 'goodfaith')
        );
    }

    /**
     * @param array<string, mixed> $tests
     * @return array<string, mixed>
     */
    public function addTest(array $tests): array
    {
        $tests['direct'][self::TEST] = ['label' => __('Goodfaith', 'goodfaith'), 'test' => [$this, 'runTest']];
        return $tests;
    }

    /** @return array<string, mixed> */
    public function runTest(): array
    {
        if ($this->settings->address === '' || $this->settings->checkoutKey === '') {
            $advice = __('Until it is, no order is checked before payment.', 'goodfaith');
            return self::result('recommended', __('Goodfaith is not connected', 'goodfaith'), $advice);
        }
        $problem = (new ConnectionTest($this->settings))->checkoutProblem();
        if ($problem === null) {
            $news = __('Each order is checked before payment.', 'goodfaith');
            return self::result('good', __('Goodfaith guards the checkout', 'goodfaith'), $news);
        }
        /* translators: %s: an error message */
        $warning = sprintf(__('Orders go through unchecked until it does. The failure: %s', 'goodfaith'), $problem);
        return self::result('critical', __('Goodfaith is not answering', 'goodfaith'), $warning);
    }

    /** @return array<string, mixed> */
    private static function result(string $status, string $label, string $description): array
    {
        return [
            'test' => self::TEST,
            'status' => $status,
            'label' => $label,
            'badge' => ['label' => __('Security', 'goodfaith'), 'color' => 'blue'],
            'description' => '<p>' . esc_html($description) . '</p>',
            'actions' => sprintf(
                '<p><a href="%s">%s</a></p>',
                esc_url(admin_url('admin.php?page=goodfaith')),
                esc_html__('Open the settings', 'goodfaith')
            ),
        ];
    }
}
