package holds

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Handlers do the outbox's jobs in the shop.
func (d *Queue) Handlers() map[models.JobKind]outbox.Handler {
	return map[models.JobKind]outbox.Handler{
		models.JobOrderNote: d.addNote,
		models.JobHold:      d.step(models.HoldHolding, d.hold),
		models.JobCheckHold: d.step(models.HoldHeld, d.check),
		models.JobRelease:   d.step(models.HoldReleasing, d.release),
		models.JobCancel: func(ctx context.Context, job *models.Job) outbox.Result {
			if job.HoldID == 0 {
				return d.cancelForRule(ctx, job)
			}
			return d.step(models.HoldCancelling, d.cancel)(ctx, job)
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

// step makes a handler that reads the order afresh and acts on it, if the hold is still in the expected status.
func (d *Queue) step(expected models.HoldStatus, act action) outbox.Handler {
	return func(ctx context.Context, job *models.Job) outbox.Result {
		unneeded := outbox.Result{Dropped: true, Detail: "No longer needed."}
		view := d.ledger.Store.View(ctx)
		if hold, err := view.Hold(job.HoldID); err != nil {
			return outbox.Result{Err: err}
		} else if hold == nil || hold.Status != expected {
			return unneeded
		}
		p, failure := d.open(ctx, job)
		hold, err := view.Hold(job.HoldID) // what was just read may have ended it
		if err != nil {
			return outbox.Result{Err: err}
		}
		if hold == nil || hold.Status != expected {
			return unneeded
		}

		var reached outcome
		if failure == nil {
			reached, failure = act(ctx, p, hold, job)
		}
		if errors.Is(failure, errGone) || rest.IsNoSuchOrder(failure) {
			reached, failure = outcome{status: models.HoldOvertaken, detail: orderIsGone}, nil
		}
		result := resultOf(failure, reached.detail)
		result.Dropped = reached.dropped
		result.Then = func(c *ledger.Change) error { return d.conclude(c, hold.ID, expected, reached, failure) }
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

func (d *Queue) conclude(c *ledger.Change, id int64, expected models.HoldStatus, reached outcome, failure error) error {
	hold, err := c.Tx.Hold(id)
	if err != nil || hold == nil || hold.Status != expected {
		return err
	}
	if failure != nil {
		return d.giveUp(c, hold, failure)
	}
	return d.apply(c, hold, reached)
}

func (d *Queue) apply(c *ledger.Change, hold *models.Hold, reached outcome) error {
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
	if err := move(c, hold, reached.status, reached.detail, nobody); err != nil {
		return err
	}
	if reached.note != "" && d.CurrentREST() != nil {
		if err := noteWhatWasDone(c, jobFor(hold, models.JobOrderNote), reached.note); err != nil {
			return err
		}
	}
	if reached.alert != "" {
		return d.report(c, hold, reached.alert)
	}
	return nil
}
