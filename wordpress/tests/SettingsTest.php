<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\Admin\SettingsInput;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class SettingsTest extends PluginTestCase
{
    public function testTheTimeoutAndTheProxyCountStayBetweenOneAndFive()
    {
        foreach ([0 => 1, 1 => 1, 2 => 2, 5 => 5, 6 => 5] as $typed => $saved) {
            $values = SettingsInput::clean(['timeout_seconds' => "$typed", 'proxy_count' => "$typed"]);
            $this->assertFields(['timeout_seconds' => $saved, 'proxy_count' => $saved], $values);
        }
    }

    public static function validFields()
    {
        return [
            ['address', ' http://192.0.2.1:8080/ ', 'http://192.0.2.1:8080'],
            ['address', '', ''],
            ['console_address', 'https://shop.example/goodfaith', 'https://shop.example/goodfaith'],
            ['checkout_key', "!gf_new~\n", '!gf_new~'],
            ['ip_header', 'CF-Connecting-IP', 'CF-Connecting-IP'],
            ['challenge_store_api', '1', 1],
            ['challenge_store_api', '0', 0],
        ];
    }

    /** @dataProvider validFields */
    public function testSavesAValidFieldAndKeepsTheOthers($field, $typed, $saved)
    {
        $expected = array_replace(Settings::load()->toArray(), [$field => $saved]);
        $this->assertSame($expected, SettingsInput::clean([$field => $typed]));
        $this->assertSame([], site()->request->invalidFields);
    }

    public static function invalidFields()
    {
        return [
            ['address', 'goodfaith.example'],
            ['address', 'https://sam:password@goodfaith.example'],
            ['address', 'https://goodfaith.example/?key=1'],
            ['address', 'https://goodfaith.example/#top'],
            ['address', ['https://goodfaith.example']],
            ['console_address', 'javascript:alert(1)'],
            ['checkout_key', "key\nHeader:1"],
            ['viewer_key', 'two words'],
            ['ip_header', 'X-Real-IP:'],
        ];
    }

    /** @dataProvider invalidFields */
    public function testReportsAnInvalidFieldAndKeepsItsSavedValue($field, $typed)
    {
        $this->assertSame(Settings::load()->toArray(), SettingsInput::clean([$field => $typed]));
        $this->assertSame([$field], site()->request->invalidFields);
    }

    public function testAnEmptyKeyFieldKeepsTheKeyUnlessRemoveIsTicked()
    {
        $values = SettingsInput::clean(['checkout_key' => '', 'viewer_key' => '', 'remove_viewer_key' => '1']);
        $this->assertFields(['checkout_key' => 'checkout-key', 'viewer_key' => ''], $values);
    }
}
