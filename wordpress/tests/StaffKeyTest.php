<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Pairing\StaffKey;
use Goodfaith\Tests\Support\PluginTestCase;

final class StaffKeyTest extends PluginTestCase
{
    private const OPTION = 'goodfaith_staff_key';

    protected function setUp(): void
    {
        parent::setUp();
        StaffKey::save('staff-key');
    }

    public function testIsStoredEncryptedWithANewNonceEachTime()
    {
        $first = get_option(self::OPTION);
        StaffKey::save('staff-key');

        $this->assertStringNotContainsString('staff-key', base64_decode($first));
        $this->assertNotSame($first, get_option(self::OPTION));
        $this->assertSame('staff-key', StaffKey::load());
    }

    public function testSurvivesAChangeOfSchemeButNotOfAddress()
    {
        update_option('home', 'http://shop.example/');
        $this->assertSame('staff-key', StaffKey::load());
        update_option('home', 'https://shop.example/staging');
        $this->assertNull(StaffKey::load());
    }

    public function testCannotBeReadWithOtherSalts()
    {
        site()->salt = 'other';
        $this->assertNull(StaffKey::load());
        $this->assertTrue(StaffKey::isSaved());
    }

    public function testADamagedValueReadsAsNoKey()
    {
        $sealed = base64_decode(get_option(self::OPTION));
        foreach (['not base64!', base64_encode(substr($sealed, 0, 23)), base64_encode("{$sealed}x")] as $damaged) {
            update_option(self::OPTION, $damaged);
            $this->assertNull(StaffKey::load());
        }
    }
}
