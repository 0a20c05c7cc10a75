// Package ledger makes every change that can move a score. An order, the scores that follow from it and the events
// that tell of it are committed together or not at all.
package ledger

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/clock"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/wake"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Ledger is the way to change the state.
type Ledger struct {
	Store *store.Store
	Clock clock.Clock
	// Committed is notified after each Update in this process.
	Committed wake.Signal
}

// Change is one transaction.
type Change struct {
	Tx       store.Tx
	Now      time.Time
	Scorer   *engine.Scorer
	Progress store.Progress // written back on commit

	settingsVersion int64
	events          []models.Event
}

// Now is the time, to the second, which is as fine as the state keeps it.
func (l *Ledger) Now() time.Time { return l.Clock.Now().Truncate(time.Second) }

// Update runs work in a transaction. It may run more than once.
func (l *Ledger) Update(ctx context.Context, work func(*Change) error) error {
	err := l.Store.Update(ctx, func(tx store.Tx) (err error) {
		c := &Change{Tx: tx, Now: l.Now()}
		if c.Scorer, c.settingsVersion, err = loadScorer(tx.View); err != nil {
			return err
		}
		if c.Progress, err = tx.Progress(); err != nil {
			return err
		}
		if err := work(c); err != nil {
			return err
		}
		if err := tx.AddEvents(slices.DeleteFunc(c.events, followsFromOrder)); err != nil {
			return err
		}
		return tx.PutProgress(c.Progress)
	})
	if err == nil {
		l.Committed.Notify()
	}
	return err
}

// followsFromOrder picks the events that are not stored. Reading them off the order keeps them true when the order
// is edited or given to another customer.
func followsFromOrder(event models.Event) bool { return event.Kind.FollowsFromOrder() }

// Scorer gives a scorer with the settings in force.
func Scorer(view store.View) (*engine.Scorer, error) {
	scorer, _, err := loadScorer(view)
	return scorer, err
}

func loadScorer(view store.View) (*engine.Scorer, int64, error) {
	settings, version, err := view.Settings()
	if err != nil {
		return nil, 0, err
	}
	shop, err := view.Shop()
	return engine.New(settings, shop), version, err
}

// record adds an event that happens now.
func (c *Change) record(kind models.EventKind, customerID string, event models.Event) {
	event.Kind, event.CustomerID, event.At = kind, customerID, c.Now
	c.events = append(c.events, event)
}
