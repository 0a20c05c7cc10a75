package checkout

import (
	"context"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout/watch"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// sweep is how far this process has looked for card testers' emails. It begins with the shop's whole history.
type sweep struct {
	sync.Mutex
	revision, orderID int64
	headline          headline
}

// setTestersAside takes attacks' emails out of the customers. An attack is one that the watch has noticed, or a stretch
// of failed orders, which is all that is left of one from before Goodfaith was installed.
func (g *Gate) setTestersAside(ctx context.Context, w *watch.Watch) error {
	g.sweep.Lock()
	defer g.sweep.Unlock()
	view, now := g.Ledger.Store.View(ctx), g.Ledger.Clock.Now()
	progress, err := view.Progress()
	if err != nil || !progress.Imported() {
		return err
	}
	if progress.Revision == g.sweep.revision && headlineOf(w) == g.sweep.headline {
		return nil
	}
	from, orderID, err := view.OrdersAbove(g.sweep.orderID, now)
	if err != nil {
		return err
	}
	if from.After(now) {
		from = now
	}
	from = from.Add(-orderMemory)
	if err := g.sweepStretches(ctx, from); err != nil {
		return err
	}
	for _, attack := range w.Attacks {
		if attack.DismissedBy != "" || attack.EndsAt() < from.UnixMilli() {
			continue
		}
		if err := g.sweepAttack(ctx, attack); err != nil {
			return err
		}
	}
	g.sweep.revision, g.sweep.orderID, g.sweep.headline = progress.Revision, orderID, headlineOf(w)
	return nil
}

func (g *Gate) sweepStretches(ctx context.Context, from time.Time) error {
	view := g.Ledger.Store.View(ctx)
	settings, _, err := view.Settings()
	if err != nil || settings.CardTesting.AttackDeclines == 0 {
		return err
	}
	stretches := watch.Stretches{Threshold: settings.CardTesting.AttackDeclines}
	if err := view.EachOutcome(from, stretches.Add); err != nil {
		return err
	}
	byCard := func(order *models.Order) bool { return order.WasDeclined() && paidByShopperWithCard(order) }
	for _, stretch := range stretches.Found {
		strangers, err := view.CountFailedStrangers(store.Period(stretch))
		if err == nil && strangers >= stretches.Threshold {
			err = g.setAside(ctx, store.Period(stretch), []string{models.StatusFailed}, byCard)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (g *Gate) sweepAttack(ctx context.Context, attack watch.Attack) error {
	statuses := []string{models.StatusFailed}
	if len(attack.Signatures) > 0 { // some gateways leave a declined order pending, until it times out
		statuses = append(statuses, models.StatusPending, models.StatusCancelled)
	}
	return g.setAside(ctx, periodOf(attack), statuses, func(order *models.Order) bool {
		return order.PaidAt.IsZero() && g.resembles(order, attack)
	})
}

// setAside works in short transactions, and takes the write lock only where there is something to write.
func (g *Gate) setAside(
	ctx context.Context, period store.Period, statuses []string, belongs func(*models.Order) bool,
) error {
	view := g.Ledger.Store.View(ctx)
	for after := int64(0); ; {
		orders, err := view.StrangersOrders(period, statuses, after, ordersPerPage)
		if err != nil || len(orders) == 0 {
			return err
		}
		after = orders[len(orders)-1].ID
		var ids []string
		for _, order := range orders {
			if belongs(order) {
				ids = append(ids, order.CustomerID)
			}
		}
		due, err := ledger.CardTestersAmong(view, ids)
		if err == nil && len(due) > 0 {
			err = g.Ledger.Update(ctx, func(c *ledger.Change) error { return c.SetAside(ids) })
		}
		if err != nil {
			return err
		}
	}
}
