package holds

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// checkHoldAfter is when a hold must have reached the database, or else the REST API is another shop's.
const checkHoldAfter = rest.MaxReplicaLag + 5*time.Second

func (d *Queue) hold(ctx context.Context, p *purchase, hold *models.Hold, job *models.Job) (outcome, error) {
	begun := p.any(func(m *member) bool { return m.marked(hold) })
	if !begun && p.any((*member).holdable) {
		why, err := d.Objection(d.ledger.Store.View(ctx), job)
		switch {
		case err != nil:
			return outcome{}, err
		case why == waitedTooLong:
			return outcome{status: models.HoldReviewOnly, detail: notChanged(why), dropped: true}, nil
		case why != "":
			return outcome{status: models.HoldWithdrawn, detail: notChanged(why), dropped: true}, nil
		}
	}
	reached, err := d.check(ctx, p, hold, job)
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
	if sent := numbersOf(p.members, (*member).sent); sent != "" {
		detail += fmt.Sprintf(" Of its parts, %s had been sent already.", sent)
	}
	return detail
}

// putOnHold holds each member that is about to be shipped. One that has been taken off this hold needs again.
func (p *purchase) putOnHold(ctx context.Context, hold *models.Hold, again bool) error {
	needs := func(m *member) bool { return (m.holdable() && !m.marked(hold)) || (again && m.ready()) }
	if !p.any(needs) {
		return nil
	}
	notes, err := p.notes(ctx)
	if err != nil {
		return err
	}
	return p.change(ctx, needs, func(m *member) (string, rest.HoldMeta) {
		mark := rest.HoldMeta{Text: hold.Token, HeldFrom: m.Status, LastNote: notes.LastID()}
		if m.marked(hold) {
			mark.HeldFrom = cmp.Or(m.HoldMeta.HeldFrom, m.Status)
		}
		if m.authorised() {
			mark.HeldFrom = models.StatusProcessing
			return "", mark
		}
		return models.StatusOnHold, mark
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

// checkAt has the shop asked about a hold, by a moment at the latest.
func checkAt(c *ledger.Change, hold *models.Hold, due time.Time) error {
	pending, err := jobsOf(c.Tx.View, hold.OrderID, models.JobCheckHold, models.JobPending)
	if err != nil {
		return err
	}
	for _, job := range pending {
		// One that is being tried again keeps to its own pace.
		if job.HoldID == hold.ID && !job.Running && (job.Failures > 0 || !job.DueAt.After(due)) {
			return nil
		}
	}
	job := jobFor(hold, models.JobCheckHold)
	job.DueAt = due
	_, err = outbox.Enqueue(c, job)
	return err
}
