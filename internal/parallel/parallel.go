// Package parallel spreads computation over the cores, and holds it back when others need them.
package parallel

import (
	"runtime"
	"sync"
)

// fewestPerCore is how many items it takes to gain from another goroutine.
const fewestPerCore = 200

// Each calls work with every index below count, and returns when all calls have.
func Each(count int, work func(index int)) {
	share := max(count/runtime.GOMAXPROCS(0)+1, fewestPerCore)
	run := func(from int) {
		for i := from; i < min(from+share, count); i++ {
			work(i)
		}
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	for from := share; from < count; from += share {
		workers.Go(func() { run(from) })
	}
	run(0)
}
