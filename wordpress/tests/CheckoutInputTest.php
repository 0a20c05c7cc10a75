<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Checkout\Basket;
use Goodfaith\Checkout\Purchase;
use Goodfaith\Checkout\Shopper;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;
use WC_Data;
use WC_Order_Item_Product;
use WC_Product;

final class CheckoutInputTest extends PluginTestCase
{
    private function input($form = [])
    {
        return (new Shopper(Settings::load()))->describe(Purchase::ofCart($form, 'card'));
    }

    private function basket($cart)
    {
        WC()->cart->values = $cart + WC()->cart->values;
        return Basket::ofCart(WC()->cart);
    }

    private function line($item)
    {
        return $this->basket(['cart' => [$item + ['product_id' => 5, 'quantity' => 1]]])['lines'][0];
    }

    private function orderItem($meta = [])
    {
        return new WC_Order_Item_Product([
            'product_id' => 5, 'variation_id' => 0, 'product' => false, 'quantity' => 2, 'total' => '10',
            'total_tax' => '2.1', 'meta_data' => $meta,
        ]);
    }

    public function testDescribesAGuestFromTheForm()
    {
        $_SERVER['HTTP_USER_AGENT'] = 'Firefox';
        $this->assertFields([
            'email' => 'pat@example.com', 'phone' => '555', 'gateway' => 'card', 'createdVia' => 'checkout',
            'billing' => [
                'name' => 'Pat Doe', 'company' => null, 'line1' => '1 Oak St', 'line2' => 'Flat 2', 'city' => null,
                'postcode' => '80202', 'country' => 'US',
            ],
            'shipping' => null, 'ip' => '203.0.113.9', 'ipCountry' => 'NL', 'userAgent' => 'Firefox',
            'accountEmail' => null, 'accountId' => null, 'signedIn' => false,
        ], $this->input([
            'billing_email' => 'pat@example.com', 'billing_phone' => '555', 'billing_first_name' => 'Pat',
            'billing_last_name' => 'Doe', 'billing_address_1' => '1 Oak St', 'billing_address_2' => 'Flat 2',
            'billing_city' => ['not', 'text'], 'billing_postcode' => '80202', 'billing_country' => 'US',
        ]));
    }

    public function testSendsTheShippingPhoneOnlyWithAShippingAddress()
    {
        $form = ['shipping_phone' => '556'];
        $this->assertNull($this->input($form)['shippingPhone']);
        $this->assertSame('556', $this->input($form + ['ship_to_different_address' => '1'])['shippingPhone']);
        $order = $this->order(['shipping_phone' => '557']);
        $this->assertSame('557', Purchase::ofOrder($order, 'card', [])->fields['shippingPhone']);
    }

    public function testACartKeepsItsIdUntilItIsEmptied()
    {
        $first = $this->input()['cartId'];
        $this->assertSame($first, $this->input()['cartId']);
        do_action('woocommerce_cart_emptied');
        $this->assertNotSame($first, $this->input()['cartId']);
    }

    public function testSendsTheAccountBesideTheTypedEmail()
    {
        $this->signIn();
        $this->assertFields(
            ['email' => 'pat@example.com', 'accountEmail' => 'sam@example.com', 'accountId' => '7', 'signedIn' => true],
            $this->input(['billing_email' => 'pat@example.com'])
        );
    }

    public function testShipsToTheBillingAddressUnlessAnotherIsChosen()
    {
        WC()->cart->values['needs_shipping'] = true;
        $form = ['billing_city' => 'Denver', 'shipping_city' => 'Austin'];
        $this->assertSame('Denver', $this->input($form)['shipping']['city']);
        $this->assertSame('Austin', $this->input($form + ['ship_to_different_address' => '1'])['shipping']['city']);
    }

    public function testCutsTextTo254Characters()
    {
        $longest = str_repeat('é', 254);
        $_SERVER['HTTP_USER_AGENT'] = "{$longest}x";
        $input = $this->input(['billing_email' => $longest, 'billing_phone' => "{$longest}x"]);
        $this->assertFields(['email' => $longest, 'phone' => $longest, 'userAgent' => $longest], $input);
    }

    public function testAWooPayRequestHasNoDevice()
    {
        add_filter('wcpay_is_woopay_store_api_request', fn () => true);
        $device = array_intersect_key($this->input(), array_flip(['ip', 'ipCountry', 'userAgent']));
        $this->assertSame(['ip' => ''], $device);
    }

    public function testSendsASavedCardOnlyForItsOwner()
    {
        site()->savedCards[3] = new WC_Data(['user_id' => 7, 'token' => 'pm_1', 'fingerprint' => 'abc']);
        $_POST['wc-card-payment-token'] = '3';
        $this->signIn([], 7);
        $this->assertFields(['paymentToken' => 'pm_1', 'cardFingerprint' => 'abc'], $this->input());

        $this->signIn([], 8);
        $this->assertArrayNotHasKey('paymentToken', $this->input());
    }

