// Package ledger makes every change that can move a score. An order, the scores that follow from it and the events
// that tell of it are committed together or not at all.
package ledger

import (
	"cmp"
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

// Ledger is the way to change what Goodfaith has stored.
type Ledger struct {
	Store *store.Store
	Clock clock.Clock
	// Committed is notified after each Update in this process.
	Committed background.Signal
	// LinkedPerStep is how many customers one transaction of the first import links, or 0 for the usual number.
	LinkedPerStep int

	react Reactor
}

// Reactor is told, within the transaction, of all that happens in it, including what the reactor itself causes.
type Reactor func(*Change, []Occurrence) error

// New returns a ledger that tells one reactor of each event. Combine several with InTurn.
func New(state *store.Store, now clock.Clock, react Reactor) *Ledger {
	return &Ledger{Store: state, Clock: now, react: react}
}

// InTurn returns a reactor that calls several in order.
func InTurn(reactors ...Reactor) Reactor {
	return func(c *Change, occurrences []Occurrence) error {
		for _, react := range reactors {
			c.Chain = nil
			if err := react(c, occurrences); err != nil {
				return err
			}
		}
		return nil
	}
}

// Change is one transaction.
type Change struct {
	Tx     store.Tx
	Now    time.Time
	Scorer *engine.Scorer
	// Progress and Totals are written back on commit, if they have changed.
	Progress store.Progress
	Totals   store.Totals

	// Chain is given to the events that are recorded from now on.
	Chain []Firing

	sequences       store.Sequences
	settingsVersion int64
	baselines       *baselines.Table
	events          []Occurrence
	historic        bool // set while events are recorded as history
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

// NextID returns the next id for a kind of thing.
func (c *Change) NextID(kind string) int64 {
	if c.sequences.LastIDs == nil {
		c.sequences.LastIDs = map[string]int64{}
	}
	c.sequences.LastIDs[kind]++
	return c.sequences.LastIDs[kind]
}

// LastID is the id that NextID last gave for a kind of thing, or 0.
func (c *Change) LastID(kind string) int64 { return c.sequences.LastIDs[kind] }

// Now returns the time in whole seconds, which is the precision of the database.
func (l *Ledger) Now() time.Time { return l.Clock.Now().Truncate(time.Second) }

// Update runs work in a transaction. It may run more than once.
func (l *Ledger) Update(ctx context.Context, work func(*Change) error) error {
	err := l.Store.Update(ctx, func(tx store.Tx) error {
		config, err := tx.Snapshot()
		if err != nil {
			return err
		}
		c := &Change{Tx: tx, Now: l.Now(), settingsVersion: config.SettingsVersion, baselines: config.Baselines}
		c.Scorer = config.Scorer.At(c.Now)
		save, err := tx.Track(&c.Progress, &c.sequences, &c.Totals)
		if err != nil {
			return err
		}
		if err := work(c); err != nil {
			return err
		}
		if err := l.settle(c); err != nil {
			return err
		}
		return save()
	})
	if err == nil {
		l.Committed.Notify()
	}
	return err
}

// settle runs the reactors until they cause no more events, and stores the events. Events that can be derived from an
// order are not stored, so that they stay correct when the order is edited or moves to another customer.
func (l *Ledger) settle(c *Change) error {
	for len(c.events) > 0 {
		round := c.events
		c.events = nil
		if err := c.numberOrders(round); err != nil {
			return err
		}
		for _, occurrence := range round {
			if !occurrence.Kind.FollowsFromOrder() && !slices.Contains(onlyForReactors, occurrence.Kind) {
				c.unstored = append(c.unstored, occurrence.Event)
			}
		}
		if err := l.react(c, round); err != nil {
			return err
		}
	}
	return c.Tx.AddEvents(c.unstored)
}

// Unstored returns the events that reactors have been told of so far. The store has them only at the end.
func (c *Change) Unstored() []models.Event { return slices.Clip(c.unstored) }

// These events are only for reactors, and are on no timeline.
const (
	// OrderRemoved means that an order was trashed or deleted.
	OrderRemoved models.EventKind = "ORDER_REMOVED"
	// OrderIDReused means that an id now belongs to another order. It comes before every event of the new order.
	OrderIDReused models.EventKind = "ORDER_ID_REUSED"
	// HoldMetaStored means that an order with Goodfaith's hold meta was stored. For a part, it names the parent order.
	HoldMetaStored models.EventKind = "HOLD_META_STORED"
)

var onlyForReactors = []models.EventKind{OrderRemoved, OrderIDReused, HoldMetaStored}

// Scorer returns a scorer with the settings in force, for orders as they stood at the last poll.
func Scorer(view store.View) (*engine.Scorer, error) {
	config, err := view.Snapshot()
	if err != nil {
		return nil, err
	}
	progress, err := view.Progress()
	return config.Scorer.At(progress.SyncedAt), err
}

// Record adds an event that happens now.
func (c *Change) Record(kind models.EventKind, customerID string, event models.Event) {
	event.Kind, event.CustomerID, event.At = kind, customerID, c.Now
	c.events = append(c.events, Occurrence{Event: event, Historic: c.historic, Chain: c.Chain})
}

// RecordAsHistory adds an event to the timeline, but no rule or subscriber acts on it.
func (c *Change) RecordAsHistory(kind models.EventKind, customerID string, event models.Event) {
	c.Record(kind, customerID, event)
	c.events[len(c.events)-1].Historic = true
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

// Tentatively runs work, and if it fails rolls back its writes and its events. See store.Tx.Tentatively.
func (c *Change) Tentatively(work func() error) (fault, err error) {
	before := *c
	before.events = slices.Clip(c.events)
	before.sequences.LastIDs = maps.Clone(c.sequences.LastIDs)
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
		if order := cmp.Or(o.Order, orders[o.OrderID]); order != nil {
			occurrences[i].OrderNumber = order.OwnNumber
		}
	}
	return err
}
