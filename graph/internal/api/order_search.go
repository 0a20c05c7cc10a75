package api

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ingest"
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
	return indexed(orders, func(order *Order) int64 { return order.ID })
}

type OrderFilter struct {
	store.OrderFilter
	IDs []string
}

func (f OrderFilter) checked() (filter store.OrderFilter, err error) {
	filter = f.OrderFilter
	if filter.Customer != nil {
		customers, err := ledger.CheckFilter(*filter.Customer)
		if err != nil {
			return filter, err
		}
		filter.Customer = &customers
	}
	filter.Statuses = mapped(filter.Statuses, func(status string) string {
		return strings.TrimPrefix(strings.ToLower(status), "wc-")
	})
	if err := atMost("filter.statuses", len(filter.Statuses), mostFilterValues); err != nil {
		return filter, err
	}
	if err := atMost("filter.ids", len(f.IDs), 200); err != nil || f.IDs == nil {
		return filter, err
	}
	filter.IDs, err = parseNumbers("filter.ids", f.IDs)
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

func (c *Customer) allOrders() ([]*Order, error) { return lookUp(c.set.orders, c.ID()) }

func (c *Customer) Orders(first *int, after *string) (*OrderConnection, error) {
	page, err := newPager("orders", 2, first, after)
	if err != nil {
		return nil, err
	}
	orders, err := c.allOrders()
	return cut(page, orders, orderPlace), err
}

const (
	longestAddressRead = 10 * time.Second

	addressesErased = "The personal data of this order was erased, so its addresses are not shown."
)

type OrderAddresses struct {
	Billing, Shipping *PostalAddress
	Unavailable       *string
}

func noAddresses(why string) (*OrderAddresses, error) { return &OrderAddresses{Unavailable: &why}, nil }

func (q Queries) OrderAddresses(ctx context.Context, id string) (*OrderAddresses, error) {
	order, err := q.Order(ctx, id)
	switch {
	case err != nil:
		return nil, err
	case order == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no order has the id %s", id)
	case order.Anonymized: // the shop may still have what was erased here
		return noAddresses(addressesErased)
	}
	reading, cancel := context.WithTimeout(ctx, longestAddressRead)
	defer cancel()
	found, err := q.Syncer.PostalAddresses(reading, order.ID)
	switch {
	case errors.As(err, new(ingest.ShopError)):
		q.Log.Warn("an order's addresses could not be read", "order", order.ID, "error", err)
		return noAddresses("The shop's database cannot be read at the moment, and Goodfaith keeps no addresses. " +
			"Try again, or open the order in WooCommerce.")
	case err != nil:
		return nil, err
	case found == nil:
		return noAddresses("The order is no longer in the shop.")
	case found.Anonymized:
		return noAddresses(addressesErased)
	case found.Billing == nil && found.Shipping == nil:
		return noAddresses("The order has no address.")
	}
	err = Mutations(q).change(ctx, func(c *ledger.Change, by models.Actor) error {
		return c.Tx.Audit(c.Now, by, "ADDRESSES_READ", "order "+order.Number())
	})
	if err != nil {
		return nil, err
	}
	return &OrderAddresses{Billing: found.Billing, Shipping: found.Shipping}, nil
}
