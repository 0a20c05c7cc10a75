package overrides

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (u *undoer) holdPlans(view store.View) (plans []plan, err error) {
	inPeriod := store.HoldFilter{RuleID: &u.RuleID, CreatedFrom: &u.From, CreatedBefore: new(u.before())}
	made, err := view.Holds(inPeriod, 0, -1)
	ids := make([]int64, len(made))
	for i, hold := range made {
		ids[i] = hold.ID
	}
	for batch := range slices.Chunk(ids, perStep) {
		plans = append(plans, func(view store.View) ([]UndoEntry, error) { return planHolds(view, batch) })
	}
	return plans, err
}

func planHolds(view store.View, ids []int64) (entries []UndoEntry, err error) {
	found, err := view.HoldsByID(ids)
	for _, hold := range found {
		entry := UndoEntry{
			Kind: models.ActionHold, At: hold.CreatedAt, CustomerID: hold.CustomerID, OrderID: hold.OrderID,
			HoldID: hold.ID,
			Times:  1,
		}
		cancelled := hold.Status == models.HoldCancelling || hold.Status == models.HoldCancelled
		released := hold.Status == models.HoldReleasing || hold.Status == models.HoldReleased
		switch {
		case hold.Decision != nil && cancelled:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has cancelled the order.", hold.Decision.By)
		case hold.Decision != nil && released:
			entry.Outcome, entry.Detail = Kept, fmt.Sprintf("Since then, %s has released the order.", hold.Decision.By)
		case cancelled || released || !hold.Status.Open():
			entry.Outcome, entry.Detail = Irreversible, "The hold has ended. "+hold.Detail
		case hold.MaybeDisputed:
			entry.Outcome, entry.Detail = Kept, hold.Detail
		case hold.Authorised:
			entry.Outcome, entry.Detail = Undone, "Takes the order out of the queue. Its payment stays uncaptured."
		default:
			entry.Outcome, entry.Detail = Undone, "Releases the order, as a reviewer would."
		}
		entries = append(entries, entry)
	}
	return entries, err
}

// releaseHolds lifts the holds among some entries. A hold that the queue refuses to lift gets the outcome Kept.
func releaseHolds(c *ledger.Change, queue *holds.Queue, entries []UndoEntry, by models.Actor, reason string) error {
	for i, entry := range entries {
		if entry.Kind != models.ActionHold || entry.Outcome != Undone {
			continue
		}
		fault, err := c.Tentatively(func() error {
			_, err := queue.Lift(c, entry.HoldID, by, reason)
			return err
		})
		if refusal, refused := errors.AsType[*models.Error](fault); refused {
			entries[i].Outcome, entries[i].Detail = Kept, "It cannot be released: "+refusal.Message
		} else if fault != nil || err != nil {
			return errors.Join(fault, err)
		}
	}
	return nil
}

var beyondReach = map[models.ActionKind]string{
	models.ActionOrderNote: "A note stays on its order until somebody deletes it in WooCommerce.",
	models.ActionEmail:     "An email cannot be called back.",
	models.ActionSlack:     "A Slack message cannot be called back.",
	models.ActionWebhook:   "A webhook cannot be called back.",
}

// planOutward lists each cancellation, and the notes and messages as one entry for each kind.
func (u *undoer) planOutward(view store.View) (entries []UndoEntry, err error) {
	actions, err := view.OutwardActions(u.RuleID, u.From, u.before())
	if err != nil {
		return nil, err
	}
	positions := map[models.ActionKind]int{}
	for _, action := range actions {
		entry := UndoEntry{Kind: action.Kind, At: time.Unix(action.At, 0).UTC(), OrderID: action.OrderID}
		if action.Kind == models.ActionCancel {
			entry, err = planCancellation(view, entry)
			if err != nil {
				return nil, err
			}
			if entry.Outcome != "" {
				entries = append(entries, entry)
			}
			continue
		}
		if _, listed := positions[action.Kind]; !listed {
			entry.Outcome, entry.Detail = Irreversible, beyondReach[action.Kind]
			positions[action.Kind] = len(entries)
			entries = append(entries, entry)
		}
		entries[positions[action.Kind]].Times += action.Times
	}
	return entries, nil
}

// planCancellation returns an entry with no outcome if the cancellation never came about.
func planCancellation(view store.View, entry UndoEntry) (UndoEntry, error) {
	orders, err := view.Orders([]int64{entry.OrderID})
	if err != nil {
		return entry, err
	}
	entry.Times = 1
	order := orders[entry.OrderID]
	if order != nil {
		entry.CustomerID = order.CustomerID
	}
	cancellations := store.JobFilter{Lane: new(store.OrderLane(entry.OrderID)), Kind: new(models.JobCancel)}
	jobs, err := view.Jobs(cancellations, 0, -1)
	cancelled := order == nil || order.Status == models.StatusCancelled
	for _, job := range jobs {
		if job.HoldID != 0 || !job.CreatedAt.Equal(entry.At) {
			continue
		}
		if job.Status == models.JobPending && !job.Running {
			entry.Outcome, entry.Detail, entry.jobID = Undone, "Drops the cancellation, which is still queued.", job.ID
			return entry, err
		}
		cancelled = job.Status != models.JobFailed && job.Status != models.JobDropped
	}
	if cancelled {
		entry.Outcome = Irreversible
		entry.Detail = "The order was cancelled. Check its payment, and restore it in WooCommerce."
	}
	return entry, err
}

func dropJobs(c *ledger.Change, entries []UndoEntry, by models.Actor, reason string) error {
	for _, entry := range entries {
		if entry.jobID == 0 {
			continue
		}
		job, err := c.Tx.Job(entry.jobID)
		if err != nil {
			return err
		}
		if err := outbox.Drop(c, job, by, reason); err != nil {
			return err
		}
	}
	return nil
}
