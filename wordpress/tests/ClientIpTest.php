<?php

declare(strict_types=1);

namespace Goodfaith\Tests;

use Goodfaith\ClientIp;
use Goodfaith\Settings;
use Goodfaith\Tests\Support\PluginTestCase;

final class ClientIpTest extends PluginTestCase
{
    public static function headers()
    {
        $connection = '203.0.113.9';
        return [
            'one proxy' => ['198.51.100.1, 192.0.2.2', 1, '192.0.2.2'],
            'two proxies' => ['198.51.100.1, 192.0.2.2', 2, '198.51.100.1'],
            'fewer entries than proxies' => ['198.51.100.1, 192.0.2.2', 3, $connection],
            'malformed entry' => ['198.51.100.1, unknown', 1, $connection],
            'no header' => [null, 1, $connection],
            'IPv4 with a port' => ['192.0.2.2:443', 1, '192.0.2.2'],
            'IPv6' => ['2001:db8::1:443', 1, '2001:db8::1:443'],
            'IPv6 in brackets' => ['[2001:db8::1]', 1, '2001:db8::1'],
            'IPv6 with a port' => ['[2001:db8::1]:443', 1, '2001:db8::1'],
        ];
    }

    /** @dataProvider headers */
    public function testReadsTheTrustedHeaderFromTheRight($header, $proxies, $expected)
    {
        $_SERVER['HTTP_X_FORWARDED_FOR'] = $header;
        $settings = new Settings(['ip_header' => 'X-Forwarded-For', 'proxy_count' => $proxies]);
        $this->assertSame($expected, ClientIp::find($settings));
    }

    public function testTrustsNoHeaderByDefault()
    {
        $_SERVER += ['HTTP_X_FORWARDED_FOR' => '192.0.2.2', 'HTTP_X_REAL_IP' => '192.0.2.2'];
        $this->assertSame('203.0.113.9', ClientIp::find(new Settings([])));
    }

    public function testIsEmptyWithoutAConnection()
    {
        unset($_SERVER['REMOTE_ADDR']);
        $this->assertSame('', ClientIp::find(new Settings([])));
    }
}
