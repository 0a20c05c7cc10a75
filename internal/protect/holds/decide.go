package holds

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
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
func (q *Queue) Decide(c *ledger.Change, id int64, release bool, by models.Actor, reason string) (*models.Hold, error) {
	action := auditCancelled
	if release {
		action = auditReleased
	}
	hold, err := takeDecision(c, id, action, by, reason)
	switch {
	case err != nil:
		return nil, err
	case release:
		return hold, q.askRelease(c, hold, by)
	case q.CurrentREST() != nil:
		return hold, ask(c, hold, models.JobCancel, models.HoldCancelling, askingCancel, by)
	}
	if err := excuse(c, hold.OrderID); err != nil {
		return nil, err
	}
	return hold, move(c, hold, models.HoldCancelled, noKey+" Cancel the order in WooCommerce.", by)
}

// ReleaseDespiteDispute releases a hold for a reviewer who has seen the warning that the order may be disputed.
func (q *Queue) ReleaseDespiteDispute(
	c *ledger.Change, id int64, by models.Actor, reason string,
) (*models.Hold, error) {
	hold, err := takeDecision(c, id, auditReleased, by, reason)
	if err != nil {
		return nil, err
	}
	hold.DespiteDispute = hold.MaybeDisputed
	return hold, q.askRelease(c, hold, by)
}

