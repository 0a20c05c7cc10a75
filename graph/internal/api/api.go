// Package api holds the Go side of each type in the schema, and the resolvers of Query and Mutation. gqlgen binds
// exported types, fields and methods by name, so the schema documents them.
//
// Related data is loaded by set. The customers of one page, or the linked accounts of all of them, form a set, and
// the first to be asked for its orders loads those of the whole set. A query therefore costs a number of SQL
// statements that depends only on its shape, and never waits for a batch to fill.
package api

import (
	"context"
	"sync"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/advice"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast"
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/protect/overrides"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These types of the schema are defined in other packages.
type (
	Challenge      = checkout.Challenge
	CheckoutCounts = watch.Counts
	CouponReuse    = advice.CouponReuse
	ForecastReason = forecast.Reason
	PostalAddress  = woo.PostalAddress
	SharedNetwork  = advice.Network
	StatusReading  = advice.Status
	UndoOutcome    = overrides.UndoOutcome
)

// Queries resolves the fields of Query.
type Queries struct{ *app.App }

// Mutations resolves the fields of Mutation.
type Mutations struct{ *app.App }

// reading is the data source for all values under one root field. Each mutation gets its own, after it has committed.
type reading struct {
	app    *app.App
	view   store.View
	scorer func() (*engine.Scorer, error)
	rules  func() (map[int64]*Rule, error)

	proofreader   func() *automation.Proofreader
	writeRefusals func()
}

func read(ctx context.Context, a *app.App) *reading {
	view := a.Store.View(ctx)
	r := &reading{app: a, view: view}
	r.scorer = sync.OnceValues(func() (*engine.Scorer, error) { return ledger.Scorer(view) })
	r.rules = sync.OnceValues(r.loadRules)
	r.proofreader = sync.OnceValue(func() *automation.Proofreader { return newProofreader(ctx, r) })
	r.writeRefusals = sync.OnceFunc(func() { catchUpOnRefusals(ctx, a.Gate) })
	return r
}

// mutation is work that runs in a transaction, for an actor. A mutationOf works on the thing with an id.
type (
	mutation          = func(*ledger.Change, models.Actor) error
	mutationOf[T any] = func(*ledger.Change, int64, models.Actor) (T, error)
)

// change runs work in a transaction, as the caller.
func (m Mutations) change(ctx context.Context, work mutation) error {
	return m.Ledger.Update(ctx, func(c *ledger.Change) error { return work(c, auth.ActorOf(ctx)) })
}

// replaying lets only one replay of the whole shop run at a time, since each takes every core.
var replaying = make(chan struct{}, 1)

func exclusively[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
	select {
	case replaying <- struct{}{}:
		defer func() { <-replaying }()
		return work()
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

// optional turns a zero value into null.
func optional[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

// or returns an argument's value, or a fallback where the client sent null.
func or[T any](value *T, fallback T) T {
	if value == nil {
		return fallback
	}
	return *value
}

func mapped[From, To any](values []From, convert func(From) To) []To {
	converted := make([]To, len(values))
	for i, value := range values {
		converted[i] = convert(value)
	}
	return converted
}

func pointers[T any](values []T) []*T { return mapped(values, func(value T) *T { return &value }) }

func indexed[K comparable, V any](values []V, key func(V) K) map[K]V {
	index := make(map[K]V, len(values))
	for _, value := range values {
		index[key(value)] = value
	}
	return index
}

func withScorer[T any](load func() (*engine.Scorer, error), compute func(*engine.Scorer) T) (none T, _ error) {
	scorer, err := load()
	if err != nil {
		return none, err
	}
	return compute(scorer), nil
}

// one takes the only entry of a list, or nil if it is empty.
func one[T any](values []*T, err error) (*T, error) {
	if err != nil || len(values) == 0 {
		return nil, err
	}
	return values[0], nil
}

func atMost(field string, count, limit int) error {
	if count > limit {
		return models.Errorf(models.CodeLimitExceeded, field,
			"%s is over the limit: %d, where at most %d is allowed", field, count, limit)
	}
	return nil
}

func within(field string, value, lowest, highest int) error {
	if value < lowest {
		return models.Invalid(field, "must be at least %d, not %d", lowest, value)
	}
	return atMost(field, value, highest)
}

// references loads, as sets, the things that some log entries name. All of them are noted before any is asked for.
type references struct {
	*reading
	customerIDs       []string
	orderIDs, holdIDs []int64

	customerSet func() (*customerSet, error)
	orderSet    func() (map[int64]*Order, error)
	holdSet     func() (map[int64]*Hold, error)
	watch       func() (store.OrderWatch, error)
}

func (r *reading) references() *references {
	refs := &references{reading: r, watch: sync.OnceValues(r.view.OrderWatch)}
	refs.customerSet = sync.OnceValues(func() (*customerSet, error) { return r.customerSet(refs.customerIDs) })
	refs.orderSet = sync.OnceValues(func() (map[int64]*Order, error) { return r.ordersByID(refs.orderIDs) })
	refs.holdSet = sync.OnceValues(func() (map[int64]*Hold, error) {
		found, err := r.view.HoldsByID(refs.holdIDs)
		return indexed(r.holds(found), func(h *Hold) int64 { return h.ID }), err
	})
	return refs
}

func (refs *references) note(customerID string, orderID, holdID int64) {
	refs.customerIDs = append(refs.customerIDs, customerID)
	refs.orderIDs = append(refs.orderIDs, orderID)
	refs.holdIDs = append(refs.holdIDs, holdID)
}

func (refs *references) customer(id string) (*Customer, error) {
	return one(pickLater(refs.customerSet, id))
}
func (refs *references) order(id int64) (*Order, error) { return lookUp(refs.orderSet, id) }
func (refs *references) hold(id int64) (*Hold, error)   { return lookUp(refs.holdSet, id) }
func (refs *references) rule(id int64) (*Rule, error)   { return lookUp(refs.rules, id) }

func lookUp[K comparable, V any](load func() (map[K]V, error), key K) (V, error) {
	all, err := load()
	return all[key], err
}

// pageByID makes a page of a list that goes by falling ids.
func pageByID[T any](
	list string, first *int, after *string, id func(T) int64, fetch func(below int64, limit int) ([]T, error),
	count func() (int, error),
) (*Connection[T], error) {
	page, err := newPager(list, 1, first, after)
	if err != nil {
		return nil, err
	}
	entries, err := fetch(page.below(), page.limit())
	return connect(page, entries, func(entry T) place { return ranked(id(entry)) }, count), err
}

// changeByID parses a numeric id, and runs work on it in a transaction.
func changeByID[T any](ctx context.Context, m Mutations, id string, work mutationOf[T]) (result T, err error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return result, err
	}
	err = m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
		result, err = work(c, number, by)
		return err
	})
	return result, err
}
