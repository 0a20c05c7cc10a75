package blocks

import (
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// One checkout reads at most this many new blocks, so that none pays for a whole import.
	blocksPerStep = 500
	// Lifted blocks stay in a sieve. It starts again at this size, which is twice what can be blocked.
	fullSieve = 1_000_000
)

// Sieve knows which values have been blocked, so that a checkout need not look up each of the hundred ranges that its
// IP address is in. It is told each time how far the blocks go, and drops nothing while it is behind.
type Sieve struct {
	reading sync.Mutex

	mu      sync.RWMutex
	values  map[models.Fingerprint]bool
	through int64 // the id of the last block that it has read
}

// sift drops the keys that no block has, given the id of the last block. A nil sieve drops none.
func (s *Sieve) sift(view store.View, keys []models.Fingerprint, last int64) ([]models.Fingerprint, error) {
	if s == nil {
		return keys, nil
	}
	if err := s.stepToward(view, last); err != nil {
		return nil, err
	}
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.through < last {
		return keys, nil
	}
	return slices.DeleteFunc(keys, func(key models.Fingerprint) bool { return !s.values[key] }), nil
}

// stepToward relies on ids rising in the order of their commits, and on a block never changing its value.
func (s *Sieve) stepToward(view store.View, last int64) error {
	if !s.reading.TryLock() {
		return nil
	}
	defer s.reading.Unlock()
	if s.through == last {
		return nil
	}
	// The last id falls when the newest block is lifted, or the state is restored.
	_, err := s.readAfter(view, min(s.through, last))
	return err
}

// Fill reads the blocks that are new to the sieve, which would else take hundreds of checkouts after a start or an
// import. It calls pause between steps.
func (s *Sieve) Fill(view store.View, pause func()) error {
	for {
		s.reading.Lock()
		more, err := s.readAfter(view, s.through)
		s.reading.Unlock()
		if err != nil || !more {
			return err
		}
		pause()
	}
}

// readAfter takes one step, for a caller that holds s.reading.
func (s *Sieve) readAfter(view store.View, id int64) (more bool, err error) {
	values, through, err := view.BlockedValuesAfter(id, blocksPerStep)
	if err != nil {
		return false, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.values) >= fullSieve {
		s.values, s.through = nil, 0
		return true, nil
	}
	if s.values == nil {
		s.values = map[models.Fingerprint]bool{}
	}
	for _, value := range values {
		s.values[value] = true
	}
	s.through = through
	return len(values) == blocksPerStep, nil
}
