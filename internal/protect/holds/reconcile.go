package holds

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The hold meta on an order is a second record of its hold. The two records can disagree, for example after either
// database is restored from a backup. This file brings the queue back in line with the meta. It never changes the shop.
//
// The meta is the hold's token while the hold lasts. When the hold ends, a word is added: "released" or "cancelled" by
// Goodfaith, or "left" by the WordPress plugin.

const (
	releasedSuffix  = " released"
	cancelledSuffix = " cancelled"
	// putBackWithin is how long after a release an order screen that was open before it can still be saved, with its
	// old status. WordPress accepts a form for a day.
	putBackWithin = 24 * time.Hour
	unknownReason = "Goodfaith held this order earlier. The reason is in the order's notes in WooCommerce."
)

// token returns the token of the hold that wrote the order's meta, or "".
func (m *member) token() string {
	token, _, _ := strings.Cut(m.HoldMeta.Text, " ")
	return token
}

// underHold reports whether the order is on hold under the meta of a hold that has not ended.
func (m *member) underHold() bool {
	return m.onHold() && m.HoldMeta.Text != "" && m.HoldMeta.Text == m.token()
}

func (m *member) released() bool { return strings.HasSuffix(m.HoldMeta.Text, releasedSuffix) }

func (m *member) cancelled() bool { return strings.HasSuffix(m.HoldMeta.Text, cancelledSuffix) }

// wasReleased reports whether the meta shows that a person has released a purchase, so that a hold is out of date.
func wasReleased(hold *models.Hold, members []*member) bool {
	stillHeld := func(m *member) bool { return m.underHold() || m.heldBy(hold) }
	return slices.ContainsFunc(members, (*member).released) && !slices.ContainsFunc(members, stillHeld)
}

// releasedEarlier closes a hold whose order was released by a decision of which the queue has no record.
func releasedEarlier(members []*member) outcome {
	return outcome{
		status: models.HoldReleased, detail: "The shop shows that a reviewer has released the order already.",
		learn: func(c *ledger.Change, hold *models.Hold) error {
			hold.Decision = &models.Decision{At: c.Now, By: "a reviewer"}
			hold.Lifted = slices.ContainsFunc(members, (*member).authorised)
			return nil
		},
	}
}

// reconcile brings an order's latest hold in line with the stored copy of the order.
func (q *Queue) reconcile(c *ledger.Change, orderID int64) error {
	latest, err := c.Tx.LatestHolds([]int64{orderID})
	if err != nil {
		return err
	}
	orders, err := withParts(c.Tx.View, []int64{orderID})
	if err != nil {
		return err
	}
	if step := q.stepFor(c.Scorer, orderID, latest[orderID], orders); step != nil {
		return step(c)
	}
	return nil
}

// stepFor returns what an order needs, or nil if its latest hold is in step with it. The hold is nil if it has none.
func (q *Queue) stepFor(
	scorer *engine.Scorer, orderID int64, hold *models.Hold, orders map[int64]*models.Order,
) func(*ledger.Change) error {
	if order := orders[orderID]; order != nil && order.PartOf == 0 {
		if step := q.stepByMeta(order, hold, membersAmong(orders, scorer, order)); step != nil {
			return step
		}
	}
	if hold == nil || !hold.Status.Open() {
		return nil
	}
	return q.nextStep(scorer, hold, orders)
}

// stepByMeta returns nil unless the hold meta of a purchase contradicts its latest hold.
func (q *Queue) stepByMeta(order *models.Order, hold *models.Hold, members []*member) func(*ledger.Change) error {
	hold = cmp.Or(hold, &models.Hold{Status: models.HoldWithdrawn}) // no hold is like a hold that did nothing
	decidedWithoutKey := q.CurrentREST() == nil && hold.Decision != nil
	switch {
	case q.ledger.Now().Sub(hold.AskedAt).Abs() < checkHoldAfter: // the stored order may be from before that job
		return nil
	case undecided(hold) && wasReleased(hold, members):
		return func(c *ledger.Change) error { return q.apply(c, hold, releasedEarlier(members)) }
	case hold.Status.Open() && (!undecided(hold) || hold.Status == models.HoldHolding): // its job will read the order
		return nil
	case disputed(order) || decidedWithoutKey:
		return nil
	case slices.ContainsFunc(members, (*member).cancelled): // a parent stays on hold if a part had been shipped
		return nil
	}
	for _, m := range slices.Backward(members) {
		isKnown := hold.Status == models.HoldHeld && slices.ContainsFunc(members, func(m *member) bool {
			return m.heldBy(hold)
		})
		if (m.underHold() && !isKnown) || wasPutBack(hold, m) {
			return func(c *ledger.Change) error { return requeue(c, order, hold, m, members) }
		}
	}
	return nil
}

