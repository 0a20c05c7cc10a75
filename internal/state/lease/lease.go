// Package lease picks the one replica that reads the shop.
package lease

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

// Term is how long a replica that has gone quiet keeps the lease.
const Term = 10 * time.Second

const (
	document   = "lease"
	renewAfter = 2 * time.Second
)

var errLost = errors.New("another replica has taken over reading the shop")

type record struct {
	Holder string    `cbor:"1,keyasint"`
	Until  time.Time `cbor:"2,keyasint"`
}

// Lease is one replica's claim. With SQLite there is one replica and no claim, so a restart after a crash does not
// wait.
type Lease struct {
	store  *store.Store
	clock  clock.Clock
	log    *slog.Logger
	id     string
	held   atomic.Bool
	gained background.Signal
	seen   atomic.Pointer[sighting]
}

// sighting is when this replica first read a record, by its own clock.
type sighting struct {
	record
	at time.Time
}

// New returns a Lease that is not held yet.
func New(state *store.Store, now clock.Clock, log *slog.Logger) *Lease {
	return &Lease{store: state, clock: now, log: log, id: secret.RandomHex(8)}
}

// Held reports whether this replica had the lease when it last looked.
func (l *Lease) Held() bool { return l.store.Embedded() || l.held.Load() }

// Claim takes the lease if it is free or has run out, and renews it if it is this replica's.
func (l *Lease) Claim(ctx context.Context) error {
	if l.store.Embedded() {
		return nil
	}
	current, err := store.Document[record](l.store.View(ctx), document)
	if err == nil && l.worthClaiming(current) {
		err = l.store.Update(ctx, func(tx store.Tx) (err error) {
			if current, err = store.Document[record](tx.View, document); err != nil || !l.worthClaiming(current) {
				return err
			}
			current = record{l.id, l.clock.Now().Add(Term)}
			return tx.PutDocument(document, current)
		})
	}
	if held := err == nil && current.Holder == l.id; l.held.Swap(held) != held && ctx.Err() == nil {
		l.log.Info("the lease has changed", "ingesting", held)
		l.gained.Notify()
	}
	if err != nil {
		return fmt.Errorf("claim the lease: %w", err)
	}
	return nil
}

// worthClaiming also takes over a lease that nobody has renewed for a whole term, whatever its end. That end can be
// far away, if the holder's clock was ahead or this replica's clock has been set back.
func (l *Lease) worthClaiming(current record) bool {
	now := l.clock.Now()
	left := current.Until.Sub(now)
	if current.Holder == l.id {
		return left <= Term-renewAfter || left > 2*Term
	}
	seen := l.seen.Load()
	if seen == nil || seen.Holder != current.Holder || !seen.Until.Equal(current.Until) || now.Before(seen.at) {
		seen = &sighting{current, now}
		l.seen.Store(seen)
	}
	return left <= 0 || now.Sub(seen.at) >= Term
}

// Job keeps claiming the lease, and returns it up on a clean stop.
func (l *Lease) Job() background.Job {
	return background.Job{Name: "lease", Every: time.Second, Run: l.Claim, Wait: func() {
		ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
		defer cancel()
		if !l.store.Embedded() {
			// If this fails, the lease runs out by itself.
			_ = l.store.Update(l.Fence(ctx), func(tx store.Tx) error { return tx.PutDocument(document, record{}) })
		}
	}}
}

// Fence returns a context under which every write fails once another replica has the lease.
func (l *Lease) Fence(ctx context.Context) context.Context {
	if l.store.Embedded() {
		return ctx
	}
	return store.WithFence(ctx, func(view store.View) error {
		current, err := store.Document[record](view, document)
		if err == nil && current.Holder != l.id {
			return errLost
		}
		return err
	})
}

// Guard makes jobs run only on the replica that has the lease.
func (l *Lease) Guard(jobs ...background.Job) []background.Job {
	for i, job := range jobs {
		jobs[i].On = cmp.Or(job.On, &l.gained)
		jobs[i].Run = func(ctx context.Context) error {
			if !l.Held() {
				return nil
			}
			if err := job.Run(l.Fence(ctx)); !errors.Is(err, errLost) {
				return err
			}
			return nil
		}
	}
	return jobs
}
