package explain

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Matcher tells whom the details of past orders matched at checkout, whether or not they were then paid.
type Matcher struct {
	past      *Past
	holders   map[models.Fingerprint][]string
	dismissed map[store.Pair]bool
	holdings  map[string][]models.Holding
}

// LoadMatcher adds to the past all who share a value with one of some customers' orders from a moment on.
func (p *Past) LoadMatcher(view store.View, ids []string, from time.Time) (m *Matcher, err error) {
	m = &Matcher{past: p, holdings: map[string][]models.Holding{}}
	limits := map[models.Fingerprint]int{}
	var values []models.Fingerprint
	for _, id := range ids {
		for _, order := range p.Orders[id] {
			if order.CreatedAt.Before(from) {
				continue
			}
			for _, holding := range p.scorer.HoldingsOnceAccepted(order) {
				if limit := p.scorer.HolderLimit(holding.Kinds); limit > 0 {
					values, limits[holding.Value] = append(values, holding.Value), limit
				}
			}
		}
	}
	links := p.scorer.Settings().Links
	if m.holders, err = view.Holders(values, max(links.CommonAbove, links.CommonIPAbove)); err != nil {
		return nil, err
	}
	if m.dismissed, err = view.DismissedPairs(); err != nil {
		return nil, err
	}
	var others []string
	for value, holders := range m.holders {
		if len(holders) <= limits[value] {
			others = append(others, holders...)
		}
	}
	return m, p.add(view, others)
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

// Gained counts those whom an order matched when it was placed, and who were not its customer's neighbours yet.
// coupons are the customer's, with the order's.
func (m *Matcher) Gained(order *models.Order, coupons []models.CouponUse) (gained models.Neighbours) {
	scorer, mine := m.past.scorer, m.past.scorer.HoldingsOnceAccepted(order)
	count := func(value models.Fingerprint) int {
		if slices.Contains(m.holders[value], order.CustomerID) {
			return len(m.holders[value])
		}
		return len(m.holders[value]) + 1
	}
	seen := map[string]bool{order.CustomerID: true}
	for _, link := range m.past.links[order.CustomerID] {
		seen[link.LinkedID] = scorer.LinkedSince(link.Evidence).Before(order.CreatedAt)
	}
	for _, holding := range mine {
		if count(holding.Value) > scorer.HolderLimit(holding.Kinds) {
			continue
		}
		for _, other := range m.holders[holding.Value] {
			if seen[other] || m.dismissed[store.Pair{CustomerID: order.CustomerID, LinkedID: other}] {
				continue
			}
			seen[other] = true
			if len(scorer.Evidence(mine, m.heldBefore(other, order), count)) > 0 {
				gained = gained.Plus(m.neighbourAt(other, order.CreatedAt, coupons))
			}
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
