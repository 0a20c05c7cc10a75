package holds

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	neverHeld     = "The order was never held in the shop, so nothing changed there."
	askingCancel  = "The shop is being asked to cancel the order."
	askingRelease = "The shop is being asked to release the order."
)

var undecidedStatuses = []models.HoldStatus{
	models.HoldWaiting, models.HoldHolding, models.HoldHeld, models.HoldReviewOnly,
}

func undecided(hold *models.Hold) bool { return slices.Contains(undecidedStatuses, hold.Status) }

// Decide releases or cancels the order of a hold that is in the queue. A release does not go through if the order
// may be disputed: the hold then comes back to the queue, and says so.
func (d *Queue) Decide(c *ledger.Change, id int64, release bool, by models.Actor, reason string) (*models.Hold, error) {
	action := auditCancelled
	if release {
		action = auditReleased
	}
	hold, err := takeDecision(c, id, action, by, reason)
	switch {
	case err != nil:
		return nil, err
	case release:
		return hold, d.askRelease(c, hold, by)
	case d.CurrentREST() != nil:
		return hold, ask(c, hold, models.JobCancel, models.HoldCancelling, askingCancel, by)
	}
	if err := excuse(c, hold.OrderID); err != nil {
		return nil, err
	}
	return hold, move(c, hold, models.HoldCancelled, noKey+" Cancel the order in WooCommerce.", by)
}

// ReleaseDespiteDispute is for a reviewer who has been told that the order may be disputed, and has looked.
func (d *Queue) ReleaseDespiteDispute(c *ledger.Change, id int64, by models.Actor, reason string) (*models.Hold, error) {
	hold, err := takeDecision(c, id, auditReleased, by, reason)
	if err != nil {
		return nil, err
	}
	hold.DespiteDispute = hold.MaybeDisputed
	return hold, d.askRelease(c, hold, by)
}

// Lift takes a hold back, and leaves the order as it was before. Unlike a release, that captures no payment.
func (d *Queue) Lift(c *ledger.Change, id int64, by models.Actor, reason string) (*models.Hold, error) {
	hold, err := takeDecision(c, id, auditLifted, by, reason)
	if err != nil {
		return nil, err
	}
	hold.Lifted = true
	return hold, d.askRelease(c, hold, by)
}

func takeDecision(c *ledger.Change, id int64, action string, by models.Actor, reason string) (*models.Hold, error) {
	hold, err := c.Tx.Hold(id)
	switch {
	case err != nil:
		return nil, err
	case hold == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no hold has the id %d", id)
	case !undecided(hold):
		return nil, models.Errorf(models.CodeConflict, "id", "this hold is %s already. %s", hold.Status, hold.Detail)
	}
	hold.Decision, err = c.Decide(by, reason)
	if err != nil {
		return nil, err
	}
	return hold, audit(c, hold, action, by)
}

func (d *Queue) askRelease(c *ledger.Change, hold *models.Hold, by models.Actor) error {
	orders, err := c.Tx.Orders([]int64{hold.OrderID})
	if err != nil {
		return err
	}
	order := orders[hold.OrderID]
	untouched, err := untouched(c, hold)
	switch toCapture := awaitsCapture(order) && !hold.Lifted; {
	case err != nil:
		return err
	case untouched && !toCapture:
		return move(c, hold, models.HoldReleased, neverHeld, by)
	case hold.Status == models.HoldReviewOnly:
		return move(c, hold, models.HoldReleased, neverHeld+" "+onlyAuthorised+" "+captureByHand, by)
	case d.CurrentREST() == nil:
		return move(c, hold, models.HoldReleased, noKey+" Release the order in WooCommerce.", by)
	}
	return ask(c, hold, models.JobRelease, models.HoldReleasing, askingRelease, by)
}

// untouched reports whether a hold is known not to have its order on hold in the shop.
func untouched(c *ledger.Change, hold *models.Hold) (bool, error) {
	if hold.Status != models.HoldHolding {
		return hold.Status != models.HoldHeld, nil
	}
	pending, err := jobsOf(c.Tx.View, hold.OrderID, models.JobHold, models.JobPending)
	return !slices.ContainsFunc(pending, func(job *models.Job) bool { return job.Started > 0 }), err
}

func ask(
	c *ledger.Change, hold *models.Hold, kind models.JobKind, to models.HoldStatus, detail string, by models.Actor,
) error {
	if err := move(c, hold, to, detail, by); err != nil {
		return err
	}
	_, err := outbox.Enqueue(c, jobFor(hold, kind))
	return err
}
