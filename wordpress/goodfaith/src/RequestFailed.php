<?php

declare(strict_types=1);

namespace Goodfaith;

/** Goodfaith gave no usable answer. The message never holds a key. */
final class RequestFailed extends \RuntimeException
{
    /** The code of a request that Goodfaith would not take, as an older one does not take newer fields. */
    public const NOT_UNDERSTOOD = 1;
}
