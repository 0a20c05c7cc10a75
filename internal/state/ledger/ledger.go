// Package ledger makes every change that can move a score. An order, the scores that follow from it and the events
// that tell of it are committed together or not at all.
package ledger

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Ledger is the way to change the state.
type Ledger struct {
	Store *store.Store
	Clock clock.Clock
	// Committed is notified after each Update in this process.
	Committed background.Signal
	// Reactors are told, in turn and within the transaction, of all that happens in it, their own doings included.
	Reactors []func(*Change, []Occurrence) error
	// LinkedPerStep is how many customers one transaction of the first import links, or 0 for the usual number.
	LinkedPerStep int
}

// Change is one transaction.
type Change struct {
	Tx       store.Tx
	Now      time.Time
	Scorer   *engine.Scorer
	Progress store.Progress // written back on commit

	// Chain is given to the events that are recorded from now on.
	Chain []Firing

	settingsVersion int64
	norms           *baselines.Table
	events          []Occurrence
	historic        bool // likewise
	unstored        []models.Event
}

// Occurrence is an event as reactors get it.
type Occurrence struct {
	models.Event
	Order *models.Order // as it now stands, if the event is about one that is still there
	// Historic is set for what an import, a restored order or a change of settings brings, which nothing may act on.
	Historic bool
	Chain    []Firing // the rules whose actions led to it
}

// Firing is a rule having acted on a customer.
type Firing struct {
	RuleID     int64
	CustomerID string
}

// The running totals that are kept for the metrics, each as a sequence of its own.
const (
	TotalFirings          = "rule_firings"
	TotalFailedAttempts   = "failed_attempts"
	TotalFailedDeliveries = "failed_deliveries"
)

// NextID gives the next id for a kind of thing.
func (c *Change) NextID(kind string) int64 {
	if c.Progress.LastIDs == nil {
		c.Progress.LastIDs = map[string]int64{}
	}
	c.Progress.LastIDs[kind]++
	return c.Progress.LastIDs[kind]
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
		c.Scorer = c.Scorer.At(c.Now)
		if c.Progress, err = tx.Progress(); err != nil {
			return err
		}
		table, err := tx.Norms(c.Progress.Norms)
		if err != nil {
			return err
		}
		c.useNorms(table)
		if err := work(c); err != nil {
			return err
		}
		if err := l.settle(c); err != nil {
			return err
		}
		return tx.PutProgress(c.Progress)
	})
	if err == nil {
		l.Committed.Notify()
	}
	return err
}

// settle lets the reactors answer events until they cause no more, and stores the events. Those that can be read off
// an order are not stored, which keeps them true when the order is edited or given to another customer.
func (l *Ledger) settle(c *Change) error {
	for len(c.events) > 0 {
		round := c.events
		c.events = nil
		if err := c.numberOrders(round); err != nil {
			return err
		}
		for _, occurrence := range round {
			if !occurrence.Kind.FollowsFromOrder() && occurrence.Kind != OrderRemoved {
				c.unstored = append(c.unstored, occurrence.Event)
			}
		}
		for _, react := range l.Reactors {
			c.Chain = nil
			if err := react(c, round); err != nil {
				return err
			}
		}
	}
	return c.Tx.AddEvents(c.unstored)
}

// Unstored gives the events that reactors have been told of so far. The store has them only at the end.
func (c *Change) Unstored() []models.Event { return slices.Clip(c.unstored) }

// OrderRemoved tells reactors that an order was trashed or deleted. It is on no timeline.
const OrderRemoved models.EventKind = "ORDER_REMOVED"

// Scorer gives a scorer with the settings in force, for orders as they stood at the last poll.
func Scorer(view store.View) (*engine.Scorer, error) {
	scorer, _, err := loadScorer(view)
	if err != nil {
		return nil, err
	}
	progress, err := view.Progress()
	if err != nil {
		return nil, err
	}
	table, err := view.Norms(progress.Norms)
	return scorer.At(progress.SyncedAt).WithNorms(table), err
}

func loadScorer(view store.View) (*engine.Scorer, int64, error) {
	settings, version, err := view.Settings()
	if err != nil {
		return nil, 0, err
	}
	shop, err := view.Shop()
	return engine.New(settings, shop), version, err
}

// Record adds an event that happens now.
func (c *Change) Record(kind models.EventKind, customerID string, event models.Event) {
	event.Kind, event.CustomerID, event.At = kind, customerID, c.Now
	c.events = append(c.events, Occurrence{Event: event, Historic: c.historic, Chain: c.Chain})
}

// AsHistory runs work whose events nothing may act on.
func (c *Change) AsHistory(work func() error) error {
	defer func(was bool) { c.historic = was }(c.historic)
	c.historic = true
	return work()
}

// RecordOn is Record for an event about an order.
func (c *Change) RecordOn(kind models.EventKind, order *models.Order, event models.Event) {
	event.OrderID = order.ID
	c.Record(kind, order.CustomerID, event)
	c.events[len(c.events)-1].Order = order
}

// Tentatively runs work, and if it fails takes back all that it wrote and recorded. See the method of store.Tx.
func (c *Change) Tentatively(work func() error) (fault, err error) {
	before := *c
	before.events = slices.Clip(c.events)
	before.Progress.LastIDs = maps.Clone(c.Progress.LastIDs)
	fault, err = c.Tx.Tentatively(work)
	if fault != nil {
		*c = before
	}
	return fault, err
}

// numberOrders gives events the numbers by which the merchant knows their orders.
func (c *Change) numberOrders(occurrences []Occurrence) error {
	var ids []int64
	for _, o := range occurrences {
		if o.OrderID != 0 && o.Order == nil {
			ids = append(ids, o.OrderID)
		}
	}
	orders, err := c.Tx.Orders(ids)
	for i, o := range occurrences {
		order := o.Order
		if order == nil {
			order = orders[o.OrderID]
		}
		if order != nil {
			occurrences[i].OrderNumber = order.OwnNumber
		}
	}
	return err
}
