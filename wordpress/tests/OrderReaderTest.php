<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Client;
use Goodfaith\Orders\Reader;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class OrderReaderTest extends PluginTestCase
{
    private function reader()
    {
        return new Reader(Client::forScreens(Settings::load()));
    }

    private function willListHolds($orderIds, $hasNextPage)
    {
        $this->server->willReturn('holds', [
            'nodes' => array_map(fn ($id) => ['orderId' => "$id"], $orderIds),
            'pageInfo' => ['hasNextPage' => $hasNextPage, 'endCursor' => 'after ' . end($orderIds)],
        ]);
    }

    public function testAsksForRowsInPagesOf200()
    {
        foreach ([1, 2, 201] as $id) {
            $this->server->willReturn('orders', ['nodes' => [['id' => "$id"]]]);
        }
        $this->assertSame([1], array_keys($this->reader()->rows(range(1, 200))));
        $this->assertSame([2, 201], array_keys($this->reader()->rows(range(1, 201))));
        $this->assertSame([200, 200, 1], array_column($this->server->variables(), 'first'));
    }

    public function testAFailedPageGivesNoPartialList()
    {
        $this->server->willReturn('orders', ['nodes' => [['id' => '1']]]);
        $this->server->willRespond(500);
        $this->assertNull($this->reader()->rows(range(1, 201)));

        $this->willListHolds([1], true);
        $this->server->willRespond(500);
        $this->assertNull($this->reader()->heldIds());
    }

    public function testTellsAnUnreadOrderFromAFailureAndAsksOnceForEach()
    {
        $reader = $this->reader();
        $this->server->willReturn('order', null);
        $this->server->willRespond(401);
        $this->assertSame([[], null, [], null], array_map([$reader, 'details'], [1, 2, 1, 2]));
    }

    public function testFollowsTheCursorToTheEndOfTheQueue()
    {
        $this->willListHolds([9, 8], true);
        $this->willListHolds([7], false);

        $this->assertSame([9, 8, 7], $this->reader()->heldIds());
        $this->assertSame([null, 'after 8'], array_column($this->server->variables(), 'after'));
    }

    public function testStopsAt2000HeldOrders()
    {
        $this->willListHolds(range(1, 1999), true);
        $this->willListHolds([2000], true);
        $this->assertCount(2000, $this->reader()->heldIds());
    }
}
