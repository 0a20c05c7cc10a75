<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Holds\KeptHold;
use Goodfaith\Holds\StaleStatus;
use Goodfaith\Tests\Support\PluginTestCase;
use WC_Email;

final class HoldsTest extends PluginTestCase
{
    private const MAIL = 'customer_processing_order';

    private function heldOrder($values = [])
    {
        $order = $this->order($values + ['status' => 'on-hold']);
        $order->update_meta_data(KeptHold::MARK, 'hold-1');
        return $order;
    }

    private function send($order, $wasSent = true, $id = self::MAIL)
    {
        $mail = new WC_Email();
        $mail->object = $order;
        do_action('woocommerce_email_sent', $wasSent, $id, $mail);
        return $order;
    }

    private function isMailed($order, $from = 'on-hold', $isEnabled = true)
    {
        $hook = "woocommerce_order_status_{$from}_to_processing_notification";
        add_action($hook, function () use ($order, &$isEnabled) {
            $isEnabled = apply_filters('woocommerce_email_enabled_' . self::MAIL, $isEnabled, $order);
        });
        do_action($hook);
        remove_all_filters($hook);
        return $isEnabled;
    }

    public function testAPaymentIsRecordedButDoesNotEndAHold()
    {
        $order = $this->heldOrder();
        $order->payment_complete('ch_1');

        $expected = ['status' => 'on-hold', 'transaction_id' => 'ch_1', 'date_paid' => (int) site()->now];
        $this->assertFields($expected, $order->values);
        $this->assertSame(['The order stays on hold until it has been reviewed in Goodfaith.'], $order->notes);
        $this->assertSame('hold-1', $order->savedMeta[KeptHold::MARK]);
    }

    public function testARepeatedWebhookKeepsTheDateAndTheTransaction()
    {
        $order = $this->heldOrder(['transaction_id' => 'ch_1', 'date_paid' => 1234]);
        $order->payment_complete('');
        $this->assertFields(['transaction_id' => 'ch_1', 'date_paid' => 1234], $order->values);
    }

    public function testAPaymentEndsAnOnHoldThatIsNotGoodfaiths()
    {
        $order = $this->order(['status' => 'on-hold']);
        $order->payment_complete('ch_1');
        $this->assertSame('processing', $order->get_status());
    }

    public static function callers()
    {
        $token = ['isRest' => true, 'hasCookie' => false];
        return [
            'in the admin' => [['isAdmin' => true], 'processing'],
            'a button in the admin that uses the REST API' => [['isRest' => true], 'processing'],
            'a REST key' => [$token + ['filters' => ['woocommerce_disable_rest_api_access_log']], 'processing'],
            'an application password' => [
                $token + ['actions' => ['application_password_did_authenticate']],
                'processing',
            ],
            'a WooPayments webhook' => [$token, 'on-hold'],
            'a queued webhook' => [['isAdmin' => true, 'actions' => ['action_scheduler_before_execute']], 'on-hold'],
            'cron' => [['isAdmin' => true, 'isCron' => true], 'on-hold'],
            'the order-received page' => [[], 'on-hold'],
        ];
    }

    /** @dataProvider callers */
    public function testOnlyStaffAtWorkEndAHoldByCapturing($request, $status)
    {
        $this->signIn(self::ADMINISTRATOR);
        foreach ($request as $name => $value) {
            site()->request->$name = $value;
        }
        $order = $this->heldOrder();
        $order->payment_complete('ch_1');
        $this->assertSame($status, $order->get_status());
    }

    public function testAnOrderThatLeftItsHoldIsNotKeptLater()
    {
        $order = $this->heldOrder();
        $order->update_status('processing');
        $order->update_status('on-hold');
        $order->payment_complete('ch_1');

        $this->assertSame('processing', $order->get_status());
        $this->assertSame('hold-1 left', $order->savedMeta[KeptHold::MARK]);
    }

    public function testGatewaysSeeTheUsualStatusesOutsideAPayment()
    {
        $order = $this->heldOrder();
        $order->payment_complete('ch_1');
        $statuses = apply_filters('woocommerce_valid_order_statuses_for_payment_complete', ['on-hold'], $order);
        $this->assertSame(['on-hold'], $statuses);
    }

    public static function updates()
    {
        return [
            'released meanwhile' => ['on-hold', 'on-hold', 'processing', 'processing'],
            'held meanwhile' => ['processing', 'processing', 'on-hold', 'on-hold'],
            'the user chose a status' => ['on-hold', 'completed', 'processing', 'completed'],
            'the user put it back on hold' => ['processing', 'on-hold', 'processing', 'on-hold'],
            'nothing changed' => ['on-hold', 'on-hold', 'on-hold', 'on-hold'],
            'in the trash' => ['on-hold', 'on-hold', 'trash', 'on-hold'],
        ];
    }

    /** @dataProvider updates */
    public function testUpdateSavesTheShownStatusOnlyIfItIsCurrentOrChosen($shown, $chosen, $current, $saved)
    {
        $this->signIn(self::SHOP_MANAGER);
        $this->heldOrder(['status' => $current]);
        $_POST = ['post_ID' => '100', 'original_post_status' => "wc-$shown", 'order_status' => "wc-$chosen"];
        StaleStatus::keepNewerStatus();

        $this->assertSame("wc-$saved", $_POST['order_status']);
        $this->assertSame($saved !== $chosen, get_transient('goodfaith_notice_7') !== false);
    }

    public function testUpdateIsLeftAloneForAnOrderThatWasNeverHeld()
    {
        $this->signIn(self::SHOP_MANAGER);
        $this->order(['status' => 'processing']);
        $_POST = ['post_ID' => '100', 'original_post_status' => 'wc-on-hold', 'order_status' => 'wc-on-hold'];
        StaleStatus::keepNewerStatus();
        $this->assertSame('wc-on-hold', $_POST['order_status']);
    }

    public function testAReleaseRepeatsTheMailOnlyToACorrectedEmail()
    {
        $order = $this->send($this->heldOrder());
        $this->assertFalse($this->isMailed($order));
        $order->set_billing_email('Pat@Example.com');
        $this->assertFalse($this->isMailed($order));
        $order->set_billing_email('pat@example.org');
        $this->assertTrue($this->isMailed($order));
        $this->assertStringNotContainsString('example', implode($order->savedMeta));
    }

    public function testAReleaseSendsTheMailIfTheShopperHasNotHadIt()
    {
        $this->assertTrue($this->isMailed($this->send($this->heldOrder(), false)));
        $this->assertTrue($this->isMailed($this->send($this->heldOrder(), true, 'customer_on_hold_order')));
        $this->assertFalse($this->isMailed($this->heldOrder(), 'on-hold', false), 'the shop has the mail off');
    }

    public function testOtherOrdersAndOtherStatusChangesKeepTheirMail()
    {
        $this->assertTrue($this->isMailed($this->send($this->order(['status' => 'on-hold']))));
        $this->assertTrue($this->isMailed($this->send($this->heldOrder()), 'failed'));
    }

    public function testAMailPreviewSavesNothing()
    {
        $preview = $this->order();
        site()->orders = [];
        $this->assertSame([], $this->send($preview)->savedMeta);
    }
}
