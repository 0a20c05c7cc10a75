<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

/** Thrown where WordPress would send a response and exit. It is an Error so that the plugin does not catch it. */
final class RequestEnded extends \Error
{
    public $status;
    /** The page's message, the JSON or the address of the redirect. */
    public $content;

    public function __construct($status, $content)
    {
        parent::__construct("The request ended with HTTP $status: " . json_encode($content));
        $this->status = $status;
        $this->content = $content;
    }
}
