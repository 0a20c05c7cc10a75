package background

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// fewestPerCore is how many items it takes to gain from another goroutine.
	fewestPerCore = 200
	// Items are taken a few at a time, so that a core which has other work too holds nobody up.
	itemsPerTurn = 25
)

// InParallel calls work with every index below count, and returns when all calls have.
func InParallel(count int, work func(index int)) {
	var taken atomic.Int64
	run := func() {
		for end := 0; end < count; {
			end = int(taken.Add(itemsPerTurn))
			for i := end - itemsPerTurn; i < min(end, count); i++ {
				work(i)
			}
		}
	}
	var workers sync.WaitGroup
	defer workers.Wait()
	for range min(runtime.GOMAXPROCS(0)-1, count/fewestPerCore) {
		workers.Go(run)
	}
	run()
}
