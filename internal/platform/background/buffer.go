package background

import (
	"slices"
	"sync"
)

// Buffer holds work that a request leaves for a job to write, so that the request never waits for the database. An
// item stays in the buffer until it has been written. The zero value is ready for use.
type Buffer[T any] struct {
	flushing sync.Mutex

	mu      sync.Mutex
	items   []T
	dropped int
}

// Add appends an item, unless the buffer already holds limit items. A caller can reserve room for important items by
// giving the others a lower limit.
func (b *Buffer[T]) Add(item T, limit int) (added bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.items) >= limit {
		b.dropped++
		return false
	}
	b.items = append(b.items, item)
	return true
}

// Items returns what is still to be written, oldest first. The caller must not change the slice.
func (b *Buffer[T]) Items() []T {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clip(b.items)
}

// Flush writes the items that were waiting when it began, oldest first and in batches. After a failure, the failed
// batch and all later ones wait for the next Flush. Flushes take turns.
func (b *Buffer[T]) Flush(batchSize int, write func(batch []T) error) error {
	b.flushing.Lock()
	defer b.flushing.Unlock()
	for batch := range slices.Chunk(b.Items(), batchSize) {
		if err := write(batch); err != nil {
			return err
		}
		b.mu.Lock()
		b.items = slices.Clone(b.items[len(batch):]) // a copy, since callers of Items may still be reading
		b.mu.Unlock()
	}
	return nil
}

// Dropped returns how many items Add has refused since the last call.
func (b *Buffer[T]) Dropped() (dropped int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	dropped, b.dropped = b.dropped, 0
	return dropped
}
