package holds

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var eventsOfHeldOrders = []models.EventKind{
	models.EventOrderStatusChanged, models.EventDisputeOpened, models.EventDisputeClosed, ledger.OrderRemoved,
}

// React keeps the queue in step with the shop and with the allowlist.
func (d *Queue) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
	var orderIDs []int64
	for _, o := range occurrences {
		if slices.Contains(eventsOfHeldOrders, o.Kind) {
			orderIDs = append(orderIDs, o.OrderID)
		}
	}
	holds, err := c.Tx.LatestHolds(orderIDs)
	if err != nil {
		return err
	}
	for _, o := range occurrences {
		c.Chain = o.Chain
		if hold := holds[o.OrderID]; hold != nil && slices.Contains(eventsOfHeldOrders, o.Kind) {
			err = d.follow(c, hold.ID)
		} else if o.Kind == models.EventAllowlisted && !o.Decision().ByRule() { // only a person ends a hold
			err = d.releaseAll(c, o)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// follow does what the stored copy of its order asks of a hold.
func (d *Queue) follow(c *ledger.Change, id int64) error {
	hold, err := c.Tx.Hold(id)
	if err != nil || hold == nil || !hold.Status.Open() {
		return err
	}
	orders, err := ordersOf(c.Tx.View, []*models.Hold{hold})
	if err != nil {
		return err
	}
	if step := d.nextStep(c.Scorer, hold, orders); step != nil {
		return step(c)
	}
	return nil
}

// ordersOf loads some holds' orders and their parts.
func ordersOf(view store.View, holds []*models.Hold) (map[int64]*models.Order, error) {
	var ids, partIDs []int64
	for _, hold := range holds {
		ids = append(ids, hold.OrderID)
	}
	orders, err := view.Orders(ids)
	if err != nil {
		return nil, err
	}
	for _, order := range orders {
		partIDs = append(partIDs, order.Parts...)
	}
	parts, err := view.Orders(partIDs)
	maps.Copy(orders, parts)
	return orders, err
}

// nextStep gives nil if a hold is in step with its order.
func (d *Queue) nextStep(
	scorer *engine.Scorer, hold *models.Hold, orders map[int64]*models.Order,
) func(*ledger.Change) error {
	reach := func(reached outcome) func(*ledger.Change) error {
		return func(c *ledger.Change) error { return d.apply(c, hold, reached) }
	}
	order := orders[hold.OrderID]
	if order == nil {
		return reach(outcome{status: models.HoldOvertaken, detail: "The order was trashed or deleted in the shop."})
	}
	members := membersAmong(orders, scorer, order)
	has := func(is func(*member) bool) bool { return slices.ContainsFunc(members, is) }
	switch {
	case disputed(order):
		return reach(endedByDispute(hold))
	case !undecided(hold) || hold.Status == models.HoldHolding: // its job will read the order for itself
		return nil
	case hold.Status == models.HoldWaiting && d.CurrentREST() != nil && has((*member).holdable):
		return func(c *ledger.Change) error {
			hold.GatewayHeldFrom = order.Traces.GatewayHeldFrom
			return begin(c, hold, nobody)
		}
	case hold.Status != models.HoldHeld && !has((*member).stoppable):
		return reach(standingUnheld(members))
	case hold.Status != models.HoldHeld:
		return nil
	case d.CurrentREST() == nil && !has((*member).onHold):
		return reach(standingUnheld(members))
	case hold.MaybeDisputed && len(order.Disputes) > 0:
		return reach(disputeWon)
	case !hold.MaybeDisputed && has((*member).onHold) && maybeDisputed(hold, order, order.Traces.GatewayHeldFrom):
		return reach(suspectDispute(hold))
	case d.CurrentREST() != nil && statusesOf(members) != hold.Seen:
		return func(c *ledger.Change) error { return checkAt(c, hold, c.Now) }
	}
	return nil
}

// releaseAll lets an allowlisted customer's orders go.
func (d *Queue) releaseAll(c *ledger.Change, o ledger.Occurrence) error {
	holds, err := c.Tx.Holds(store.HoldFilter{CustomerID: &o.CustomerID, Statuses: undecidedStatuses}, 0, -1)
	if err != nil {
		return err
	}
	by := models.Actor{Name: o.Actor, KeyID: o.KeyID}
	for _, hold := range holds {
		if _, err := d.Decide(c, hold.ID, true, by, cmp.Or(o.Detail, "The customer was allowlisted.")); err != nil {
			return err
		}
	}
	return nil
}
