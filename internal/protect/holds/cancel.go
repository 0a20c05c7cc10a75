package holds

import (
	"context"
	"errors"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

var errMoving = errors.New("the order is changing in the shop")

// Cancel queues a rule's cancellation of an order. Call Refusal first, and check that there is a REST key.
func Cancel(c *ledger.Change, order *models.Order, note string, grounds *models.Grounds) (*models.Job, error) {
	return outbox.Enqueue(c, automaticJob(models.JobCancel, order, note, grounds))
}

func automaticJob(kind models.JobKind, order *models.Order, text string, grounds *models.Grounds) models.Job {
	return models.Job{
		Kind: kind, Automatic: true, CustomerID: order.CustomerID, OrderID: order.ID, Payload: text, Grounds: grounds,
	}
}

func cancelledMeta(token string) string { return token + cancelledSuffix }

func (p *purchase) cancelledUnder(token string) bool {
	return p.any(func(m *member) bool { return m.HoldMeta.Text == cancelledMeta(token) })
}

// cancel cancels the members that have not been shipped. The parent order stays if one of its parts has been.
func (p *purchase) cancel(ctx context.Context, token string) error {
	partlyShipped := p.any((*member).shipped)
	needs := func(m *member) bool {
		return m.stoppable() && m.HoldMeta.Text != cancelledMeta(token) && (m != p.root() || !partlyShipped)
	}
	if !p.any(needs) {
		return nil
	}
	// Excusing comes first, since a poll may see the cancellation before this job has ended.
	if err := p.queue.ledger.Update(ctx, func(c *ledger.Change) error { return excuse(c, p.order.ID) }); err != nil {
		return err
	}
	return p.change(ctx, needs, func(*member) (string, rest.HoldMeta) {
		return models.StatusCancelled, rest.HoldMeta{Text: cancelledMeta(token)}
	})
}

func (p *purchase) cancelledDetail() string {
	if shipped := numbersOf(p.members, (*member).shipped); shipped != "" {
		return "The order's parts are cancelled, but for " + shipped +
			", which had been sent. Nothing has been refunded."
	}
	if p.order.Traces.Uncaptured {
		return "The order is cancelled. " + whatCancellingVoids(p.order)
	}
	return "The order is cancelled. Any payment for it has not been refunded."
}

func (p *purchase) leftAlone() string {
	return fmt.Sprintf("The order is %s, so it was left alone.", p.root().Status)
}

func (*Queue) cancel(ctx context.Context, p *purchase, hold *models.Hold, _ *models.Job) (outcome, error) {
	if err := p.cancel(ctx, hold.Token); err != nil {
		return outcome{}, err
	}
	switch {
	case p.cancelledUnder(hold.Token):
		note := decisionNote("Cancelled", hold)
		return outcome{status: models.HoldCancelled, detail: p.cancelledDetail(), note: note}, nil
	case p.any((*member).shipped):
		return outcome{status: models.HoldOvertaken, detail: p.leftAlone(), alert: models.AlertHeldOrderWentOn}, nil
	}
	return outcome{status: models.HoldOvertaken, detail: p.leftAlone()}, nil
}

func (q *Queue) cancelForRule(ctx context.Context, job *models.Job) outbox.Result {
	begun := func(p *purchase) (bool, error) { return p.cancelledUnder(job.MessageID), nil }
	p, why, err := q.openIfWanted(ctx, job, begun)
	if err != nil || why != "" {
		return droppedOrFailed(why, err)
	}
	if !p.cancelledUnder(job.MessageID) {
		// A cancellation cannot be undone, so it is not made on a reason that was checked against outdated data.
		switch {
		case p.any((*member).shipped) || !p.any((*member).stoppable):
			return outbox.Result{Dropped: true, Detail: p.leftAlone()}
		case p.any((*member).released):
			return outbox.Result{Dropped: true, Detail: notChanged(fmt.Sprintf(refusedAsReleased, p.order.Number()))}
		case p.unreadable != nil:
			return outbox.Result{Err: p.unreadable}
		case len(p.members) == 1 && p.root().Status != p.order.Status:
			return outbox.Result{Err: errMoving}
		}
	}
	if err := p.cancel(ctx, job.MessageID); err != nil {
		return resultOf(err, "")
	}
	detail := p.cancelledDetail()
	then := func(c *ledger.Change) error { return afterRuleCancelled(c, job, detail) }
	return outbox.Result{Detail: detail, Then: then}
}

// afterRuleCancelled adds the rule's reason as an order note, and ends any hold of the order.
func afterRuleCancelled(c *ledger.Change, job *models.Job, detail string) error {
	note := models.Job{Kind: models.JobOrderNote, CustomerID: job.CustomerID, OrderID: job.OrderID}
	if job.Grounds != nil {
		note.Grounds = &models.Grounds{OrderKey: job.Grounds.OrderKey}
	}
	if err := noteWhatWasDone(c, note, job.Payload); err != nil {
		return err
	}
	latest, err := c.Tx.LatestHolds([]int64{job.OrderID})
	if hold := latest[job.OrderID]; err == nil && hold != nil && undecided(hold) {
		return move(c, hold, models.HoldOvertaken, "A rule has cancelled the order. "+detail, noActor)
	}
	return err
}