// Lift withdraws a hold, and leaves the order as it was before. Unlike a release, it captures no payment.
func (q *Queue) Lift(c *ledger.Change, id int64, by models.Actor, reason string) (*models.Hold, error) {
	hold, err := takeDecision(c, id, auditLifted, by, reason)
	if err != nil {
		return nil, err
	}
	hold.Lifted = true
	return hold, q.askRelease(c, hold, by)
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

func (q *Queue) askRelease(c *ledger.Change, hold *models.Hold, by models.Actor) error {
	order, err := c.Tx.Order(hold.OrderID)
	if err != nil {
		return err
	}
	untouched, err := untouched(c, hold, order)
	switch toCapture := awaitsCapture(order) && !hold.Lifted; {
	case err != nil:
		return err
	case untouched && !toCapture:
		return move(c, hold, models.HoldReleased, neverHeld, by)
	case untouched && hold.Status == models.HoldReviewOnly:
		return move(c, hold, models.HoldReleased, neverHeld+" "+onlyAuthorised+" "+captureByHand, by)
	case q.CurrentREST() == nil:
		return move(c, hold, models.HoldReleased, noKey+" Release the order in WooCommerce.", by)
	}
	return ask(c, hold, models.JobRelease, models.HoldReleasing, askingRelease, by)
}

// untouched reports whether a hold is known not to have its order on hold in the shop. The order may be nil.
func untouched(c *ledger.Change, hold *models.Hold, order *models.Order) (bool, error) {
	if order != nil && storedMember(c.Scorer, order).heldBy(hold) {
		return false, nil
	}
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

const (
	auditReleased  = "HOLD_RELEASED"
	auditCancelled = "HOLD_CANCELLED"
	auditLifted    = "HOLD_LIFTED"
)

// audit records a decision by a key or a person. It leaves out their reason, since erasure does not reach the audit
// log.
func audit(c *ledger.Change, hold *models.Hold, action string, by models.Actor) error {
	if by.KeyID == "" {
		return nil
	}
	order, err := c.Tx.Order(hold.OrderID)
	if err != nil {
		return err
	}
	number := cmp.Or(order, &models.Order{ID: hold.OrderID}).Number()
	return c.Tx.Audit(c.Now, by, action, fmt.Sprintf("order %s (hold %d)", number, hold.ID))
}

// Drop removes queued jobs at a person's request, and counts them. It skips jobs that have ended or are running.
func (q *Queue) Drop(c *ledger.Change, jobs []*models.Job, by models.Actor, reason string) (dropped int, err error) {
	decision, err := c.Decide(by, reason)
	if err != nil {
		return 0, err
	}
	for _, job := range jobs {
		if !store.IsQueued(job) || (job.Running && job.DueAt.After(c.Now)) {
			continue
		}
		if err := outbox.Drop(c, job, by, ""); err != nil {
			return 0, err
		}
		if err := q.afterDrop(c, job, decision, by); err != nil {
			return 0, err
		}
		dropped++
	}
	if dropped == 0 {
		return 0, nil
	}
	detail := strings.TrimSpace(fmt.Sprintf("%d dropped. %s", dropped, decision.Reason))
	return dropped, c.Tx.Audit(c.Now, by, "QUEUED_ACTIONS_DROPPED", detail)
}

// afterDrop leaves no hold waiting for a job that will not come.
func (q *Queue) afterDrop(c *ledger.Change, job *models.Job, decision *models.Decision, by models.Actor) error {
	hold, err := c.Tx.Hold(job.HoldID)
	if err != nil || hold == nil {
		return err
	}
	switch {
	case job.Kind == models.JobHold && hold.Status == models.HoldHolding:
		hold.Decision, hold.Lifted = decision, true
		if job.Started == 0 {
			return move(c, hold, models.HoldReleased, neverHeld, by)
		}
		// The attempt may have got through.
		return ask(c, hold, models.JobRelease, models.HoldReleasing, askingRelease, by)
	case job.Kind == models.JobRelease && hold.Status == models.HoldReleasing,
		job.Kind == models.JobCancel && hold.Status == models.HoldCancelling:
		return q.giveUp(c, hold, errors.New(by.Name+" dropped the decision before it was carried out"))
	}
	return nil
}

const (
	onlyAuthorised = "Its payment is only authorised."
	captureByHand  = "Capture it in WooCommerce before it lapses."
	orderIsGone    = "The order is no longer in the shop."
)

func awaitsCapture(order *models.Order) bool {
	return order != nil && order.Traces.Uncaptured && order.Status == models.StatusOnHold
}

// ReleaseEffect says what releasing a hold would do to its order, which may be nil, and to the money.
func (q *Queue) ReleaseEffect(hold *models.Hold, order *models.Order) string {
	switch {
	case order == nil:
		return orderIsGone
	case q.CurrentREST() == nil || hold.Status == models.HoldReviewOnly:
		effect := fmt.Sprintf("The order leaves the queue, and stays %s in the shop.", order.Status)
		if order.Traces.Uncaptured {
			return effect + " " + onlyAuthorised + " " + captureByHand
		}
		return effect + " No money moves."
	case awaitsCapture(order):
		return "The order goes to processing, to be shipped. " + whatReleasingCaptures(order)
	case hold.Status == models.HoldWaiting:
		return "The order leaves the queue, and goes on once it is paid. No money moves."
	case hold.Status == models.HoldHolding:
		return "The order goes on to be shipped. No money moves."
	}
	status := cmp.Or(hold.HeldFrom, models.StatusProcessing)
	return fmt.Sprintf("The order goes back to %s, to be shipped. No money moves.", status)
}

// CancelEffect says what cancelling would do to an order, which may be nil, and to the money.
func (q *Queue) CancelEffect(scorer *engine.Scorer, order *models.Order) string {
	switch {
	case order == nil:
		return orderIsGone
	case q.CurrentREST() == nil:
		return "The order leaves the queue, but stays as it is in the shop: cancel it in WooCommerce. No money moves."
	case order.Traces.Uncaptured:
		return "The order is cancelled. " + whatCancellingVoids(order)
	case unpaid(scorer, order):
		return "The order is cancelled. The shop shows no payment for it, so there is nothing to refund."
	}
	return "The order is cancelled. Nothing is refunded: do that in WooCommerce."
}

func unpaid(scorer *engine.Scorer, order *models.Order) bool {
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	return order.PaidAt.IsZero() && (onDelivery || scorer.MeaningOf(order) == models.MeaningUnpaid)
}

func whatReleasingCaptures(order *models.Order) string {
	capture, known := plugins.CaptureBy(order.Gateway)
	switch {
	case !known:
		return onlyAuthorised + " See in WooCommerce whether the gateway then captures it."
	case !capture.OnProcessing:
		return onlyAuthorised + " " + howToCapture(order)
	case capture.Optional:
		return capture.Gateway + " then captures the payment, unless capturing on a change of status is off there."
	}
	return capture.Gateway + " then captures the payment."
}

// howToCapture is for an order whose payment is still uncaptured in processing.
func howToCapture(order *models.Order) string {
	if capture, _ := plugins.CaptureBy(order.Gateway); capture.OnCompletion {
		return capture.Gateway + " captures it when the order is completed, which must be before it lapses."
	}
	return captureByHand
}

func whatCancellingVoids(order *models.Order) string {
	const nothingTaken = "No money has been taken, so there is nothing to refund. "
	capture, known := plugins.CaptureBy(order.Gateway)
	switch {
	case !known:
		return nothingTaken + "See in WooCommerce whether the gateway voids the authorisation."
	case !capture.VoidsOnCancel:
		return nothingTaken + capture.Gateway + " keeps the amount reserved until you void it or it lapses."
	}
	return nothingTaken + capture.Gateway + " voids the authorisation."
}
