package api

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func orderPlace(o *Order) place { return ranked(-o.CreatedAt.Unix(), -o.ID) }

func (q Queries) Order(ctx context.Context, id string) (*Order, error) {
	number, err := parseNumber("id", id)
	if err != nil {
		return nil, err
	}
	return read(ctx, q.App).order(number)
}

func (r *reading) order(id int64) (*Order, error) {
	orders, err := r.ordersByID([]int64{id})
	return orders[id], err
}

func (r *reading) ordersByID(ids []int64) (map[int64]*Order, error) {
	found, err := r.view.Orders(ids)
	if err != nil {
		return nil, err
	}
	orders, err := r.orders(slices.Collect(maps.Values(found)), nil)
	return byID(orders), err
}

func byID(orders []*Order) map[int64]*Order {
	index := make(map[int64]*Order, len(orders))
	for _, order := range orders {
		index[order.ID] = order
	}
	return index
}

// OrderFilter is the schema's OrderFilter.
type OrderFilter struct {
	store.OrderFilter
	IDs []string
}

func (f OrderFilter) checked() (store.OrderFilter, error) {
	filter := f.OrderFilter
	if filter.Customer != nil {
		customers, err := ledger.CheckFilter(*filter.Customer)
		if err != nil {
			return filter, err
		}
		filter.Customer = &customers
	}
	filter.Statuses = mapped(filter.Statuses, func(status string) string { return strings.TrimPrefix(strings.ToLower(status), "wc-") })
	err := cmp.Or(atMost("filter.statuses", len(filter.Statuses), mostFilterValues), atMost("filter.ids", len(f.IDs), 200))
	if f.IDs != nil {
		filter.IDs = mapped(f.IDs, func(id string) int64 {
			number, bad := parseNumber("filter.ids", id)
			err = cmp.Or(err, bad)
			return number
		})
	}
	return filter, err
}

func (q Queries) Orders(ctx context.Context, given *OrderFilter, first *int, after *string) (*OrderConnection, error) {
	filter, err := or(given, OrderFilter{}).checked()
	if err != nil {
		return nil, err
	}
	page, err := newPager("orders", 2, first, after)
	if err != nil {
		return nil, err
	}
	var from *store.Position[int64]
	if page.after != nil {
		from = &store.Position[int64]{Value: -page.after.Rank[0], ID: -page.after.Rank[1]}
	}
	r := read(ctx, q.App)
	found, err := r.view.SearchOrders(filter, from, page.limit())
	if err != nil {
		return nil, err
	}
	orders, err := r.orders(found, nil)
	return connect(page, orders, orderPlace, func() (int, error) { return r.view.CountOrders(filter) }), err
}

func (s *customerSet) loadOrders() (map[string][]*Order, error) {
	found, err := s.view.OrdersOf(s.ids)
	if err != nil {
		return nil, err
	}
	all := slices.Concat(slices.Collect(maps.Values(found))...)
	all = slices.DeleteFunc(all, func(order *models.Order) bool { return order.PartOf != 0 })
	slices.SortFunc(all, func(a, b *models.Order) int { return models.CompareOrders(b, a) })
	orders, err := s.reading.orders(all, s)
	byCustomer := map[string][]*Order{}
	for _, order := range orders {
		byCustomer[order.CustomerID] = append(byCustomer[order.CustomerID], order)
	}
	return byCustomer, err
}

func (c *Customer) allOrders() ([]*Order, error) {
	orders, err := c.set.orders()
	return orders[c.ID()], err
}

func (c *Customer) Orders(first *int, after *string) (*OrderConnection, error) {
	page, err := newPager("orders", 2, first, after)
	if err != nil {
		return nil, err
	}
	orders, err := c.allOrders()
	return cut(page, orders, orderPlace), err
}
