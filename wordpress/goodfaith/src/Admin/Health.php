<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Settings;

/** Tells administrators under Tools > Site Health whether the checkout is guarded. */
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
        add_filter('site_status_tests', [$this, 'addTest']);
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
