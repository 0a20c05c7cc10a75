package holds

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var eventsOfHeldOrders = []models.EventKind{
	models.EventOrderStatusChanged, models.EventDisputeOpened, models.EventDisputeClosed, ledger.OrderRemoved,
}

// React keeps the queue in step with the shop and with the allowlist. It must come before the reactors that place
// holds.
func (q *Queue) React(c *ledger.Change, occurrences []ledger.Occurrence) error {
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
		switch {
		case o.Kind == ledger.OrderIDReused:
			err = disown(c, o.OrderID)
		case o.Kind == ledger.HoldMetaStored, holds[o.OrderID] != nil && slices.Contains(eventsOfHeldOrders, o.Kind):
			err = q.reconcile(c, o.OrderID)
		case o.Kind == models.EventAllowlisted && !o.Decision().ByRule(): // only a person ends a hold
			err = q.releaseAll(c, o)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func orderIDsOf(holds []*models.Hold) []int64 {
	ids := make([]int64, len(holds))
	for i, hold := range holds {
		ids[i] = hold.OrderID
	}
	return ids
}

// ordersOf loads some holds' orders and their parts.
func ordersOf(view store.View, holds []*models.Hold) (map[int64]*models.Order, error) {
	return withParts(view, orderIDsOf(holds))
}

// withParts loads some orders and their parts.
func withParts(view store.View, ids []int64) (map[int64]*models.Order, error) {
	orders, err := view.Orders(ids)
	if err != nil {
		return nil, err
	}
	var partIDs []int64
	for _, order := range orders {
		partIDs = append(partIDs, order.Parts...)
	}
	parts, err := view.Orders(partIDs)
	maps.Copy(orders, parts)
	return orders, err
}

// nextStep returns nil if an open hold is in step with its order.
func (q *Queue) nextStep(
	scorer *engine.Scorer, hold *models.Hold, orders map[int64]*models.Order,
) func(*ledger.Change) error {
	reach := func(reached outcome) func(*ledger.Change) error {
		return func(c *ledger.Change) error { return q.apply(c, hold, reached) }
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
	case hold.Status == models.HoldWaiting && q.CurrentREST() != nil && has((*member).holdable):
		return func(c *ledger.Change) error {
			hold.GatewayHeldFrom = order.Traces.GatewayHeldFrom
			return begin(c, hold, noActor)
		}
	case hold.Status != models.HoldHeld && !has((*member).stoppable):
		return reach(standingUnheld(members))
	case hold.Status != models.HoldHeld:
		return nil
	case q.CurrentREST() == nil && !has((*member).onHold):
		return reach(standingUnheld(members))
	case hold.MaybeDisputed && len(order.Disputes) > 0:
		return reach(disputeWon)
	case !hold.MaybeDisputed && has((*member).onHold) && maybeDisputed(hold, order, order.Traces.GatewayHeldFrom):
		return reach(suspectDispute(hold))
	case q.CurrentREST() != nil && statusesOf(members) != hold.Seen:
		return func(c *ledger.Change) error { return checkAt(c, hold, c.Now) }
	}
	return nil
}

// releaseAll releases the held orders of a customer who has been allowlisted.
func (q *Queue) releaseAll(c *ledger.Change, o ledger.Occurrence) error {
	holds, err := c.Tx.Holds(store.HoldFilter{CustomerID: &o.CustomerID, Statuses: undecidedStatuses}, 0, -1)
	if err != nil {
		return err
	}
	by := models.Actor{Name: o.Actor, KeyID: o.KeyID}
	for _, hold := range holds {
		if _, err := q.Decide(c, hold.ID, true, by, cmp.Or(o.Detail, "The customer was allowlisted.")); err != nil {
			return err
		}
	}
	return nil
}

// mostRefreshed bounds the work on a queue that nobody clears. Older holds still follow their orders' statuses.
const mostRefreshed = 500

// Jobs are the background work.
func (q *Queue) Jobs() []background.Job {
	var verifiedAt time.Time
	verifyIfDue := func(ctx context.Context) error {
		watch, err := q.ledger.Store.View(ctx).OrderWatch()
		if err != nil || (watch.Stop == nil && q.ledger.Now().Sub(verifiedAt).Abs() < verifyEvery) {
			return err
		}
		verifiedAt = q.ledger.Now()
		return q.Verify(ctx)
	}
	return []background.Job{
		{Name: "watch held orders", Every: 10 * time.Second, Run: q.RefreshHeldOrders},
		{Name: "chase holds", Every: time.Minute, Run: q.SendReminders},
		{Name: "compare the REST API with the database", Every: 15 * time.Second, Run: verifyIfDue},
	}
}

// RefreshHeldOrders reads the orders in the queue again, to find changes that cause no event or that no poll can see: a
// gateway's meta, a part's status, or a hold that was undone before it was ever read. It also finds the orders that are
// on hold under Goodfaith's meta and are missing from the queue.
func (q *Queue) RefreshHeldOrders(ctx context.Context) error {
	view := q.ledger.Store.View(ctx)
	watched := store.HoldFilter{Open: new(true), Statuses: []models.HoldStatus{models.HoldWaiting, models.HoldHeld}}
	holds, err := view.Holds(watched, 0, mostRefreshed)
	if err != nil {
		return err
	}
	stranded, err := q.stranded(view)
	if err != nil {
		return fmt.Errorf("find the held orders that are not in the queue: %w", err)
	}
	ids := slices.Concat(orderIDsOf(holds), stranded)
	if len(ids) == 0 {
		return nil
	}
	orders, err := withParts(view, ids)
	if err != nil {
		return err
	}
	if err := q.reread(ctx, slices.Sorted(maps.Keys(orders))); err != nil {
		return fmt.Errorf("read the held orders again: %w", err)
	}
	if ids, err = q.outOfStep(view, ids); err != nil {
		return err
	}
	for _, id := range ids {
		if err := q.ledger.Update(ctx, func(c *ledger.Change) error { return q.reconcile(c, id) }); err != nil {
			return fmt.Errorf("update the hold of order %d: %w", id, err)
		}
	}
	return nil
}

// stranded lists the orders that belong in the queue as held and are not, going by their stored copies.
func (q *Queue) stranded(view store.View) ([]int64, error) {
	ids, err := view.OnHoldOutsideQueue()
	if err != nil || len(ids) == 0 {
		return nil, err
	}
	ids, err = q.outOfStep(view, ids)
	return ids[:min(len(ids), mostRefreshed)], err
}

// outOfStep picks the orders that reconcile would act on.
func (q *Queue) outOfStep(view store.View, ids []int64) ([]int64, error) {
	latest, err := view.LatestHolds(ids)
	if err != nil {
		return nil, err
	}
	orders, err := withParts(view, ids)
	if err != nil {
		return nil, err
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return nil, err
	}
	inStep := func(id int64) bool { return q.stepFor(scorer, id, latest[id], orders) == nil }
	return slices.DeleteFunc(slices.Clone(ids), inStep), nil
}

// disputed ignores a dispute that the shop has won, after which the reviewer decides again.
func disputed(order *models.Order) bool {
	return slices.ContainsFunc(order.Disputes, func(dispute models.Dispute) bool {
		return dispute.Status == models.DisputeOpen || dispute.Status == models.DisputeLost
	})
}

func endedByDispute(hold *models.Hold) outcome {
	detail := "The order is disputed now, and its status is left to the gateway."
	if !hold.HeldAt.IsZero() || hold.Status == models.HoldHolding { // the request may have succeeded unseen
		detail += " If it is still on hold when the dispute is over, it comes back to the queue."
	}
	return outcome{status: models.HoldOvertaken, detail: detail, alert: models.AlertHeldDispute}
}

// maybeDisputed reports whether Stripe has put on hold an order that was already on our hold. Stripe then writes no
// note, and leaves the same trace for a dispute as for a review, so this does not count against the customer.
func maybeDisputed(hold *models.Hold, order *models.Order, gatewayHeldFrom string) bool {
	return gatewayHeldFrom == models.StatusOnHold && gatewayHeldFrom != hold.GatewayHeldFrom && len(order.Disputes) == 0
}

func suspectDispute(hold *models.Hold) outcome {
	reached := outcome{
		status: models.HoldHeld,
		detail: "Stripe has opened a dispute or a review on the order since it was held. " +
			"Look in Stripe before you release it.",
		learn: func(_ *ledger.Change, hold *models.Hold) error {
			hold.MaybeDisputed = true
			return nil
		},
	}
	if !hold.MaybeDisputed {
		reached.alert, reached.note = models.AlertHeldDispute, "Goodfaith: "+reached.detail
	}
	return reached
}

var disputeWon = outcome{
	status: models.HoldHeld,
	detail: "The order was disputed, and the shop has won. It is still on hold.",
	learn: func(_ *ledger.Change, hold *models.Hold) error {
		hold.MaybeDisputed = false
		return nil
	},
}
