package store

import (
	"context"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/wake"
)

// FoldLogAside folds SQLite's log into the file after commits, until stop is called. The writer otherwise does that
// itself, and during an import would keep both cores waiting for the disk.
func (s *Store) FoldLogAside(ctx context.Context, committed *wake.Signal) (stop func()) {
	ctx, cancel := context.WithCancel(ctx)
	var folding sync.WaitGroup
	folding.Go(func() {
		for s.embedded {
			select {
			case <-committed.Next():
				s.reads.WithContext(ctx).Exec("PRAGMA wal_checkpoint(PASSIVE)") // what fails here is left to the writer
			case <-ctx.Done():
				return
			}
		}
	})
	return func() { cancel(); folding.Wait() }
}