// wasPutBack reports whether a released order went on hold again soon afterwards, and not by its gateway.
func wasPutBack(hold *models.Hold, m *member) bool {
	return hold.Status == models.HoldReleased && !hold.Lifted && m.onHold() && m.released() &&
		m.stored.Traces.GatewayHeldFrom == hold.GatewayHeldFrom &&
		m.stored.ModifiedAt.Before(hold.ClosedAt.Add(putBackWithin))
}

// requeue makes a hold HELD, under the meta that a member of its purchase has. An ended hold with another token is left
// as it is, and a new hold takes its place.
func requeue(c *ledger.Change, order *models.Order, hold *models.Hold, held *member, members []*member) error {
	detail := "The order is on hold in the shop."
	switch {
	case !hold.Status.Open() && hold.Token != held.token():
		hold = &models.Hold{
			ID: c.NextID("hold"), OrderID: order.ID, Reason: unknownReason, Value: c.Scorer.ValueOf(order),
			CreatedAt: c.Now, Grounds: GroundsOf(order),
		}
	case held.released():
		detail = "The order was released, and then put on hold again in WooCommerce. An order screen that was open " +
			"during the release does that when it is saved. Release the order again if it should be shipped."
	case hold.Decision != nil:
		detail = fmt.Sprintf("%s has decided about this order before, but the shop has it on hold, as after a restore "+
			"from a backup. Check that it has not been shipped or refunded already.", hold.Decision.By)
	case !hold.Status.Open():
		detail = "The order is still on hold in the shop, so it is back in the queue."
	}
	hold.CustomerID, hold.Token, hold.PutBack = order.CustomerID, held.token(), held.released()
	hold.HeldAt, hold.HeldFrom, hold.Authorised = cmp.Or(hold.HeldAt, c.Now), held.HoldMeta.HeldFrom, held.authorised()
	hold.Decision, hold.DespiteDispute, hold.Lifted = nil, false, false
	hold.ClosedAt, hold.Seen = time.Time{}, statusesOf(members)
	if err := move(c, hold, models.HoldHeld, detail, noActor); err != nil {
		return err
	}
	return excuse(c, order.ID)
}

// refusalByMeta returns the refusal that follows from an order's hold meta, as a format for the order's number, or "".
// It covers the holds of which the queue has no record.
func refusalByMeta(order *models.Order, hold *models.Hold) string {
	m := storedMember(nil, order)
	switch {
	case m.released():
		return refusedAsReleased
	case m.HoldMeta.Text == "" || (hold != nil && hold.Status.Open()):
		return ""
	case m.cancelled():
		return refusedAsCancelled
	case m.underHold():
		return refusedAsQueued
	}
	return refusedAsHeldBefore
}

// disown takes an id that now belongs to another order away from the holds of the earlier order, and closes them.
func disown(c *ledger.Change, orderID int64) error {
	for {
		latest, err := c.Tx.LatestHolds([]int64{orderID})
		hold := latest[orderID]
		if err != nil || hold == nil {
			return err
		}
		hold.OrderID, hold.FormerOrderID = 0, orderID
		if hold.Status.Open() {
			detail := "The order is no longer in the shop, and the shop has given its id to another order."
			err = move(c, hold, models.HoldOvertaken, detail, noActor)
		} else {
			err = c.Tx.PutHold(hold)
		}
		if err != nil {
			return err
		}
	}
}
