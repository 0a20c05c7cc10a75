package checkout

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	ordersPerPage = 500
	// At most this many of an attack's orders are looked through.
	mostAttackOrders = 20_000
)

// Payments lists, newest first, the orders that were paid during an attack and may be its work: those of strangers
// that have its marks or, if it has none, all those of strangers.
func (g *Gate) Payments(
	view store.View, scorer *engine.Scorer, attack watch.Attack, limit int,
) ([]*models.Order, error) {
	var paid []*models.Order
	err := g.eachPageOf(view, attack, func(orders []*models.Order) (bool, error) {
		for _, order := range orders {
			if scorer.Accepts(order) || !order.PaidAt.IsZero() {
				paid = append(paid, order)
			}
		}
		return len(paid) < limit, nil
	})
	return paid[:min(len(paid), limit)], err
}

// periodOf begins early: an attack's first cards may have been good, and an order can be older than its attempt.
func periodOf(attack watch.Attack) store.Period {
	return store.Period{From: time.UnixMilli(attack.BeganAt - attack.Quiet/4), Through: time.UnixMilli(attack.EndsAt())}
}

// eachPageOf visits the orders that may be an attack's, newest first, until visit gives false.
func (g *Gate) eachPageOf(view store.View, attack watch.Attack, visit func([]*models.Order) (bool, error)) error {
	period := periodOf(attack)
	filter := store.OrderFilter{PlacedFrom: &period.From, PlacedBefore: new(period.Through.Add(time.Second))}
	var after *store.Position[int64]
	for range mostAttackOrders / ordersPerPage {
		page, err := view.SearchOrders(filter, after, ordersPerPage)
		if err != nil || len(page) == 0 {
			return err
		}
		last := page[len(page)-1]
		after = &store.Position[int64]{Value: last.CreatedAt.Unix(), ID: last.ID}

		page = slices.DeleteFunc(page, func(order *models.Order) bool { return !g.resembles(order, attack) })
		known, err := knownBefore(view, page)
		if err != nil {
			return err
		}
		more, err := visit(slices.DeleteFunc(page, func(order *models.Order) bool { return known[order.ID] }))
		if err != nil || !more {
			return err
		}
	}
	return nil
}

func (g *Gate) resembles(order *models.Order, attack watch.Attack) bool {
	if order.CustomerID == "" || !paidByShopperWithCard(order) {
		return false
	}
	return len(attack.Signatures) == 0 || attack.Signatures.Match(g.sightingOfOrder(order))
}
