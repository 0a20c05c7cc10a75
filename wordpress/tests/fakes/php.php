<?php

/** PHP looks for a function in the caller's namespace first, so these replace the built-in ones in the plugin only. */

declare(strict_types=1);

namespace Goodfaith {
    function time()
    {
        return (int) microtime(true);
    }

    function microtime($asFloat)
    {
        return \site()->now;
    }
}

namespace Goodfaith\Checkout {
    function time()
    {
        return \Goodfaith\time();
    }

    function file_get_contents($name)
    {
        return \site()->request->body;
    }

    function headers_sent()
    {
        return false;
    }

    function header($line)
    {
        \site()->request->headers[] = $line;
    }
}

namespace Goodfaith\Admin {
    function time()
    {
        return \Goodfaith\time();
    }
}

namespace Goodfaith\Holds {
    function time()
    {
        return \Goodfaith\time();
    }
}

namespace Goodfaith\Staff {
    function time()
    {
        return \Goodfaith\time();
    }
}