    public function testAGuestDoesNotOwnACardThatHasNoOwner()
    {
        site()->savedCards[3] = new WC_Data(['user_id' => 0, 'token' => 'pm_1']);
        $_POST['wc-card-payment-token'] = '3';
        $this->assertArrayNotHasKey('paymentToken', $this->input());
    }

    public function testDescribesACartWithTaxIncluded()
    {
        WC()->session->set('chosen_shipping_methods', ['flat_rate:3']);
        $this->assertSame([
            'total' => '1234.50', 'discount' => '6.05', 'currency' => 'USD', 'coupons' => ['hello', '2026'],
            'shippingMethod' => 'flat_rate',
            'lines' => [[
                'productId' => '5', 'variationId' => '6', 'sku' => 'TEE-M', 'quantity' => 2, 'total' => '12.10',
                'attributes' => [['name' => 'pa_size', 'value' => 'm']],
            ]],
        ], $this->basket([
            'total' => '1234.5', 'discount_total' => 5, 'discount_tax' => 1.05, 'needs_shipping' => true,
            'applied_coupons' => [1 => 'hello', 3 => 2026],
            'cart' => ['a1' => [
                'product_id' => 5, 'variation_id' => 6, 'data' => new WC_Product(['sku' => 'TEE-M']), 'quantity' => 2,
                'line_total' => 10, 'line_tax' => 2.1, 'variation' => ['attribute_pa_size' => 'm'],
            ]],
        ]));
    }

    public function testDescribesAnOrderWithoutItsPrivateMeta()
    {
        $meta = fn ($key, $value) => (object) ['key' => $key, 'value' => $value];
        $order = $this->order([
            'shipping_address_1' => '1 Oak St', 'total_discount' => 3, 'currency' => 'EUR', 'coupon_codes' => ['hello'],
            'shipping_methods' => [new WC_Data(['method_id' => 'local_pickup'])],
            'items' => [9 => $this->orderItem([$meta('pa_size', 'm'), $meta('_cost', '4'), $meta('files', [])])],
        ]);
        $fields = Purchase::ofOrder($order, 'card', [])->fields;

        $this->assertSame(['100', '1 Oak St'], [$fields['orderId'], $fields['shipping']['line1']]);
        $this->assertSame([
            'total' => '20.00', 'discount' => '3.00', 'currency' => 'EUR', 'coupons' => ['hello'],
            'shippingMethod' => 'local_pickup',
            'lines' => [[
                'productId' => '5', 'variationId' => null, 'sku' => null, 'quantity' => 2, 'total' => '12.10',
                'attributes' => [['name' => 'pa_size', 'value' => 'm']],
            ]],
        ], $fields['basket']);
        $this->assertNull(Purchase::ofOrder($this->order(), 'card', [])->fields['shipping']);
    }

    public function testSendsAtMost100LinesAnd50CouponsAnd10Attributes()
    {
        foreach ([0, 1] as $extra) {
            $item = ['product_id' => 5, 'quantity' => 1, 'variation' => array_fill(0, 10 + $extra, 'm')];
            $cart = $this->basket([
                'cart' => array_fill(0, 100 + $extra, $item),
                'applied_coupons' => range(1, 50 + $extra),
            ]);
            $order = Basket::ofOrder($this->order(['items' => array_fill(0, 100 + $extra, $this->orderItem())]));
            $lists = [$cart['lines'], $order['lines'], $cart['coupons'], $cart['lines'][0]['attributes']];
            $this->assertSame([100, 100, 50, 10], array_map('count', $lists));
        }
    }

    public function testCutsAnAttributeTo50Characters()
    {
        $longest = str_repeat('é', 50);
        $line = $this->line(['variation' => [$longest => $longest, "{$longest}x" => "{$longest}x"]]);
        $this->assertSame(array_fill(0, 2, ['name' => $longest, 'value' => $longest]), $line['attributes']);
    }

    public function testRoundsAQuantityUpAndCapsItAtAMillion()
    {
        foreach ([[0.25, 1], [2, 2], [1000000, 1000000], [1000001, 1000000]] as [$quantity, $sent]) {
            $this->assertSame($sent, $this->line(['quantity' => $quantity])['quantity']);
        }
    }

    public function testMoneyHasTheShopsDecimalsButAtLeastTwo()
    {
        foreach ([0 => '1.13', 2 => '1.13', 3 => '1.126'] as $decimals => $sent) {
            update_option('woocommerce_price_num_decimals', $decimals);
            $this->assertSame($sent, $this->basket(['total' => '1.126'])['total']);
        }
    }
}
