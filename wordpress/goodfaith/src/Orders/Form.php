<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/**
 * The form of one decision. The box stands inside WooCommerce's own form, and forms cannot nest, so this one is
 * printed in the footer and its controls point to it.
 */
final class Form
{
    private string $id;

    /** @param string $subjectId The hold, customer or order that is decided on. */
    public function __construct(string $decision, int $orderId, string $subjectId)
    {
        $this->id = "goodfaith-$decision";
        $fields = [
            'action' => Decisions::ACTION,
            'decision' => $decision,
            'order' => (string) $orderId,
            'subject' => $subjectId,
            '_wpnonce' => wp_create_nonce(Decisions::nonceAction($decision, $subjectId)),
        ];
        add_action('admin_footer', fn () => $this->renderItself($fields));
    }

    public function renderReason(): void
    {
        printf(
            '<p><label>%s <input form="%s" name="reason" type="text" class="widefat" maxlength="1000"></label></p>',
            esc_html__('Reason (optional)', 'goodfaith'),
            esc_attr($this->id)
        );
    }

    public function renderCheckbox(string $name, string $value, string $label, bool $isRequired = false): void
    {
        printf(
            '<p><label><input form="%s" name="%s" value="%s" type="checkbox"%s> %s</label></p>',
            esc_attr($this->id),
            esc_attr($name),
            esc_attr($value),
            $isRequired ? ' required' : '',
            esc_html($label)
        );
    }

    public function renderButton(string $label): void
    {
        printf('<button form="%s" class="button button-primary">%s</button>', esc_attr($this->id), esc_html($label));
    }

    /** @param array<string, string> $fields */
    private function renderItself(array $fields): void
    {
        printf('<form id="%s" method="post" action="%s">', esc_attr($this->id), esc_url(admin_url('admin-post.php')));
        foreach ($fields as $name => $value) {
            printf('<input type="hidden" name="%s" value="%s">', esc_attr($name), esc_attr($value));
        }
        echo '</form>';
    }
}
