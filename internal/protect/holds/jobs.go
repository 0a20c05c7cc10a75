package holds

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Handlers do the outbox's jobs in the shop.
func (q *Queue) Handlers() map[models.JobKind]outbox.Handler {
	return map[models.JobKind]outbox.Handler{
		models.JobOrderNote: q.addNote,
		models.JobHold:      q.step(models.HoldHolding, q.hold),
		models.JobCheckHold: q.step(models.HoldHeld, q.check),
		models.JobRelease:   q.step(models.HoldReleasing, q.release),
		models.JobCancel: func(ctx context.Context, job *models.Job) outbox.Result {
			if job.HoldID == 0 {
				return q.cancelForRule(ctx, job)
			}
			return q.step(models.HoldCancelling, q.cancel)(ctx, job)
		},
	}
}

// outcome is where a step leaves a hold.
type outcome struct {
	status models.HoldStatus
	detail string // empty if there is nothing new to tell
	note   string // for the order in the shop
	alert  models.AlertKind
	// dropped is set if the job's reason had gone.
	dropped bool
	// learn records in the hold what the step has found.
	learn func(*ledger.Change, *models.Hold) error
}

type action func(context.Context, *purchase, *models.Hold, *models.Job) (outcome, error)

// step makes a handler that reads the order again and acts on it, if the hold is still in the expected status.
func (q *Queue) step(expected models.HoldStatus, act action) outbox.Handler {
	return func(ctx context.Context, job *models.Job) outbox.Result {
		unneeded := outbox.Result{Dropped: true, Detail: "No longer needed."}
		view := q.ledger.Store.View(ctx)
		hold, err := view.Hold(job.HoldID)
		if err != nil {
			return outbox.Result{Err: err}
		}
		if hold == nil || hold.Status != expected {
			return unneeded
		}
		p, failure := q.open(ctx, job)
		hold, err = view.Hold(job.HoldID) // reading the order may have ended the hold
		if err != nil {
			return outbox.Result{Err: err}
		}
		if hold == nil || hold.Status != expected {
			return unneeded
		}
		var reached outcome
		switch {
		case failure != nil:
		case expected != models.HoldReleasing && wasReleased(hold, p.members):
			reached = releasedEarlier(p.members)
		default:
			reached, failure = act(ctx, p, hold, job)
		}
		if errors.Is(failure, errGone) || rest.IsNoSuchOrder(failure) {
			reached, failure = outcome{status: models.HoldOvertaken, detail: orderIsGone}, nil
		}
		result := resultOf(failure, reached.detail)
		result.Dropped = reached.dropped
		result.Then = func(c *ledger.Change) error { return q.conclude(c, hold.ID, expected, reached, failure) }
		return result
	}
}

// resultOf gives up at once where the shop has refused, so that the queue can say so without a day's delay.
func resultOf(err error, detail string) outbox.Result {
	result := outbox.Result{Err: err, Detail: detail, Permanent: errors.Is(err, errNoKey)}
	if refusal, ok := errors.AsType[*rest.Error](err); ok {
		result.HTTPStatus = refusal.Status
		result.Permanent = refusal.Code != "" && refusal.Status < 500 && refusal.Status != http.StatusTooManyRequests
	}
	if _, differs := errors.AsType[*rest.OtherShopError](err); differs {
		result.Postponed, result.RetryAfter = true, time.Second
	}
	return result
}

func (q *Queue) conclude(c *ledger.Change, id int64, expected models.HoldStatus, reached outcome, failure error) error {
	hold, err := c.Tx.Hold(id)
	if err != nil || hold == nil || hold.Status != expected {
		return err
	}
	if failure != nil {
		return q.giveUp(c, hold, failure)
	}
	if !reached.status.Open() || hold.Status != models.HoldHeld { // a routine check changes no meta
		hold.AskedAt = c.Now
	}
	return q.apply(c, hold, reached)
}

func (q *Queue) apply(c *ledger.Change, hold *models.Hold, reached outcome) error {
	if reached.learn != nil {
		if err := reached.learn(c, hold); err != nil {
			return err
		}
	}
	nothingNew := reached.detail == "" || (reached.detail == hold.Detail && reached.note == "")
	if reached.status == hold.Status && nothingNew {
		return c.Tx.PutHold(hold)
	}
	if reached.status.Open() {
		// A decision that failed is the reviewer's to take again.
		hold.Decision, hold.DespiteDispute, hold.Lifted = nil, false, false
	}
	hold.WentOn = hold.WentOn || reached.alert == models.AlertHeldOrderWentOn
	if err := move(c, hold, reached.status, reached.detail, noActor); err != nil {
		return err
	}
	if reached.note != "" && q.CurrentREST() != nil {
		if err := noteWhatWasDone(c, jobFor(hold, models.JobOrderNote), reached.note); err != nil {
			return err
		}
	}
	if reached.alert != "" {
		return q.report(c, hold, reached.alert)
	}
	return nil
}

