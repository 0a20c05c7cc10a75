<?php

/** The classes of WordPress and WooCommerce that the tested code uses. */

declare(strict_types=1);

class WP_Error
{
    public $errors = [];

    public function __construct($code = '', $message = '')
    {
        if ($code !== '') {
            $this->add($code, $message);
        }
    }

    public function add($code, $message)
    {
        $this->errors[$code][] = $message;
    }

    public function has_errors()
    {
        return $this->errors !== [];
    }

    public function get_error_message()
    {
        return current($this->errors)[0] ?? '';
    }
}

class WP_User
{
    public $ID;
    public $user_login = 'sam';
    public $user_pass = 'hash';
    public $user_email = 'sam@example.com';
    public $display_name = 'Sam Lee';
    private $capabilities;

    public function __construct($id = 0, $capabilities = [])
    {
        $this->ID = $id;
        $this->capabilities = $capabilities;
    }

    public function exists()
    {
        return $this->ID !== 0;
    }

    public function has_cap($capability)
    {
        return in_array($capability, $this->capabilities, true);
    }
}

class WP_REST_Request extends ArrayObject
{
    private $method;
    private $route;

    public function __construct($method, $route, $parameters = [])
    {
        parent::__construct($parameters + ['payment_data' => null, 'extensions' => null]);
        $this->method = $method;
        $this->route = $route;
    }

    public function get_method()
    {
        return $this->method;
    }

    public function get_route()
    {
        return $this->route;
    }
}

/** Holds one table, WooCommerce's REST keys, by key_id. */
class wpdb
{
    public $prefix = 'wp_';
    public $insert_id = 0;
    public $rows = [];
    public $isReadOnly = false;

    public function insert($table, $row)
    {
        if ($this->isReadOnly) {
            return false;
        }
        $this->rows[++$this->insert_id] = $row;
        return 1;
    }

    public function delete($table, $where)
    {
        unset($this->rows[$where['key_id']]);
    }

    public function prepare($query, $keyId)
    {
        return $keyId;
    }

    public function get_row($keyId)
    {
        return isset($this->rows[$keyId]) ? (object) $this->rows[$keyId] : null;
    }
}

/** Answers get_total() with $values['total'], and so on. A name that is not in $values fails the test. */
class WC_Data
{
    public $values;

    public function __construct($values = [])
    {
        $this->values = $values;
    }

    public function __call($method, $arguments)
    {
        $name = preg_replace('/^[gs]et_/', '', $method);
        if (!array_key_exists($name, $this->values)) {
            throw new BadMethodCallException("The fake has no $method");
        }
        return strpos($method, 'set_') === 0 ? $this->values[$name] = $arguments[0] : $this->values[$name];
    }
}

class WC_Product extends WC_Data
{
}

class WC_Order_Item_Product extends WC_Data
{
}

class WC_Cart extends WC_Data
{
    public $wasRecalculated = false;

    public function remove_coupon($code)
    {
        $this->values['applied_coupons'] = array_values(array_diff($this->values['applied_coupons'], [$code]));
    }

    public function is_empty()
    {
        return $this->values['cart'] === [];
    }

    public function calculate_totals()
    {
        $this->wasRecalculated = true;
    }

    public function get_cart_item_quantities()
    {
        return array_column($this->values['cart'], 'quantity', 'product_id');
    }
}

class WC_Order extends WC_Data
{
    public $meta = [];
    public $savedMeta = [];
    public $notes = [];

    public function has_status($statuses)
    {
        return in_array($this->get_status(), (array) $statuses, true);
    }

    public function update_status($status)
    {
        $before = $this->get_status();
        $this->set_status($status);
        $this->save();
        if ($status !== $before) {
            do_action('woocommerce_order_status_changed', $this->get_id(), $before, $status, $this);
        }
    }

    public function payment_complete($transactionId)
    {
        do_action('woocommerce_pre_payment_complete', $this->get_id(), $transactionId);
        $unpaid = ['on-hold', 'pending', 'failed', 'cancelled'];
        if ($this->has_status(apply_filters('woocommerce_valid_order_statuses_for_payment_complete', $unpaid, $this))) {
            $this->set_date_paid(Goodfaith\time());
            $paid = apply_filters('woocommerce_payment_complete_order_status', 'processing', $this->get_id());
            $this->update_status($paid);
            do_action('woocommerce_payment_complete', $this->get_id());
            return;
        }
        do_action('woocommerce_payment_complete_order_status_' . $this->get_status(), $this->get_id(), $transactionId);
    }

    public function needs_payment()
    {
        return $this->has_status(['pending', 'failed']) && $this->get_total() > 0;
    }

    public function has_shipping_address()
    {
        return $this->get_shipping_address_1() || $this->get_shipping_address_2();
    }

    public function has_cart_hash($hash)
    {
        return $this->get_cart_hash() === $hash;
    }

    public function key_is_valid($key)
    {
        return $key === 'key-' . $this->get_id();
    }

    public function is_created_via($origin)
    {
        return $this->get_created_via() === $origin;
    }

    public function remove_coupon($code)
    {
        $this->set_coupon_codes(array_values(array_diff($this->get_coupon_codes(), [$code])));
    }

    public function add_order_note($note)
    {
        $this->notes[] = $note;
    }

    public function meta_exists($key)
    {
        return isset($this->meta[$key]);
    }

    public function get_meta($key)
    {
        return $this->meta[$key] ?? '';
    }

    public function update_meta_data($key, $value)
    {
        $this->meta[$key] = $value;
    }

    public function delete_meta_data($key)
    {
        unset($this->meta[$key]);
    }

    public function save_meta_data()
    {
        $this->savedMeta = $this->meta;
    }

    public function save()
    {
        do_action('woocommerce_before_order_object_save', $this);
        $this->save_meta_data();
    }
}

class WC_Checkout
{
    public function get_posted_data()
    {
        return $_POST;
    }

    protected function update_session($form)
    {
        if (!is_email($form['billing_email'])) {
            throw new Exception('Invalid billing email address');
        }
    }

    protected function validate_posted_data(&$form, &$errors)
    {
        if (($form['billing_city'] ?? null) === '') {
            $errors->add('billing_city_required', 'Enter a town');
        }
    }
}

class WC_Email
{
    public $object;
}

class WC_Session
{
    private $values = [];

    public function get($key)
    {
        return $this->values[$key] ?? null;
    }

    public function set($key, $value)
    {
        $this->values[$key] = $value;
    }
}

class WC_Logger
{
    public $errors = [];
    public $notices = [];

    public function error($message)
    {
        $this->errors[] = $message;
    }

    public function notice($message)
    {
        $this->notices[] = $message;
    }
}

class WC_Geolocation
{
    public static function geolocate_ip($ip = '', $findsOwnIp = false, $asksService = true)
    {
        if ($findsOwnIp || $asksService) {
            throw new LogicException('WooCommerce would call an outside service');
        }
        return ['country' => 'NL'];
    }
}

class WC_Payment_Tokens
{
    public static function get($id)
    {
        return site()->savedCards[$id] ?? null;
    }
}

class WooCommerce extends WC_Data
{
    public $cart;
    public $customer;
    public $session;
}
