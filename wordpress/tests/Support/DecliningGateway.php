<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

// phpcs:disable PSR1.Methods.CamelCapsMethodName -- The plugin looks for WooCommerce's method names in the call stack.
final class DecliningGateway
{
    public function validate_fields()
    {
        wc_add_notice('The card number is incomplete.', 'error');
    }

    public function process_payment()
    {
        wc_add_notice('Declined', 'error');
    }
}
