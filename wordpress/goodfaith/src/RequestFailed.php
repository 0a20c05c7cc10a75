<?php

declare(strict_types=1);

namespace Goodfaith;

/** Goodfaith gave no usable answer. The message never holds a key. */
final class RequestFailed extends \RuntimeException
{
}
