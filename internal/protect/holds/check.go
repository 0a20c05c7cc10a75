package holds

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// mostRestorations ends a tug of war with something that is taken for a gateway.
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

// check brings a purchase onto hold as far as that overrules no person, and says where the hold then stands.
func (d *Queue) check(ctx context.Context, p *purchase, hold *models.Hold, _ *models.Job) (outcome, error) {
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
	case !p.any(func(m *member) bool { return m.marked(hold) && (m.ready() || m.sent()) }):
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

// standing is where the members' statuses leave a hold.
func (p *purchase) standing(hold *models.Hold) outcome {
	if !p.any(func(m *member) bool { return m.heldBy(hold) }) {
		return standingUnheld(p.members)
	}
	escaped := numbersOf(p.members, func(m *member) bool { return m.marked(hold) && (m.ready() || m.sent()) })
	if escaped == "" || hold.WentOn {
		return outcome{status: models.HoldHeld}
	}
	detail := "Order " + escaped + " has gone on in the shop, with no decision here. The rest is still on hold."
	if len(p.members) == 1 {
		detail = "The order is still on hold, but the shop shows that goods have been sent."
	}
	return outcome{status: models.HoldHeld, detail: detail, alert: models.AlertHeldOrderWentOn}
}

// standingUnheld is for a purchase of which nothing is on our hold, and nothing will be put on it now.
func standingUnheld(members []*member) outcome {
	for _, m := range slices.Backward(members) {
		if m.ready() || m.sent() {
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
