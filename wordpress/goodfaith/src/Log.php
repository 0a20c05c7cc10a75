<?php

declare(strict_types=1);

namespace Goodfaith;

/** Writes to WooCommerce > Status > Logs, under the source "goodfaith". */
final class Log
{
    public static function failure(string $message): void
    {
        wc_get_logger()->error($message, ['source' => 'goodfaith']);
    }

    public static function decision(string $message): void
    {
        wc_get_logger()->notice($message, ['source' => 'goodfaith']);
    }
}
