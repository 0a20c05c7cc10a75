<?php

declare(strict_types=1);

namespace Goodfaith\Orders;

/** Prints what a reviewer can decide on an order, each with what it will do. Decisions carries them out. */
final class Choices
{
    private int $orderId;

    public function __construct(int $orderId)
    {
        $this->orderId = $orderId;
    }

    /** @param array<string, mixed> $hold */
    public function renderRelease(array $hold): void
    {
        $form = new Form('release', $this->orderId, $hold['id']);
        Html::heading(__('If you release it', 'goodfaith'));
        Html::paragraph($hold['releaseEffect']);
        if ($hold['maybeDisputed']) {
            $label = __('It may be disputed. I have looked in Stripe, and release it anyway.', 'goodfaith');
            $form->renderCheckbox('despite_dispute', '1', $label, true);
        }
        $form->renderReason();
        $form->renderButton(__('Release', 'goodfaith'));
    }

    /** @param array<string, mixed> $order It has a customer. */
    public function renderForCustomer(array $order): void
    {
        $customer = $order['customer'];
        if ($customer['placeholder']) {
            return;
        }
        echo '<div class="goodfaith-choices">';
        if ($customer['blocked']) {
            $effect = __('They can order again, also with the details that their block took in.', 'goodfaith');
            self::finish($this->begin('unblock', $customer['id'], __('Unblock', 'goodfaith'), $effect));
        } else {
            $this->renderBlock($order);
        }
        if ($order['claimedCustomer'] !== null) {
            $effect = __('The order will count as that customer’s. Ask them first.', 'goodfaith');
            self::finish($this->begin('confirm', $order['id'], __('It is their order', 'goodfaith'), $effect));
        } elseif ($customer['allowlisted']) {
            $effect = __('Their own score counts again.', 'goodfaith');
            self::finish($this->begin('unlist', $customer['id'], __('Take off the allowlist', 'goodfaith'), $effect));
        } else {
            $this->renderAllowlist($order);
        }
        echo '</div>';
    }

    /** @param array<string, mixed> $order */
    private function renderBlock(array $order): void
    {
        $effect = $order['claimedCustomer'] === null
            ? __('The checkout will refuse this email.', 'goodfaith')
            : __('This blocks whoever typed the email, and not its owner.', 'goodfaith');
        $effect .= ' ' . __('This order is neither cancelled nor refunded.', 'goodfaith');
        $form = $this->begin('block', $order['customer']['id'], __('Block', 'goodfaith'), $effect);
        foreach (self::sharersByKind($order['customer']['blockableValues']) as $kind => $count) {
            /* translators: %s: such as "phone" */
            $label = sprintf(__('Also refuse their %s', 'goodfaith'), Words::detail($kind));
            /* translators: %s: a number */
            $shared = _n('(%s other customer has used it)', '(%s other customers have used it)', $count, 'goodfaith');
            $form->renderCheckbox('also[]', $kind, $count === 0 ? $label : "$label " . sprintf($shared, $count));
        }
        $form->renderReason();
        self::finish($form);
    }

    /** @param array<string, mixed> $order */
    private function renderAllowlist(array $order): void
    {
        $effect = __('Their score becomes 100, and any block is lifted.', 'goodfaith') . ' '
            . __('All their held orders are released, which can capture an authorised payment.', 'goodfaith');
        $form = $this->begin('allowlist', $order['customer']['id'], __('Allowlist', 'goodfaith'), $effect);
        $form->renderReason();
        self::finish($form);
    }

    /** Opens a fold, so that nothing is decided by one stray click. */
    private function begin(string $decision, string $subjectId, string $label, string $effect): Form
    {
        printf('<details class="goodfaith-%s"><summary>%s</summary>', esc_attr($decision), esc_html($label));
        Html::paragraph($effect);
        return new Form($decision, $this->orderId, $subjectId);
    }

    private static function finish(Form $form): void
    {
        $form->renderButton(__('Confirm', 'goodfaith'));
        echo '</details>';
    }

    /**
     * @param array<array<string, mixed>> $values
     * @return array<string, int> For each kind that a block can take in, how many others have used it.
     */
    private static function sharersByKind(array $values): array
    {
        $sharers = [];
        foreach ($values as $value) {
            if (!$value['common']) {
                $sharers[$value['kind']] ??= [];
                $sharers[$value['kind']] += array_column($value['sharedWith'], null, 'id');
            }
        }
        return array_map('count', $sharers);
    }
}
