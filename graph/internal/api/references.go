package api

import (
	"context"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
		holds := make(map[int64]*Hold, len(found))
		for _, hold := range r.holds(found) {
			holds[hold.ID] = hold
		}
		return holds, err
	})
	return refs
}

func (refs *references) note(customerID string, orderID, holdID int64) {
	refs.customerIDs, refs.orderIDs, refs.holdIDs = append(refs.customerIDs, customerID), append(refs.orderIDs, orderID), append(refs.holdIDs, holdID)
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
func pageByID[T any](list string, first *int, after *string, id func(T) int64, fetch func(below int64, limit int) ([]T, error), count func() (int, error)) (*Connection[T], error) {
	page, err := newPager(list, 1, first, after)
	if err != nil {
		return nil, err
	}
	entries, err := fetch(page.below(), page.limit())
	return connect(page, entries, func(entry T) place { return ranked(id(entry)) }, count), err
}

// changeByID runs work in a transaction, on the thing with an id.
func changeByID[T any](ctx context.Context, m Mutations, id string, work func(*ledger.Change, int64, models.Actor) (T, error)) (result T, err error) {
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
