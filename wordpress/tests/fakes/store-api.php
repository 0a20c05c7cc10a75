<?php

/** The classes of WooCommerce's Store API that the tested code uses. */

declare(strict_types=1);

namespace Automattic\WooCommerce\StoreApi\Exceptions {
    class RouteException extends \Exception
    {
        public $error_code;
        public $additional_data;

        public function __construct($code, $message, $status = 400, $data = [])
        {
            parent::__construct($message, $status);
            $this->error_code = $code;
            $this->additional_data = array_filter($data);
        }
    }
}

namespace Automattic\WooCommerce\StoreApi\Payments {
    class PaymentContext
    {
        public $order;
        public $payment_method;
        public $payment_data;
    }
}

namespace Automattic\WooCommerce\StoreApi\Routes\V1 {
    abstract class AbstractCartRoute
    {
    }

    class Checkout extends AbstractCartRoute
    {
    }

    class CheckoutOrder extends AbstractCartRoute
    {
    }
}
