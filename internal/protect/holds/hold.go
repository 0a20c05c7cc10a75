package holds

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// checkHoldAfter is when a hold must be visible in the shop's database. If it is not, the REST API belongs to another
// shop.
const checkHoldAfter = rest.MaxReplicaLag + 5*time.Second

func (q *Queue) hold(ctx context.Context, p *purchase, hold *models.Hold, job *models.Job) (outcome, error) {
	begun := p.any(func(m *member) bool { return m.hasMetaOf(hold) })
	if !begun && p.any((*member).holdable) {
		why, err := q.Objection(q.ledger.Store.View(ctx), job)
		switch {
		case err != nil:
			return outcome{}, err
		case why == waitedTooLong:
			return outcome{status: models.HoldReviewOnly, detail: notChanged(why), dropped: true}, nil
		case why != "":
			return outcome{status: models.HoldWithdrawn, detail: notChanged(why), dropped: true}, nil
		}
	}
	reached, err := q.check(ctx, p, hold, job)
	if err != nil || reached.status != models.HoldHeld {
		return reached, err
	}
	reached.note = rest.HoldNote + hold.Reason
	if reached.alert == "" {
		reached.detail = heldDetail(p)
	}
	if p.root().authorised() {
		reached.note += " The payment is only authorised: do not capture it until the order has been reviewed."
	}
	return reached, nil
}

func notChanged(why string) string { return fmt.Sprintf("The order was left alone, because %s.", why) }

func heldDetail(p *purchase) string {
	detail := "The order is on hold in the shop."
	if p.root().authorised() {
		detail += " Its payment is authorised, and not yet captured."
	}
	if shipped := numbersOf(p.members, (*member).shipped); shipped != "" {
		detail += fmt.Sprintf(" Of its parts, %s had been sent already.", shipped)
	}
	return detail
}

// putOnHold holds each member that is about to be shipped. A member that has left this hold is held only if again is
// set.
func (p *purchase) putOnHold(ctx context.Context, hold *models.Hold, again bool) error {
	needs := func(m *member) bool {
		return !m.released() && ((m.holdable() && !m.hasMetaOf(hold)) || (again && m.ready()))
	}
	if !p.any(needs) {
		return nil
	}
	notes, err := p.notes(ctx)
	if err != nil {
		return err
	}
	return p.change(ctx, needs, func(m *member) (string, rest.HoldMeta) {
		meta := rest.HoldMeta{Text: hold.Token, HeldFrom: m.Status, LastNote: notes.LastID()}
		if m.hasMetaOf(hold) {
			meta.HeldFrom = cmp.Or(m.HoldMeta.HeldFrom, m.Status)
		}
		if m.authorised() {
			meta.HeldFrom = models.StatusProcessing
			return "", meta
		}
		return models.StatusOnHold, meta
	})
}

// recordHeld notes in a hold how the order stood when the shop put it on hold.
func (p *purchase) recordHeld(c *ledger.Change, hold *models.Hold) error {
	if hold.HeldAt.IsZero() {
		hold.HeldAt, hold.Authorised = c.Now, p.root().authorised()
	}
	hold.HeldFrom = p.root().HoldMeta.HeldFrom
	return checkAt(c, hold, c.Now.Add(checkHoldAfter))
}

// checkAt makes sure that a check of the hold against the shop is queued for a moment or earlier.
func checkAt(c *ledger.Change, hold *models.Hold, due time.Time) error {
	pending, err := jobsOf(c.Tx.View, hold.OrderID, models.JobCheckHold, models.JobPending)
	if err != nil {
		return err
	}
	for _, job := range pending {
		// A job that is being retried keeps its own schedule.
		if job.HoldID == hold.ID && !job.Running && (job.Failures > 0 || !job.DueAt.After(due)) {
			return nil
		}
	}
	job := jobFor(hold, models.JobCheckHold)
	job.DueAt = due
	_, err = outbox.Enqueue(c, job)
	return err
}

const (
	// mostRestorations stops an endless exchange with something that looks like a gateway and keeps releasing the
	// order.
	mostRestorations = 3
	// A gateway can write its note a little after the status.
	noteFollowsWithin = 5 * time.Second
)

// mover is who took an order off our hold.
type mover int

const (
	movedByNobody mover = iota
	movedByGateway
	movedByPerson // or by anything else that is not known to be a gateway
	movedJustNow  // it is too soon to tell
)

