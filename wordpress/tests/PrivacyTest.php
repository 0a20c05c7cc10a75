<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Pairing\StaffKey;
use Goodfaith\Tests\Support\PluginTestCase;
use Goodfaith\Tests\Support\RequestEnded;
use WP_Error;

final class PrivacyTest extends PluginTestCase
{
    protected function setUp(): void
    {
        parent::setUp();
        StaffKey::save('staff-key');
        $this->signIn(self::ADMINISTRATOR);
        $this->newRequest();
    }

    /** @param string $kind exporters or erasers */
    private function runTool($kind)
    {
        return apply_filters("wp_privacy_personal_data_$kind", [])['goodfaith']['callback']('pat@example.com');
    }

    public function testExportsEachRecordAsEscapedRows()
    {
        $this->server->willReturn('customer', ['id' => 'c1']);
        $this->server->willReturn('exportCustomer', [
            'version' => 1,
            'customer' => ['firstName' => '<b>Pat', 'phone' => '', 'note' => null, 'blocked' => false],
            'orderFacts' => [['total' => 0], ['coupons' => ['hello']]],
        ]);
        $items = $this->runTool('exporters')['data'];

        $this->assertSame([
            'goodfaith-customer-0' => ['first name' => '&lt;b&gt;Pat', 'blocked' => 'false'],
            'goodfaith-orderFacts-0' => ['total' => '0'],
            'goodfaith-orderFacts-1' => ['coupons / 1' => 'hello'],
        ], array_map(fn ($rows) => array_column($rows, 'value', 'name'), array_column($items, 'data', 'item_id')));
        $this->assertSame('Goodfaith: order facts', $items[1]['group_label']);
    }

    public function testExportsTheRefusalsOfSomebodyWhoNeverOrdered()
    {
        $this->server->willReturn('customer', null);
        $this->server->willReturn('refusals', ['nodes' => [['reference' => 'K7QM-2XWD']]]);
        $rows = $this->runTool('exporters')['data'][0]['data'];
        $this->assertSame([['name' => 'reference', 'value' => 'K7QM-2XWD']], $rows);
    }

    public static function erasures()
    {
        return [
            'customer' => [['id' => 'c1'], 'eraseCustomer', ['blockKept' => false], true, false],
            'blocked customer' => [['id' => 'c1'], 'eraseCustomer', ['blockKept' => true], true, true],
            'stranger' => [null, 'refusals', ['totalCount' => 0], false, false],
            'refused stranger' => [null, 'refusals', ['totalCount' => 1], false, true],
        ];
    }

    /** @dataProvider erasures */
    public function testAnErasureSaysWhatWentAndWhatStays($customer, $field, $answer, $removed, $retained)
    {
        $this->server->willReturn('customer', $customer);
        $this->server->willReturn($field, $answer);
        $result = $this->runTool('erasers');

        $this->assertFields(['items_removed' => $removed, 'items_retained' => $retained, 'done' => true], $result);
        $this->assertCount((int) $retained, $result['messages']);
    }

    public function testAFailureIsNeverReportedAsDone()
    {
        $this->server->willRespond(503);
        $this->assertInstanceOf(WP_Error::class, $this->runTool('erasers'));

        site()->request->isAjax = true;
        $this->server->willRespond(503);
        $response = $this->thrown(RequestEnded::class, fn () => $this->runTool('erasers'));
        $this->assertSame('Goodfaith could not be asked: HTTP 503', $response->content['data']);
    }

    public function testErasesBeforeWooCommerceAndOnlyOncePaired()
    {
        $erasers = function () {
            $this->newRequest();
            // WooCommerce's real priority is 10. With 9 here, the plugin comes first only if its own is below 10.
            add_filter('wp_privacy_personal_data_erasers', fn ($erasers) => $erasers + ['woocommerce' => []], 9);
            return array_keys(apply_filters('wp_privacy_personal_data_erasers', []));
        };
        $this->assertSame(['goodfaith', 'woocommerce'], $erasers());
        StaffKey::delete();
        $this->assertSame(['woocommerce'], $erasers());
    }

    public function testAnonymizingAnOrderRemovesItsCountryAndReference()
    {
        $order = $this->order();
        $order->meta = ['_goodfaith_ip_country' => 'NL', '_goodfaith_reference' => 'K7QM-2XWD', '_other' => '1'];
        do_action('woocommerce_privacy_before_remove_order_personal_data', $order);
        $this->assertSame(['_other' => '1'], $order->meta);
    }
}
