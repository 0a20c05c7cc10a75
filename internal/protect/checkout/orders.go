package checkout

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	usualOrders   = 500
	usualLifetime = 10 * time.Minute
	ordersWatched = 200
)

type datedUsual struct {
	*watch.Usual
	at time.Time
}

// usualOrders says what the shop's own shoppers buy. It is read again only when it may be needed.
func (g *Gate) usualOrders(view store.View, p *policy, now time.Time, needed bool) (*watch.Usual, error) {
	known := g.lookout.usual.Load()
	if known != nil && (!needed || now.Sub(known.at) < usualLifetime) {
		return known.Usual, nil
	}
	if !needed {
		return nil, nil
	}
	orders, err := view.LatestOrdersBut(usualOrders, models.StatusFailed, models.StatusPending, models.StatusCancelled)
	if err != nil {
		return nil, err
	}
	var paid []watch.Sighting
	for _, order := range orders {
		if p.scorer.Accepts(order) {
			paid = append(paid, g.sightingOfOrder(order))
		}
	}
	usual := watch.NewUsual(paid)
	g.lookout.usual.Store(&datedUsual{usual, now})
	return usual, nil
}

// paidByShopperWithCard leaves out renewals, of which many can fail in one night.
func paidByShopperWithCard(order *models.Order) bool {
	origin := order.Traces.Origin
	return (origin == models.OriginShopper || origin == models.OriginAPI) && plugins.TakesCards(order.Gateway)
}

// orderSightings gives the latest orders that were paid or declined, oldest first. They are all that there is to see
// of a shop with no plugin.
func (g *Gate) orderSightings(
	view store.View, scorer *engine.Scorer, progress store.Progress, since time.Time,
) ([]watch.Sighting, error) {
	orders, err := view.SearchOrders(store.OrderFilter{PlacedFrom: &since}, nil, ordersWatched)
	if err != nil {
		return nil, err
	}
	orders = slices.DeleteFunc(orders, func(order *models.Order) bool {
		settled := order.WasDeclined() || scorer.Accepts(order)
		// What the first import brought is history, which tells nobody anything.
		isHistory := order.ID <= progress.ImportThrough && order.CreatedAt.Before(progress.ImportedAt)
		return isHistory || !settled || order.CustomerID == "" || !paidByShopperWithCard(order)
	})
	slices.Reverse(orders)
	known, err := knownBefore(view, orders)
	sightings := make([]watch.Sighting, len(orders))
	for i, order := range orders {
		sightings[i] = g.sightingOfOrder(order)
		sightings[i].Known = known[order.ID]
		if order.WasDeclined() {
			sightings[i].Outcome = watch.Declined
		}
	}
	return sightings, err
}

// knownBefore says of each order whether its customer had a record when it was placed.
func knownBefore(view store.View, orders []*models.Order) (map[int64]bool, error) {
	ids := make([]string, len(orders))
	for i, order := range orders {
		ids[i] = order.CustomerID
	}
	customers, err := view.Customers(ids)
	if errors.Is(err, store.ErrDamaged) {
		return knownOneByOne(view, orders)
	}
	known := make(map[int64]bool, len(orders))
	for _, order := range orders {
		if c := customers[order.CustomerID]; c != nil {
			stats := c.Own.Stats
			known[order.ID] = c.Allowlisted() || (stats.Orders > 0 && stats.FirstOrderAt.Before(order.CreatedAt))
		}
	}
	return known, err
}

// knownOneByOne keeps one damaged record from blinding the watch. Whoever has a record, readable or not, is known.
func knownOneByOne(view store.View, orders []*models.Order) (map[int64]bool, error) {
	if len(orders) == 1 {
		return map[int64]bool{orders[0].ID: true}, nil
	}
	known := make(map[int64]bool, len(orders))
	for one := range slices.Chunk(orders, 1) {
		found, err := knownBefore(view, one)
		if err != nil {
			return nil, err
		}
		maps.Copy(known, found)
	}
	return known, nil
}
