// Package api holds the Go side of each type in the schema, and the resolvers of Query and Mutation.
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
	"github.com/goodfaith-dev/goodfaith/internal/app"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Queries resolves the fields of Query.
type Queries struct{ *app.App }

// Mutations resolves the fields of Mutation.
type Mutations struct{ *app.App }

// reading is what the values under one root field read from. Each mutation gets its own, after it has committed.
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
	r := &reading{app: a, view: view, scorer: sync.OnceValues(func() (*engine.Scorer, error) { return ledger.Scorer(view) })}
	r.rules = sync.OnceValues(r.loadRules)
	r.proofreader = sync.OnceValue(func() *automation.Proofreader { return newProofreader(ctx, r) })
	r.writeRefusals = sync.OnceFunc(func() { catchUpOnRefusals(ctx, a.Gate) })
	return r
}

// change runs work in a transaction, as the caller.
func (m Mutations) change(ctx context.Context, work func(*ledger.Change, models.Actor) error) error {
	return m.Ledger.Update(ctx, func(c *ledger.Change) error { return work(c, auth.ActorOf(ctx)) })
}

// replaying lets only one replay of the whole shop run at a time, since each takes every core.
var replaying = make(chan struct{}, 1)

func heavy[T any](ctx context.Context, work func() (T, error)) (none T, _ error) {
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

// or gives an argument's value, or a fallback where the client sent null.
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

// one takes the only entry of a list, or nil if it is empty.
func one[T any](values []*T, err error) (*T, error) {
	if err != nil || len(values) == 0 {
		return nil, err
	}
	return values[0], nil
}

func atMost(field string, count, limit int) error {
	if count > limit {
		return models.Errorf(models.CodeLimitExceeded, field, "%s is over the limit: %d, where at most %d is allowed", field, count, limit)
	}
	return nil
}

func within(field string, value, lowest, highest int) error {
	if value < lowest {
		return models.Invalid(field, "must be at least %d, not %d", lowest, value)
	}
	return atMost(field, value, highest)
}
