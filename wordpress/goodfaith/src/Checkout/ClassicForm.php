<?php

declare(strict_types=1);

namespace Goodfaith\Checkout;

use Exception;
use WC_Checkout;
use WP_Error;

/** Runs WooCommerce's checks of the classic form's fields ahead of time, without the validation of other plugins. */
final class ClassicForm extends WC_Checkout
{
    /**
     * Also brings the cart's totals up to date with the form, as the checkout is about to do.
     *
     * @return array<string, mixed>|null The form's fields, or null if WooCommerce will reject the form.
     */
    public function readIfValid(): ?array
    {
        $form = $this->get_posted_data();
        try {
            $this->update_session($form);
        } catch (Exception $invalidField) {
            return null;
        }
        $errors = new WP_Error();
        $this->validate_posted_data($form, $errors);
        $lacksTerms = !empty($form['terms-field']) && empty($form['terms']);
        return $errors->has_errors() || $lacksTerms || WC()->cart->is_empty() ? null : $form;
    }
}
