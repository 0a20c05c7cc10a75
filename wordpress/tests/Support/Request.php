<?php

declare(strict_types=1);

namespace Goodfaith\Tests\Support;

/** What WordPress forgets at the end of a request: the hooks, and what was put into the response. */
final class Request
{
    public $page = '';
    public $isAjax = false;
    public $isAdmin = false;
    public $isRest = false;
    public $isCron = false;
    /** Whether the browser has sent the current user's cookie. */
    public $hasCookie = true;
    public $filters = [];
    public $body = '';
    public $hooks = [];
    public $actions = [];
    public $running = [];
    public $routes = [];
    public $headers = [];
    public $notices = [];
    public $invalidFields = [];

    public function add($hook, $callback, $priority, $argumentCount)
    {
        $this->remove($hook, $callback, $priority);
        $this->hooks[$hook][$priority][] = [$callback, $argumentCount];
        ksort($this->hooks[$hook]);
    }

    public function remove($hook, $callback, $priority)
    {
        foreach ($this->hooks[$hook][$priority] ?? [] as $index => [$added]) {
            if ($added === $callback) {
                unset($this->hooks[$hook][$priority][$index]);
            }
        }
    }

    public function run($hook, $arguments, $isFilter)
    {
        $this->running[] = $hook;
        try {
            foreach (array_merge(...array_values($this->hooks[$hook] ?? [])) as [$callback, $argumentCount]) {
                $result = call_user_func_array($callback, array_slice($arguments, 0, $argumentCount));
                $arguments[0] = $isFilter ? $result : $arguments[0];
            }
            return $arguments[0];
        } finally {
            array_pop($this->running);
        }
    }
}
