package api

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/rings"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
		return r.devices(mapped(orders,
			func(order *models.Order) models.Fingerprint { return order.Fingerprints.Device }))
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

func (o *Order) Device() (*Device, error) { return lookUp(o.set.devices, o.Fingerprints.Device) }

func (o *Order) TotalInShopCurrency() *decimal.Decimal { return o.set.engine.ValueOf(o.storedOrder) }

func (o *Order) ReturnedTotal() decimal.Decimal {
	if returned := o.returned(); returned != nil {
		return returned.Amount
	}
	return decimal.Zero
}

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

type OrderPayment struct {
	Uncaptured, Test                                 bool
	TransactionID, RiskLevel, AVS, CVV, ThreeDSecure *string
}

func (o *Order) Payment() OrderPayment {
	checks := o.Details.Checks
	return OrderPayment{
		Uncaptured: o.Traces.Uncaptured, Test: o.Traces.TestPayment, TransactionID: optional(o.TransactionID),
		RiskLevel: optional(checks.RiskLevel), AVS: optional(checks.AVS), CVV: optional(checks.CVV),
		ThreeDSecure: optional(checks.ThreeDSecure),
	}
}

type OrderDestination struct {
	models.Locality
	Country            string
	DiffersFromBilling bool
}

func (o *Order) Destination() OrderDestination {
	if o.Details.Shipping == (models.Locality{}) && o.ShippingCountry == "" {
		return OrderDestination{Locality: o.Details.Billing, Country: o.BillingCountry}
	}
	return OrderDestination{o.Details.Shipping, o.ShippingCountry, o.ShippingDiffers()}
}

func (o *Order) LinkedAccounts() ([]*LinkedAccount, error) { return lookUp(o.set.links, o.ID) }

func (s *orderSet) loadLinks(orders []*models.Order) (map[int64][]*LinkedAccount, error) {
	links, err := rings.LinksThrough(s.view, s.engine, orders)
	if err != nil {
		return nil, err
	}
	all := slices.Concat(slices.Collect(maps.Values(links))...)
	farEnds, err := s.customerSet(mapped(all, func(link models.Link) string { return link.LinkedID }))
	if err != nil {
		return nil, err
	}
	refs, accounts := s.references(), make(map[int64][]*LinkedAccount, len(links))
	for id, own := range links {
		accounts[id] = refs.linkedAccounts(own, farEnds)
	}
	return accounts, nil
}

type Refund struct {
	models.Refund
	Order *Order
}

type RefundLine struct {
	models.RefundLine
	Line OrderLine
}

func (o *Order) Refunds() []*Refund {
	return mapped(o.storedOrder.Refunds, func(refund models.Refund) *Refund { return &Refund{refund, o} })
}

func (r *Refund) IsReturn() bool {
	returned := r.Order.returned()
	return returned != nil &&
		slices.ContainsFunc(returned.Refunds, func(refund models.Refund) bool { return refund.ID == r.ID })
}

func (r *Refund) WhyNoReturn() *string {
	return optional(r.Order.set.engine.WhyNoReturn(r.Order.storedOrder, r.Refund))
}

func (r *Refund) Lines() []RefundLine {
	lines := map[int64]OrderLine{}
	for _, line := range r.Order.Lines() {
		lines[line.ID] = line
	}
	return mapped(r.Refund.Lines, func(line models.RefundLine) RefundLine {
		return RefundLine{line, lines[line.LineID]}
	})
}

func (c *Customer) Refunds(first *int, after *string) (*RefundConnection, error) {
	page, err := newPager("refunds", 2, first, after)
	if err != nil {
		return nil, err
	}
	orders, err := c.allOrders()
	placeOf := func(r *Refund) place { return ranked(-r.CreatedAt.Unix(), -r.ID) }
	return cut(page, sortByPlace(slices.Concat(mapped(orders, (*Order).Refunds)...), placeOf), placeOf), err
}

func (o *Order) WithdrawalRequestedAt() *time.Time { return optional(o.Traces.WithdrawalAt) }

func (o *Order) ReturnAdvice() (*models.ReturnAdvice, error) {
	customer, err := o.Customer()
	if err != nil {
		return nil, err
	}
	var model *models.Customer
	if customer != nil {
		model = customer.model
	}
	return new(o.set.engine.AdviseOnReturn(o.storedOrder, model)), nil
}
