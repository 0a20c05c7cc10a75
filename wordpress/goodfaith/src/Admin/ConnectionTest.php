<?php

declare(strict_types=1);

namespace Goodfaith\Admin;

use Goodfaith\Checkout\Api;
use Goodfaith\Client;
use Goodfaith\Orders\Reader;
use Goodfaith\Outage;
use Goodfaith\RequestFailed;
use Goodfaith\Settings;

/** Tries each saved key with a query that counts nothing. */
final class ConnectionTest
{
    private Settings $settings;

    public function __construct(Settings $settings)
    {
        $this->settings = $settings;
    }

    public function render(): void
    {
        self::notice(__('Checkout key', 'goodfaith'), $this->checkoutProblem());

        $viewer = $this->problem($this->settings->viewerKey, 'orders', Reader::ROWS, ['ids' => ['1'], 'first' => 1]);
        self::notice(__('Viewer key', 'goodfaith'), $viewer);
    }

    /** An answer also ends an outage and any pause at once. A failure is kept for the notice, and starts no pause. */
    public function checkoutProblem(): ?string
    {
        $problem = $this->problem($this->settings->checkoutKey, 'hiddenGateways', Api::HIDDEN_GATEWAYS, []);
        $outage = new Outage(Outage::AT_CHECKOUT, $this->settings);
        if ($problem === null) {
            $outage->end();
            (new Outage(Outage::IN_ADMIN, $this->settings))->end();
        } elseif ($this->settings->address !== '' && $this->settings->checkoutKey !== '') {
            $outage->noteWithoutPause($problem);
        }
        return $problem;
    }

    /** @param array<string, mixed> $variables */
    private function problem(string $key, string $field, string $query, array $variables): ?string
    {
        if ($this->settings->address === '' || $key === '') {
            return __('save an address and this key first', 'goodfaith');
        }
        try {
            (new Client($this->settings, $key))->request($field, $query, $variables);
            return null;
        } catch (RequestFailed $failure) {
            return $failure->getMessage();
        }
    }

    private static function notice(string $label, ?string $problem): void
    {
        printf(
            '<div class="notice notice-%s"><p>%s: %s</p></div>',
            $problem === null ? 'success' : 'error',
            esc_html($label),
            esc_html($problem ?? __('connected', 'goodfaith'))
        );
    }
}