// giveUp settles a hold whose job will not be tried again. It uses the stored orders, since the REST API gave no
// answer.
func (q *Queue) giveUp(c *ledger.Change, hold *models.Hold, cause error) error {
	orders, err := ordersOf(c.Tx.View, []*models.Hold{hold})
	if err != nil {
		return err
	}
	order := orders[hold.OrderID]
	if order == nil {
		return q.apply(c, hold, outcome{status: models.HoldOvertaken, detail: orderIsGone})
	}
	return q.apply(c, hold, afterFailure(hold, membersAmong(orders, c.Scorer, order), cause))
}

func afterFailure(hold *models.Hold, members []*member, cause error) outcome {
	putOnHold := slices.ContainsFunc(members, func(m *member) bool { return m.onHold() && !m.authorised() })
	unsure := outcome{
		status: models.HoldHeld,
		detail: fmt.Sprintf("The order is on hold, but Goodfaith could not check that with the shop: %v.", cause),
		learn: func(c *ledger.Change, hold *models.Hold) error {
			hold.Seen = statusesOf(members) // or RefreshHeldOrders would queue checks without end
			if hold.HeldAt.IsZero() {
				hold.HeldAt = c.Now
			}
			return nil
		},
	}
	switch {
	case hold.Status == models.HoldHeld && !slices.ContainsFunc(members, (*member).onHold):
		return standingUnheld(members)
	case hold.Status == models.HoldHeld:
		return unsure
	case hold.Status == models.HoldHolding && putOnHold: // the request succeeded, but its answer was lost
		return unsure
	case hold.Status == models.HoldHolding || hold.HeldAt.IsZero():
		return outcome{status: models.HoldReviewOnly, detail: fmt.Sprintf("The shop was not changed: %v.", cause)}
	}
	return outcome{status: models.HoldHeld, detail: fmt.Sprintf("The order is still on hold: %v.", cause)}
}

// Note queues a private note for an order. Check first that there is a REST key.
func Note(c *ledger.Change, order *models.Order, text string, grounds *models.Grounds) (*models.Job, error) {
	return outbox.Enqueue(c, automaticJob(models.JobOrderNote, order, text, grounds))
}

// noteWhatWasDone queues a note about a change that the shop already has. Pausing automation does not stop this note.
func noteWhatWasDone(c *ledger.Change, job models.Job, text string) error {
	job.Payload = text
	_, err := outbox.Enqueue(c, job)
	return err
}

// addNote ends a note with its job's id, by which a second attempt finds that the first got through.
func (q *Queue) addNote(ctx context.Context, job *models.Job) outbox.Result {
	reference := "[" + job.MessageID[len(job.MessageID)-8:] + "]"
	var there bool
	_, why, err := q.openIfWanted(ctx, job, func(p *purchase) (bool, error) {
		if job.Started == 1 {
			return false, nil
		}
		notes, err := p.notes(ctx)
		there = notes.Contain(reference)
		return there, err
	})
	switch {
	case err != nil || why != "":
		return droppedOrFailed(why, err)
	case there:
		return outbox.Result{}
	}
	return resultOf(q.CurrentREST().AddNote(ctx, job.OrderID, job.Payload+" "+reference), "")
}

// openIfWanted opens a job's order, and says why the job is no longer wanted, if so. A job that an earlier attempt has
// begun is always finished.
func (q *Queue) openIfWanted(
	ctx context.Context, job *models.Job, begun func(*purchase) (bool, error),
) (p *purchase, why string, err error) {
	p, err = q.open(ctx, job)
	if errors.Is(err, errGone) {
		return nil, errGone.Error(), nil
	}
	if err != nil {
		return nil, "", err
	}
	if isBegun, err := begun(p); err != nil || isBegun {
		return p, "", err
	}
	why, err = q.Objection(q.ledger.Store.View(ctx), job)
	return p, why, err
}

func droppedOrFailed(why string, err error) outbox.Result {
	if err != nil {
		return resultOf(err, "")
	}
	return outbox.Result{Dropped: true, Detail: notChanged(why)}
}
