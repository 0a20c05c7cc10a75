<?php

/** Loads the plugin's classes on top of the fakes, so that the tests need no WordPress, database or network. */

declare(strict_types=1);

define('ABSPATH', __DIR__ . '/');
define('MINUTE_IN_SECONDS', 60);
define('HOUR_IN_SECONDS', 3600);
define('KB_IN_BYTES', 1024);

foreach (glob(__DIR__ . '/{fakes,Support}/*.php', GLOB_BRACE) as $file) {
    require_once $file;
}
require_once __DIR__ . '/../goodfaith/autoload.php';
