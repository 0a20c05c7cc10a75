package holds

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A gateway's late callback can undo a hold between two polls, which leaves no change of status to see.
const checkHoldAfter = 45 * time.Second

// Handlers do the outbox's jobs in the shop.
func (d *Desk) Handlers() map[models.JobKind]outbox.Handler {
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

var errNoKey = errors.New("Goodfaith has no REST key for the shop")

// outcome is where a step leaves a hold, and what the order's note says.
type outcome struct {
	status       models.HoldStatus
	detail, note string
}

// step makes a handler that reads the order afresh and acts on it, if the hold is still in the expected status.
func (d *Desk) step(expected models.HoldStatus, act func(context.Context, *models.Hold, woo.RemoteOrder) (outcome, error)) outbox.Handler {
	return func(ctx context.Context, job *models.Job) outbox.Result {
		hold, err := d.Ledger.Store.View(ctx).Hold(job.HoldID)
		if err != nil || hold.Status != expected {
			return outbox.Result{Err: err, Detail: "No longer needed."}
		}
		var reached outcome
		remote, err := d.read(ctx, hold.OrderID)
		if err == nil {
			reached, err = act(ctx, hold, remote)
		}
		if woo.IsNoSuchOrder(err) {
			reached, err = outcome{status: models.HoldOvertaken, detail: "The order is no longer in the shop."}, nil
		}
		result := resultOf(err, reached.detail)
		if err != nil {
			reached = afterFailure(hold, err)
		}
		result.Then = func(c *ledger.Change) error { return d.conclude(c, hold.ID, expected, reached) }
		return result
	}
}

func (d *Desk) read(ctx context.Context, orderID int64) (woo.RemoteOrder, error) {
	if d.REST == nil {
		return woo.RemoteOrder{}, errNoKey
	}
	return d.REST.Order(ctx, orderID)
}

// resultOf gives up at once where the shop has refused, so that the queue can say so without a day's delay.
func resultOf(err error, detail string) outbox.Result {
	result := outbox.Result{Err: err, Detail: detail, Permanent: errors.Is(err, errNoKey)}
	if refusal, ok := errors.AsType[*woo.RESTError](err); ok {
		result.HTTPStatus, result.Permanent = refusal.Status, refusal.Code != "" && refusal.Status < 500 && refusal.Status != http.StatusTooManyRequests
	}
	return result
}

func afterFailure(hold *models.Hold, err error) outcome {
	if hold.HeldAt.IsZero() {
		return outcome{status: models.HoldReviewOnly, detail: fmt.Sprintf("The shop was not changed: %v.", err)}
	}
	return outcome{status: models.HoldHeld, detail: fmt.Sprintf("The order is still on hold: %v.", err)}
}

func (d *Desk) conclude(c *ledger.Change, id int64, expected models.HoldStatus, reached outcome) error {
	hold, err := c.Tx.Hold(id)
	if err != nil || hold.Status != expected || reached.status == expected {
		return err
	}
	if reached.status == models.HoldHeld && expected == models.HoldHolding {
		hold.HeldAt = c.Now
		_, err = outbox.Enqueue(c, models.Job{Kind: models.JobCheckHold, OrderID: hold.OrderID, HoldID: hold.ID, DueAt: c.Now.Add(checkHoldAfter)})
	}
	if reached.status.Open() {
		hold.Decision = nil // one that failed is the reviewer's to take again
	}
	if reached.note != "" {
		_, noteErr := noteWhatWasDone(c, hold.OrderID, hold.CustomerID, reached.note)
		err = cmp.Or(err, noteErr)
	}
	return cmp.Or(err, move(c, hold, reached.status, reached.detail, nobody))
}

func (d *Desk) hold(ctx context.Context, hold *models.Hold, remote woo.RemoteOrder) (_ outcome, err error) {
	if remote.Mark != hold.Token && remote.Status == models.StatusProcessing {
		if remote, err = d.REST.SetStatus(ctx, hold.OrderID, models.StatusOnHold, hold.Token); err != nil {
			return outcome{}, err
		}
	}
	if remote.Mark == hold.Token && remote.Status == models.StatusOnHold {
		return outcome{models.HoldHeld, "The order is on hold in the shop.", "Held by Goodfaith: " + hold.Reason}, nil
	}
	return outcome{status: models.HoldOvertaken, detail: fmt.Sprintf("The order was %s by the time that it could be held.", remote.Status)}, nil
}

func (*Desk) check(_ context.Context, _ *models.Hold, remote woo.RemoteOrder) (outcome, error) {
	if remote.Status != models.StatusOnHold {
		return outcome{status: models.HoldOvertaken, detail: overtakenBy(remote.Status)}, nil
	}
	return outcome{status: models.HoldHeld, detail: "The order is still on hold."}, nil
}

func (d *Desk) release(ctx context.Context, hold *models.Hold, remote woo.RemoteOrder) (_ outcome, err error) {
	released := hold.Token + " released"
	if remote.Mark == hold.Token && remote.Status == models.StatusOnHold {
		if remote, err = d.REST.SetStatus(ctx, hold.OrderID, models.StatusProcessing, released); err != nil {
			return outcome{}, err
		}
	}
	switch {
	case remote.Mark == released:
		return outcome{models.HoldReleased, "The order is back in processing.", decisionNote("Released", hold)}, nil
	case remote.Status == models.StatusProcessing:
		return outcome{status: models.HoldReleased, detail: "The order was in processing already, so nothing changed in the shop."}, nil
	}
	return outcome{status: models.HoldOvertaken, detail: fmt.Sprintf("The order is %s, and not by this hold, so it was left alone.", remote.Status)}, nil
}

func decisionNote(what string, hold *models.Hold) string {
	return strings.TrimSpace(fmt.Sprintf("%s in Goodfaith by %s. %s", what, hold.Decision.By, hold.Decision.Reason))
}

// addNote ends a note with its job's id, by which a second attempt finds that the first got through.
func (d *Desk) addNote(ctx context.Context, job *models.Job) outbox.Result {
	if d.REST == nil {
		return resultOf(errNoKey, "")
	}
	reference := "[" + job.MessageID[len(job.MessageID)-8:] + "]"
	if job.Started > 1 {
		if there, err := d.REST.HasNote(ctx, job.OrderID, reference); there || err != nil {
			return resultOf(err, "")
		}
	}
	return resultOf(d.REST.AddNote(ctx, job.OrderID, job.Payload+" "+reference), "")
}