// check puts a purchase on hold unless that would overrule a person, and returns the hold's new status.
func (q *Queue) check(ctx context.Context, p *purchase, hold *models.Hold, _ *models.Job) (outcome, error) {
	by, err := p.mover(ctx, hold)
	if err != nil {
		return outcome{}, err
	}
	if by == movedJustNow {
		soon := func(c *ledger.Change, hold *models.Hold) error {
			return checkAt(c, hold, c.Now.Add(noteFollowsWithin))
		}
		return outcome{status: models.HoldHeld, learn: soon}, nil
	}
	before := statusesOf(p.members)
	if by != movedByPerson {
		if err := p.putOnHold(ctx, hold, by == movedByGateway); err != nil {
			return outcome{}, err
		}
	}

	reached, seen := p.standing(hold), statusesOf(p.members)
	restored := by == movedByGateway && p.root().heldBy(hold)
	if restored && reached.alert == "" {
		reached.detail = "The gateway sent the order on when it confirmed the payment, so it was put on hold again."
		reached.note = "Held again by Goodfaith: the gateway had sent this order on, and it has not been reviewed."
	}
	reached.learn = func(c *ledger.Change, hold *models.Hold) error {
		hold.Seen = seen
		if restored {
			hold.Restorations++
			hold.GatewayHeldFrom, hold.MaybeDisputed = p.root().GatewayHeldFrom, false // a review of its own is over
		}
		if reached.status == models.HoldHeld && (hold.Status == models.HoldHolding || seen != before) {
			return p.recordHeld(c, hold)
		}
		return nil
	}
	return reached, nil
}

func (p *purchase) mover(ctx context.Context, hold *models.Hold) (mover, error) {
	root := p.root()
	switch {
	case !p.any(func(m *member) bool { return m.hasMetaOf(hold) && (m.ready() || m.shipped()) }):
		return movedByNobody, nil
	// To capture a payment that was held as only authorised is always somebody's choice.
	case !root.ready() || hold.WentOn || hold.Restorations >= mostRestorations || hold.Authorised:
		return movedByPerson, nil
	case root.Status != models.StatusProcessing && root.Status != root.HoldMeta.HeldFrom: // no payment leads there
		return movedByPerson, nil
	}
	notes, err := p.notes(ctx)
	switch {
	case err != nil:
		return movedByNobody, err
	case notes.ShowGatewayMoved(root.Order):
		return movedByGateway, nil
	case !notes.ShowPerson(root.Order) && p.queue.ledger.Now().Sub(root.ModifiedAt).Abs() < noteFollowsWithin:
		return movedJustNow, nil
	}
	return movedByPerson, nil
}

// standing derives a hold's status from the statuses of the members.
func (p *purchase) standing(hold *models.Hold) outcome {
	if !p.any(func(m *member) bool { return m.heldBy(hold) }) {
		return standingUnheld(p.members)
	}
	escaped := numbersOf(p.members, func(m *member) bool { return m.hasMetaOf(hold) && (m.ready() || m.shipped()) })
	if escaped == "" || hold.WentOn {
		return outcome{status: models.HoldHeld}
	}
	detail := "Order " + escaped + " has gone on in the shop, with no decision here. The rest is still on hold."
	if len(p.members) == 1 {
		detail = "The order is still on hold, but the shop shows that goods have been sent."
	}
	return outcome{status: models.HoldHeld, detail: detail, alert: models.AlertHeldOrderWentOn}
}

// standingUnheld derives the status of a hold when no member is on our hold, and none will be put on it now.
func standingUnheld(members []*member) outcome {
	for _, m := range slices.Backward(members) {
		if m.ready() || m.shipped() {
			detail := fmt.Sprintf("The order went on to %s in the shop, with no decision here.", m.Status)
			return outcome{status: models.HoldOvertaken, detail: detail, alert: models.AlertHeldOrderWentOn}
		}
	}
	status := members[len(members)-1].Status
	if slices.ContainsFunc(members, (*member).waiting) {
		return outcome{status: models.HoldWaiting, detail: waitingIn(status)}
	}
	detail := fmt.Sprintf("The order was moved to %s in the shop, by a person or a gateway.", status)
	return outcome{status: models.HoldOvertaken, detail: detail}
}
