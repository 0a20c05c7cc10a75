// Package counters keeps the checkout's counters in memory, and shares them between replicas through the database.
//
// An edit applies to this replica's copy at once. A job then replays it on the stored counter and loads what any
// replica has changed, so counts add up across replicas about a second later. While the database cannot be written,
// each replica goes on counting by itself.
package counters

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"sync"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// These two limits bound what a flood of distinct devices can store.
	mostCounters     = 200_000
	mostPendingEdits = 100_000

	editsPerWrite = 800
	// longestWrite is how long a shopper waits for UpdateNow.
	longestWrite = time.Second
	// revisionSubject is the row that numbers the writes. Every write locks it, so revisions rise in commit order.
	revisionSubject models.Fingerprint = 2
)

// Set is one replica's view of all counters.
type Set struct {
	store *store.Store
	clock clock.Clock
	log   *slog.Logger

	pending background.Buffer[edit]
	start   sync.Once

	syncing  sync.Mutex
	revision int64 // the highest that has been loaded

	mu     sync.Mutex
	memory *lru.Cache[models.Fingerprint, *store.Counter]
}

type edit struct {
	subject models.Fingerprint
	apply   func(*store.Counter)
}

// New returns a Set, which loads the stored counters when it is first used.
func New(state *store.Store, now clock.Clock, log *slog.Logger) *Set {
	memory, _ := lru.New[models.Fingerprint, *store.Counter](mostCounters) // fails only for a size below 1
	return &Set{store: state, clock: now, log: log, revision: -1, memory: memory}
}

// Get returns a copy of a counter. A counter that does not exist is empty.
func (s *Set) Get(subject models.Fingerprint) store.Counter {
	s.start.Do(s.loadFirst)
	s.mu.Lock()
	defer s.mu.Unlock()
	if counter, found := s.memory.Peek(subject); found {
		return copyOf(counter)
	}
	return store.Counter{Subject: subject}
}

// Edit changes a counter in memory, and returns a copy of the result. apply runs again later on the stored counter,
// which may have other replicas' counts, so it must have no other effect.
func (s *Set) Edit(subject models.Fingerprint, apply func(*store.Counter)) store.Counter {
	s.start.Do(s.loadFirst)
	s.mu.Lock()
	defer s.mu.Unlock()
	counter, found := s.memory.Get(subject)
	if !found {
		counter = &store.Counter{Subject: subject}
		s.memory.Add(subject, counter)
	}
	apply(counter)
	s.pending.Add(edit{subject, apply}, mostPendingEdits)
	return copyOf(counter)
}

func copyOf(counter *store.Counter) store.Counter {
	c := *counter
	c.Attempts, c.Declines, c.Shoppers = slices.Clone(c.Attempts), slices.Clone(c.Declines), slices.Clone(c.Shoppers)
	return c
}

// UpdateNow changes counters in the database before it returns, for what only one checkout on any replica may win. If
// the write fails, it decides from this replica's memory and writes the result later. update may run more than once.
func (s *Set) UpdateNow(ctx context.Context, subjects []models.Fingerprint, update func(store.Counters)) {
	s.start.Do(s.loadFirst)
	writing, cancel := context.WithTimeout(ctx, longestWrite)
	defer cancel()
	err := s.store.UpdateCounters(writing, subjects, update)
	if err == nil {
		for _, subject := range subjects {
			s.memory.Remove(subject) // what an earlier failure left there is now out of date
		}
		return
	}
	s.log.Error("a checkout could not write to the database, and was decided from memory", "error", err)
	stored, _ := s.store.Counters(ctx, subjects...) // without them, memory alone decides

	s.mu.Lock()
	defer s.mu.Unlock()
	counters := store.Counters{}
	for _, subject := range subjects {
		known, _ := s.memory.Get(subject)
		counters[subject] = cmp.Or(known, stored[subject], &store.Counter{Subject: subject})
	}
	update(counters)
	for subject, counter := range counters {
		result := copyOf(counter)
		s.memory.Add(subject, counter)
		s.pending.Add(edit{subject, func(c *store.Counter) { *c = copyOf(&result) }}, mostPendingEdits)
	}
}

// Flush writes the edits that have been made so far.
func (s *Set) Flush(ctx context.Context) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	err := s.pending.Flush(editsPerWrite, func(edits []edit) error { return s.write(ctx, edits) })
	if err != nil {
		return fmt.Errorf("write the checkout's counters: %w", err)
	}
	if dropped := s.pending.Dropped(); dropped > 0 {
		s.log.Warn("some attempts were counted on this replica only", "attempts", dropped)
	}
	return nil
}

func (s *Set) write(ctx context.Context, edits []edit) error {
	subjects := []models.Fingerprint{revisionSubject}
	for _, e := range edits {
		subjects = append(subjects, e.subject)
	}
	return s.store.UpdateCounters(ctx, subjects, func(counters store.Counters) {
		// Going by the clock keeps revisions rising even if the counters are lost.
		revision := max(counters[revisionSubject].Revision+1, s.clock.Now().UnixMilli())
		for _, e := range edits {
			e.apply(counters[e.subject])
		}
		counters[revisionSubject].ExpiresAt = math.MaxInt64
		for _, counter := range counters {
			counter.Revision = revision
		}
	})
}

// Sync writes this replica's edits, and loads what has changed in the database.
func (s *Set) Sync(ctx context.Context) error {
	s.start.Do(s.loadFirst)
	return errors.Join(s.Flush(ctx), s.load(ctx))
}

// loadFirst lets lockouts outlast a restart. If it fails, the next Sync loads them.
func (s *Set) loadFirst() {
	if err := s.load(context.Background()); err != nil {
		s.log.Error("the checkout's counters start empty", "error", err)
	}
}

func (s *Set) load(ctx context.Context) error {
	s.syncing.Lock()
	defer s.syncing.Unlock()
	changed, err := s.store.CountersAfter(ctx, s.revision)
	if err != nil {
		return fmt.Errorf("read the checkout's counters: %w", err)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	loaded := make(store.Counters, len(changed))
	for _, counter := range changed {
		s.revision, loaded[counter.Subject] = counter.Revision, counter
		s.memory.Add(counter.Subject, counter)
	}
	for _, e := range s.pending.Items() {
		if counter := loaded[e.subject]; counter != nil {
			e.apply(counter)
		}
	}
	return nil
}

// Prune forgets the counters that have expired, in memory and in the database.
func (s *Set) Prune(ctx context.Context) error {
	now := s.clock.Now()
	for _, subject := range s.memory.Keys() {
		s.mu.Lock()
		if counter, found := s.memory.Peek(subject); found && counter.ExpiresAt < now.UnixMilli() {
			s.memory.Remove(subject)
		}
		s.mu.Unlock()
	}
	return s.store.PruneCounters(ctx, now, mostCounters)
}
