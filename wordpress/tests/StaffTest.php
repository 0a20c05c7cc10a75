<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Pairing\StaffKey;
use Goodfaith\Staff\Console;
use Goodfaith\Staff\Person;
use Goodfaith\Tests\Support\PluginTestCase;
use Goodfaith\Tests\Support\RequestEnded;

final class StaffTest extends PluginTestCase
{
    protected function setUp(): void
    {
        parent::setUp();
        StaffKey::save('staff-key');
        $this->signIn(self::SHOP_MANAGER);
    }

    private function click($changes = [])
    {
        parse_str(parse_url(Console::url('/holds?open=1&page=2'), PHP_URL_QUERY), $query);
        $_GET = $changes + $query;
        return $this->thrown(RequestEnded::class, [Console::class, 'open']);
    }

    private function openConsole()
    {
        $this->server->willRespond(200, ['path' => '/enter?token=abc']);
        return $this->click();
    }

    private function signOuts()
    {
        return array_column(array_column($this->server->requests, 'body'), 'userId');
    }

    public static function roles()
    {
        return [
            [['manage_woocommerce', 'manage_options'], 'ADMIN'],
            [['manage_woocommerce', 'edit_others_shop_orders'], 'REVIEWER'],
            [['manage_woocommerce'], 'VIEWER'],
            [['edit_others_shop_orders', 'manage_options'], 'VIEWER'],
            [['manage_options'], null],
            'a marketplace vendor' => [['edit_shop_orders'], null],
        ];
    }

    /** @dataProvider roles */
    public function testTheRoleFollowsTheCapabilities($capabilities, $role)
    {
        $this->signIn($capabilities);
        $this->assertSame($role, Person::current()->role ?? null);
    }

    public function testTheFilterCanGiveOnlyAKnownRoleAndOnlyToAUser()
    {
        add_filter('goodfaith_role', fn () => 'OWNER');
        $this->assertNull(Person::current());
        add_filter('goodfaith_role', fn () => 'ADMIN');
        $this->assertSame('ADMIN', Person::current()->role);
        $this->signIn([], 0);
        $this->assertNull(Person::current());
    }

    public function testANameCannotChangeTheRoleOrAddAHeader()
    {
        site()->user->display_name = "O&#039;Neil&amp;role=ADMIN\r\n";
        $this->assertSame(
            ['Goodfaith-Person' => 'id=7&login=sam&name=O%27Neil%26role%3DADMIN%0D%0A&role=REVIEWER'],
            Person::current()->header()
        );
    }

    public function testALinkFetchesATokenOnTheClickAndLeadsToTheConsole()
    {
        $this->configure(['console_address' => 'https://console.example']);
        $redirect = $this->openConsole();

        $this->assertSame([302, 'https://console.example/enter?token=abc'], [$redirect->status, $redirect->content]);
        $this->assertFields(
            ['address' => 'https://goodfaith.example/wordpress/api/link', 'body' => ['path' => '/holds?open=1&page=2']],
            $this->server->requests[0]
        );
    }

    public function testWithoutPairingALinkLeadsStraightToTheConsole()
    {
        StaffKey::delete();
        $this->assertSame('https://goodfaith.example/holds', Console::url('/holds'));
    }

    public function testALinkNeedsItsNonceAndARole()
    {
        $this->assertSame(403, $this->click(['_wpnonce' => 'wrong'])->status);
        $this->signIn();
        $this->assertSame(403, $this->click()->status);
    }

    public function testDoesNotRedirectToAnotherHost()
    {
        $this->server->willRespond(200, ['path' => '.other.example/']);
        $this->assertSame(502, $this->click()->status);
    }

    public static function endsOfASession()
    {
        return [
            ['wp_logout', [7]], ['remove_user_role', [7, 'shop_manager']], ['delete_user', [7]],
            ['wpmu_delete_user', [7]], ['remove_user_from_blog', [7, 1]], ['wp_set_password', ['password', 7]],
        ];
    }

    /** @dataProvider endsOfASession */
    public function testSignsAUserOutOfTheConsoleOnce($hook, $arguments)
    {
        $this->openConsole();
        site()->now += 12 * 3600;
        $this->server->willRespond(200, '{}');
        do_action($hook, ...$arguments);
        do_action($hook, ...$arguments);
        $this->assertSame([7], $this->signOuts());
    }

    public function testMakesNoRequestForAShopperOrAnExpiredSession()
    {
        $this->openConsole();
        do_action('wp_logout', 8);
        site()->now += 12 * 3600 + 1;
        do_action('wp_logout', 7);
        $this->assertSame([], $this->signOuts());
    }

    public function testAProfileUpdateSignsOutOnlyWithANewPassword()
    {
        $this->openConsole();
        $before = clone site()->user;
        do_action('profile_update', 7, $before);
        $this->assertSame([], $this->signOuts());

        site()->user->user_pass = 'another hash';
        $this->server->willRespond(200, '{}');
        do_action('profile_update', 7, $before);
        $this->assertSame([7], $this->signOuts());
    }

    private function logOutDuringAnOutage()
    {
        $this->openConsole();
        $this->server->willFailAfter(0);
        do_action('wp_logout', 7);
    }

    private function runCronAfter($seconds)
    {
        site()->now += $seconds;
        $this->newRequest();
        foreach (array_keys(array_filter(site()->events, fn ($time) => $time <= site()->now)) as $hook) {
            wp_clear_scheduled_hook($hook);
            do_action($hook);
        }
    }

    public function testAFailedSignOutIsSentEachMinuteUntilItArrives()
    {
        $this->logOutDuringAnOutage();
        $this->runCronAfter(59);
        $this->server->willRespond(502);
        $this->runCronAfter(1);
        $this->server->willRespond(200, '{}');
        $this->runCronAfter(60);

        $this->assertSame([7, 7, 7], $this->signOuts());
        $this->assertSame([], site()->events);
        $this->assertCount(2, site()->log->errors);
    }

    public function testASignOutIsDroppedOnceEverySessionHasExpired()
    {
        $this->logOutDuringAnOutage();
        $this->server->willFailAfter(0);
        $this->runCronAfter(12 * 3600 + 60);
        $this->runCronAfter(60);
        $this->assertSame([[7, 7], []], [$this->signOuts(), site()->events]);
    }

    public function testAPendingSignOutIsSentBeforeANewSessionBegins()
    {
        $this->logOutDuringAnOutage();
        $this->server->willFailAfter(0);
        $this->assertSame(502, $this->click()->status);

        $this->server->willRespond(200, '{}');
        $this->assertSame(302, $this->openConsole()->status);
        $this->runCronAfter(60);
        $routes = array_map('basename', array_column($this->server->requests, 'address'));
        $this->assertSame(['link', 'sign-out', 'sign-out', 'sign-out', 'link'], $routes);
    }
}
