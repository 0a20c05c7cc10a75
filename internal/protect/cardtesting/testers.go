package cardtesting

import (
	"context"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/cardtesting/watch"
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

// setTestersAside hides attacks' emails from the customer list. An attack is one that the watch has noticed, or a
// stretch of failed orders, which is all that is left of one from before Goodfaith was installed.
func (d *Defence) setTestersAside(ctx context.Context, w *watch.Watch) error {
	d.sweep.Lock()
	defer d.sweep.Unlock()
	view, now := d.ledger.Store.View(ctx), d.ledger.Clock.Now()
	progress, err := view.Progress()
	if err != nil || !progress.Imported() {
		return err
	}
	if progress.Revision == d.sweep.revision && headlineOf(w) == d.sweep.headline {
		return nil
	}
	from, orderID, err := view.OrdersAbove(d.sweep.orderID, now)
	if err != nil {
		return err
	}
	if from.After(now) {
		from = now
	}
	from = from.Add(-orderMemory)
	if err := d.sweepStretches(ctx, from); err != nil {
		return err
	}
	for _, attack := range w.Attacks {
		if attack.DismissedBy != "" || attack.EndsAt() < from.UnixMilli() {
			continue
		}
		if err := d.sweepAttack(ctx, attack); err != nil {
			return err
		}
	}
	d.sweep.revision, d.sweep.orderID, d.sweep.headline = progress.Revision, orderID, headlineOf(w)
	return nil
}

func (d *Defence) sweepStretches(ctx context.Context, from time.Time) error {
	view := d.ledger.Store.View(ctx)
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
			err = d.setAside(ctx, store.Period(stretch), []string{models.StatusFailed}, byCard)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d *Defence) sweepAttack(ctx context.Context, attack watch.Attack) error {
	statuses := []string{models.StatusFailed}
	if len(attack.Signatures) > 0 { // some gateways leave a declined order pending, until it times out
		statuses = append(statuses, models.StatusPending, models.StatusCancelled)
	}
	return d.setAside(ctx, periodOf(attack), statuses, func(order *models.Order) bool {
		return order.PaidAt.IsZero() && d.resembles(order, attack)
	})
}

// setAside works in short transactions, and takes the write lock only where there is something to write.
func (d *Defence) setAside(
	ctx context.Context, period store.Period, statuses []string, belongs func(*models.Order) bool,
) error {
	view := d.ledger.Store.View(ctx)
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
			err = d.ledger.Update(ctx, func(c *ledger.Change) error { return c.SetAside(ids) })
		}
		if err != nil {
			return err
		}
	}
}
