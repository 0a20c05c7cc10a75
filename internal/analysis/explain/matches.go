package explain

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/rings"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Matcher finds the customers whose details a past order matched at checkout, whether or not it was then paid.
type Matcher struct {
	past     *Past
	holders  *rings.Holders
	holdings map[string][]models.Holding
}

// LoadMatcher adds to the Past everybody who shares a value with some customers' orders from a moment on.
func (p *Past) LoadMatcher(view store.View, ids []string, from time.Time) (*Matcher, error) {
	var orders []*models.Order
	for _, id := range ids {
		orders = append(orders, p.Orders[id]...)
	}
	orders = slices.DeleteFunc(orders, func(order *models.Order) bool { return order.CreatedAt.Before(from) })
	holders, err := rings.LoadHolders(view, p.scorer, orders)
	if err != nil {
		return nil, err
	}
	return &Matcher{p, holders, map[string][]models.Holding{}}, p.add(view, slices.Clone(holders.Candidates))
}

func (p *Past) add(view store.View, ids []string) error {
	ids = slices.DeleteFunc(ids, func(id string) bool { return p.Orders[id] != nil })
	orders, err := view.OrdersOf(ids)
	if err != nil {
		return err
	}
	events, err := view.EventsOf(ids, labelEventKinds...)
	for id, own := range orders {
		p.Orders[id], p.labelEvents[id] = own, events[id]
	}
	return err
}

// Gained counts the accounts that an order matched when it was placed, and that were not yet linked to its customer.
// coupons are the customer's, including the order's.
func (m *Matcher) Gained(order *models.Order, coupons []models.CouponUse) (gained models.Neighbours) {
	linkedBefore := map[string]bool{}
	for _, link := range m.past.links[order.CustomerID] {
		linkedBefore[link.LinkedID] = m.past.scorer.LinkedSince(link.Evidence).Before(order.CreatedAt)
	}
	for _, link := range m.holders.LinksOf(order, func(id string) []models.Holding { return m.heldBefore(id, order) }) {
		if !linkedBefore[link.LinkedID] {
			gained = gained.Plus(m.neighbourAt(link.LinkedID, order.CreatedAt, coupons))
		}
	}
	return gained
}

func (m *Matcher) heldBefore(id string, order *models.Order) []models.Holding {
	if _, known := m.holdings[id]; !known {
		m.holdings[id] = m.past.scorer.Holdings(m.past.Orders[id])
	}
	return slices.DeleteFunc(slices.Clone(m.holdings[id]), func(holding models.Holding) bool {
		return !holding.Precedes(order)
	})
}

func (m *Matcher) neighbourAt(id string, at time.Time, coupons []models.CouponUse) models.Neighbours {
	neighbour := models.Neighbours{Linked: 1}
	for _, change := range m.past.standingsOf(id) {
		if !change.At.After(at) {
			neighbour = neighbour.Plus(change.Delta)
		}
	}
	if engine.ReusedCoupon(coupons, m.past.scorer.CouponUses(m.past.Orders[id])) != nil {
		neighbour.EarlierCoupons = 1
	}
	return neighbour
}
