package api

import (
	"sync"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Order is the schema's Order.
type Order struct {
	*storedOrder
	set      *orderSet
	returned func() *engine.Return
}

// The alias keeps the model's fields one level down, where the methods of the same names hide them.
type storedOrder = models.Order

// orderSet is some orders whose related data is loaded together.
type orderSet struct {
	*reading
	engine  *engine.Scorer
	owners  func() (*customerSet, error)
	devices func() (map[models.Fingerprint]*Device, error)
	holds   func() (map[int64]*Hold, error)
	alerts  func() (map[int64][]*Alert, error)
	links   func() (map[int64][]*LinkedAccount, error)
	scores  func() (map[int64]*OrderScores, error)

	forecasts func() (orderForecasts, error)
}

// orders wraps orders as one set. owners may be nil.
func (r *reading) orders(orders []*models.Order, owners *customerSet) ([]*Order, error) {
	scorer, err := r.scorer()
	if err != nil {
		return nil, err
	}
	set := &orderSet{reading: r, engine: scorer, owners: func() (*customerSet, error) { return owners, nil }}
	if owners == nil {
		set.owners = r.laterSet(mapped(orders, func(order *models.Order) string { return order.CustomerID }))
	}
	set.devices = sync.OnceValues(func() (map[models.Fingerprint]*Device, error) {
		return r.devices(mapped(orders, func(order *models.Order) models.Fingerprint { return order.Fingerprints.Device }))
	})
	ids := mapped(orders, func(order *models.Order) int64 { return order.ID })
	set.holds = sync.OnceValues(func() (map[int64]*Hold, error) { return r.holdsOfOrders(ids) })
	set.alerts = sync.OnceValues(func() (map[int64][]*Alert, error) { return r.alertsOfOrders(ids) })
	set.links = sync.OnceValues(func() (map[int64][]*LinkedAccount, error) { return set.loadLinks(orders) })
	set.scores = sync.OnceValues(func() (map[int64]*OrderScores, error) { return r.scoresWhenPlaced(orders, ids) })
	set.forecasts = sync.OnceValues(func() (orderForecasts, error) { return r.orderForecasts(orders) })
	return mapped(orders, func(order *models.Order) *Order {
		return &Order{order, set, sync.OnceValue(func() *engine.Return { return scorer.ReturnOf(order) })}
	}), nil
}

func (o *Order) Counted() bool { return o.set.engine.Counts(o.storedOrder) }

func (o *Order) Meaning() models.Meaning  { return o.set.engine.MeaningOf(o.storedOrder) }
func (o *Order) PossibleChargeback() bool { return o.MayBeChargeback() }
func (o *Order) PartOf() *int64           { return optional(o.storedOrder.PartOf) }

func (o *Order) Customer() (*Customer, error) {
	customer, err := one(pickLater(o.set.owners, o.CustomerID))
	if customer == nil || customer.Placeholder() {
		return nil, err
	}
	return customer, err
}

func (o *Order) Device() (*Device, error) {
	devices, err := o.set.devices()
	return devices[o.Fingerprints.Device], err
}

func (o *Order) TotalInShopCurrency() *decimal.Decimal { return o.set.engine.ValueOf(o.storedOrder) }

func (o *Order) ReturnedTotal() decimal.Decimal {
	if returned := o.returned(); returned != nil {
		return returned.Amount
	}
	return decimal.Zero
}

// OrderLine is the schema's OrderLine.
type OrderLine struct {
	*models.Line
	order *Order
	index int
}

func (o *Order) Lines() []OrderLine {
	lines := make([]OrderLine, len(o.storedOrder.Lines))
	for i := range lines {
		lines[i] = OrderLine{&o.storedOrder.Lines[i], o, i}
	}
	return lines
}

func (l OrderLine) ReturnedQuantity() int {
	if returned := l.order.returned(); returned != nil {
		return returned.Units[l.index]
	}
	return 0
}

func (l OrderLine) Categories() (categories []Category) {
	for _, id := range l.Line.Categories {
		if category, exists := categoryOf(l.order.set.engine, id); exists {
			categories = append(categories, category)
		}
	}
	return categories
}
