package cardtesting

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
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

// usualOrders says what the shop's own shoppers buy, which keeps a best seller from becoming an attack's signature.
// It matters only after a decline, so it is read again only then.
func (d *Defence) usualOrders(ctx context.Context, config *store.Snapshot, now time.Time, needed bool) *watch.Usual {
	known := cmp.Or(d.monitor.usual.Load(), &datedUsual{})
	if !needed || now.Sub(known.at).Abs() < usualLifetime {
		return known.Usual
	}
	unpaid := []string{models.StatusFailed, models.StatusPending, models.StatusCancelled}
	orders, err := d.ledger.Store.View(ctx).LatestOrdersBut(usualOrders, unpaid...)
	if err != nil {
		d.log.Error("cannot read the usual orders for the card-testing watch", "error", err)
		return known.Usual
	}
	var paid []watch.Sighting
	scorer := config.Scorer.At(now)
	for _, order := range orders {
		if scorer.Accepts(order) {
			paid = append(paid, d.sightingOfOrder(order))
		}
	}
	usual := watch.NewUsual(paid)
	d.monitor.usual.Store(&datedUsual{usual, now})
	return usual
}

// paidByShopperWithCard leaves out renewals, of which many can fail in one night.
func paidByShopperWithCard(order *models.Order) bool {
	origin := order.Traces.Origin
	return (origin == models.OriginShopper || origin == models.OriginAPI) && plugins.TakesCards(order.Gateway)
}

// orderSightings gives the latest orders that were paid or declined, oldest first. They are the only evidence
// in a shop without the plugin.
func (d *Defence) orderSightings(
	view store.View, scorer *engine.Scorer, progress store.Progress, since time.Time,
) ([]watch.Sighting, error) {
	orders, err := view.SearchOrders(store.OrderFilter{PlacedFrom: &since}, nil, ordersWatched)
	if err != nil {
		return nil, err
	}
	orders = slices.DeleteFunc(orders, func(order *models.Order) bool {
		settled := order.WasDeclined() || scorer.Accepts(order)
		// What the first import brought is history, and must not raise an alarm.
		isHistory := order.ID <= progress.ImportThrough && order.CreatedAt.Before(progress.ImportedAt)
		return isHistory || !settled || order.CustomerID == "" || !paidByShopperWithCard(order)
	})
	slices.Reverse(orders)
	known, err := knownBefore(view, orders)
	sightings := make([]watch.Sighting, len(orders))
	for i, order := range orders {
		sightings[i] = d.sightingOfOrder(order)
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

const (
	ordersPerPage = 500
	// At most this many of an attack's orders are looked through.
	mostAttackOrders = 20_000
)

// Payments lists, newest first, the orders that were paid during an attack and may be its work: those of strangers
// that have its signatures or, if it has none, all those of strangers.
func (d *Defence) Payments(
	view store.View, scorer *engine.Scorer, attack watch.Attack, limit int,
) ([]*models.Order, error) {
	var paid []*models.Order
	began := time.UnixMilli(attack.BeganAt).Truncate(time.Second)
	err := d.eachPageOf(view, attack, func(orders []*models.Order) (bool, error) {
		for _, order := range orders {
			cameBefore := order.CreatedAt.Before(began) && order.PaidAt.Before(began)
			if wasPaid(scorer, order) && !cameBefore {
				paid = append(paid, order)
			}
		}
		return len(paid) < limit, nil
	})
	return paid[:min(len(paid), limit)], err
}

func wasPaid(scorer *engine.Scorer, order *models.Order) bool {
	return scorer.Accepts(order) || !order.PaidAt.IsZero()
}

// Product is a product that cards were tested on.
type Product struct {
	ID   int64
	Name string
	// Orders counts the attack's latest unpaid orders that have the product.
	Orders int
}

// Products lists the products that at least a fifth of an attack's latest unpaid orders have, the most frequent first.
// A signature is only a hash, so the names come from the orders.
func (d *Defence) Products(view store.View, scorer *engine.Scorer, attack watch.Attack) ([]Product, error) {
	const mostOrders, mostProducts = 200, 5
	var unpaid []*models.Order
	err := d.eachPageOf(view, attack, func(orders []*models.Order) (bool, error) {
		unpaid = append(unpaid, slices.DeleteFunc(orders, func(o *models.Order) bool { return wasPaid(scorer, o) })...)
		return len(unpaid) < mostOrders, nil
	})
	unpaid = unpaid[:min(len(unpaid), mostOrders)]
	byID := map[int64]Product{}
	for _, order := range unpaid {
		counted := map[int64]bool{0: true}
		for _, line := range order.Lines {
			if id := line.ProductID; !counted[id] {
				counted[id] = true
				byID[id] = Product{id, cmp.Or(byID[id].Name, line.Name), byID[id].Orders + 1}
			}
		}
	}
	products := slices.SortedFunc(maps.Values(byID), func(a, b Product) int {
		return cmp.Or(cmp.Compare(b.Orders, a.Orders), cmp.Compare(a.ID, b.ID))
	})
	products = slices.DeleteFunc(products, func(p Product) bool { return 5*p.Orders < len(unpaid) })
	return products[:min(len(products), mostProducts)], err
}

// periodOf begins early, since an order can be older than the attempt to pay for it.
func periodOf(attack watch.Attack) store.Period {
	return store.Period{From: time.UnixMilli(attack.BeganAt - attack.Quiet/4), Through: time.UnixMilli(attack.EndsAt())}
}

// eachPageOf visits the orders that may be an attack's, newest first, until visit gives false.
func (d *Defence) eachPageOf(view store.View, attack watch.Attack, visit func([]*models.Order) (bool, error)) error {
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

		page = slices.DeleteFunc(page, func(order *models.Order) bool { return !d.resembles(order, attack) })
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

func (d *Defence) resembles(order *models.Order, attack watch.Attack) bool {
	if order.CustomerID == "" || !paidByShopperWithCard(order) {
		return false
	}
	return len(attack.Signatures) == 0 || attack.Signatures.Match(d.sightingOfOrder(order))
}
