package api

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Erasure struct {
	Orders    int
	BlockKept bool
}

func (m Mutations) EraseCustomer(ctx context.Context, id string) (*Erasure, error) {
	if err := m.Gate.WriteRefusals(ctx); err != nil {
		return nil, err
	}
	if err := m.Checkouts.Flush(ctx); err != nil {
		return nil, err
	}
	var erasure Erasure
	left, err := m.changeCustomers(ctx, []string{id}, func(c *ledger.Change, by models.Actor) (err error) {
		customers, err := c.Customers([]string{id})
		if err != nil {
			return err
		}
		if erasure.Orders, err = c.Erase(id, by); err != nil {
			return err
		}
		return automation.RemoveFromLists(c, customers[0].Email, by)
	})
	if err != nil {
		return nil, err
	}
	erasure.BlockKept = len(left) > 0
	return &erasure, m.Store.Scrub(ctx)
}

// ExportCustomer returns the stored records themselves, so that nothing which is added to them later can be left out.
// Of other customers it gives only their ids.
func (q Queries) ExportCustomer(ctx context.Context, id string) (map[string]any, error) {
	view, ids := q.Store.View(ctx), []string{id}
	customer, err := view.Customer(id)
	if err != nil || customer == nil {
		return nil, err
	}
	export := map[string]any{"exportedAt": q.Ledger.Now(), "customer": customer}
	add := func(name string) func(any, error) {
		return func(value any, readErr error) {
			export[name] = value
			if readErr != nil {
				err = errors.Join(err, fmt.Errorf("export the %s: %w", name, readErr))
			}
		}
	}
	orders, ordersErr := view.OrdersOf(ids)
	add("orders")(slices.SortedFunc(slices.Values(orders[id]), models.CompareOrders), ordersErr)
	add("orderFacts")(view.OrderFacts(mapped(orders[id], func(order *models.Order) int64 { return order.ID })))
	add("links")(own(id)(view.Links(ids)))
	add("notes")(own(id)(view.NotesOf(ids)))
	add("tags")(own(id)(view.TagsOf(ids)))
	add("lists")(automation.ListsWith(view, customer.Email))
	add("events")(own(id)(view.EventsOf(ids)))
	add("evaluations")(view.Evaluations(store.EvaluationFilter{CustomerID: &id}, 0, -1))
	add("awaitedHolds")(view.AwaitedHolds(ids))
	add("reportedDeclines")(view.ReportedDeclines(new(velocity.Owner(id))))
	add("holds")(view.Holds(store.HoldFilter{CustomerID: &id}, 0, -1))
	add("deliveries")(view.Jobs(store.JobFilter{CustomerID: &id}, 0, -1))
	add("blocks")(blocks.Concerning(view, customer))
	catchUpOnRefusals(ctx, q.Gate)
	add("refusals")(view.Refusals(store.RefusalFilter{TypedID: &id}, 0, -1))
	return export, err
}

// own takes one customer's entry out of a map by customer.
func own(id string) func(byCustomer any, err error) (any, error) {
	return func(byCustomer any, err error) (any, error) {
		if entry := reflect.ValueOf(byCustomer).MapIndex(reflect.ValueOf(id)); entry.IsValid() {
			return entry.Interface(), err
		}
		return []any{}, err
	}
}
