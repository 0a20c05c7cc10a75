<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Orders\Choices;
use Goodfaith\Orders\Evidence;
use Goodfaith\Orders\Standing;
use Goodfaith\Tests\Support\PluginTestCase;

final class OrderScreenTest extends PluginTestCase
{
    private const MARKUP = '"><img src=x>';

    private static function customer($values = [])
    {
        return $values + [
            'id' => 'c1', 'email' => 'pat@example.com', 'score' => 50, 'segment' => 'NORMAL', 'scored' => false,
            'placeholder' => false, 'blocked' => false, 'allowlisted' => false, 'concerns' => [], 'signals' => [],
            'explanation' => '', 'returnRisk' => ['score' => 0, 'tier' => 'STANDARD', 'drivers' => []],
            'linkedAccounts' => [], 'blockableValues' => [],
        ];
    }

    private static function details($customer, $values = [])
    {
        return $values + [
            'id' => '100', 'customer' => self::customer($customer), 'partOf' => null, 'claimedCustomer' => null,
            'alerts' => [], 'returnForecast' => null,
        ];
    }

    private function printed($render, $argument)
    {
        ob_start();
        $render($argument);
        do_action('admin_footer');
        return ob_get_clean();
    }

    private function evidence($customer, $values = [])
    {
        return $this->printed([Evidence::class, 'render'], self::details($customer, $values));
    }

    private function choices($customer, $values = [])
    {
        return $this->printed([new Choices(100), 'renderForCustomer'], self::details($customer, $values));
    }

    private function find($pattern, $html)
    {
        preg_match_all($pattern, $html, $found);
        return $found[1];
    }

    private function assertEscaped($times, $html)
    {
        $this->assertStringNotContainsString('<img', $html);
        $this->assertSame($times, substr_count($html, '&quot;&gt;&lt;img src=x&gt;'));
    }

    public function testEscapesEveryTextInTheEvidence()
    {
        $text = ['points' => -5, 'reason' => self::MARKUP, 'label' => self::MARKUP];
        $this->assertEscaped(10, $this->evidence([
            'id' => self::MARKUP, 'scored' => true, 'segment' => self::MARKUP, 'concerns' => [$text],
            'signals' => [$text], 'returnRisk' => ['score' => 0, 'tier' => self::MARKUP, 'drivers' => [$text]],
            'linkedAccounts' => [['via' => [self::MARKUP], 'customer' => self::customer(['email' => self::MARKUP])]],
        ], [
            'claimedCustomer' => ['email' => self::MARKUP],
            'returnForecast' => ['learned' => true, 'probability' => 12, 'reasons' => [$text]],
        ]));
    }

    public function testEscapesEveryTextInTheForms()
    {
        $hold = ['id' => self::MARKUP, 'releaseEffect' => self::MARKUP, 'maybeDisputed' => false];
        $this->assertEscaped(2, $this->printed([new Choices(100), 'renderRelease'], $hold));

        $this->newRequest();
        $value = ['kind' => self::MARKUP, 'common' => false, 'sharedWith' => []];
        $this->assertEscaped(2, $this->choices(['blockableValues' => [$value]]));
    }

    public static function standings()
    {
        $concerns = ['concerns' => [['label' => 'Disputes'], ['label' => 'Returns']]];
        return [
            'too few orders' => [[], ['New']],
            'scored' => [['scored' => true] + $concerns, ['50 Normal', 'Disputes']],
            'blocked' => [['blocked' => true], ['Blocked']],
            'placeholder' => [['placeholder' => true], ['Placeholder email']],
            'allowlisted' => [['allowlisted' => true] + $concerns, ['50 Normal', 'Allowlisted']],
        ];
    }

    /** @dataProvider standings */
    public function testShowsACustomersBadges($customer, $badges)
    {
        $html = $this->printed([Standing::class, 'render'], self::customer($customer));
        $this->assertSame($badges, $this->find('#>([^<]+)</#', $html));
        $this->assertSame(['https://goodfaith.example/customers/c1'], $this->find('/href="(.*?)"/', $html));
    }

    public function testAnOrderThatWasPaidDuringAnAttackDoesNotReadNew()
    {
        $html = $this->printed(fn ($customer) => Standing::render($customer, true), self::customer());
        $this->assertSame(['Paid during an attack'], $this->find('#>([^<]+)</#', $html));
    }

    public function testSaysWhyAnOrderHasNoScore()
    {
        $orders = [null, [], ['partOf' => '99'], ['partOf' => null, 'customer' => null], self::details([])];
        $this->assertSame(
            ['Unavailable', 'No score yet', 'Judged as part of order 99', 'No customer to score', null],
            array_map([Standing::class, 'whyNone'], $orders)
        );
    }

    public function testShowsTheFourLargestSignals()
    {
        $signals = array_map(fn ($points) => ['points' => $points, 'reason' => ''], [1, -30, 5, -2, 10]);
        $html = $this->evidence(['signals' => $signals]);
        $this->assertSame(['-30', '+10', '+5', '-2'], $this->find('#<b>(.*?)</b>#', $html));
    }

    public function testShowsFiveLinkedAccountsWithBlockedOnesFirst()
    {
        $link = fn ($n) => ['via' => ['IP'], 'customer' => self::customer(['email' => "$n@x", 'blocked' => $n === 6])];
        $five = $this->evidence(['linkedAccounts' => array_map($link, range(1, 5))]);
        $six = $this->evidence(['linkedAccounts' => array_map($link, range(1, 6))]);

        $this->assertSame(['1', '2', '3', '4', '5'], $this->find('/(\d)@x/', $five));
        $this->assertSame(['6', '1', '2', '3', '4'], $this->find('/(\d)@x/', $six));
        $this->assertSame(['1'], $this->find('/And (\d) more/', $five . $six));
    }

    public static function offers()
    {
        return [
            'usual' => [[], null, ['block' => 'c1', 'allowlist' => 'c1']],
            'blocked' => [['blocked' => true], null, ['unblock' => 'c1', 'allowlist' => 'c1']],
            'allowlisted' => [['allowlisted' => true], null, ['block' => 'c1', 'unlist' => 'c1']],
            'borrowed email' => [[], ['id' => 'c2'], ['block' => 'c1', 'confirm' => '100']],
            'placeholder' => [['placeholder' => true], null, []],
        ];
    }

    /** @dataProvider offers */
    public function testOffersTheDecisionsThatFitEachWithItsSubject($customer, $claimed, $subjects)
    {
        $html = $this->choices($customer, ['claimedCustomer' => $claimed]);
        $values = fn ($name) => $this->find("/name=\"$name\" value=\"(.*?)\"/", $html);
        $this->assertSame($subjects, array_combine($values('decision'), $values('subject')));
    }

    public function testABlockOffersNoCommonValueAndCountsEachOtherCustomerOnce()
    {
        $html = $this->choices(['blockableValues' => [
            ['kind' => 'PHONE', 'common' => false, 'sharedWith' => [['id' => 'c2']]],
            ['kind' => 'PHONE', 'common' => false, 'sharedWith' => [['id' => 'c2'], ['id' => 'c3']]],
            ['kind' => 'ADDRESS', 'common' => false, 'sharedWith' => []],
            ['kind' => 'IP', 'common' => true, 'sharedWith' => []],
        ]]);
        $this->assertSame(
            ['phone (2 other customers have used it)', 'address'],
            $this->find('/Also refuse their (.*?)</', $html)
        );
    }
}
