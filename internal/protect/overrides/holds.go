package overrides

import (
	"errors"
	"fmt"
	"slices"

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

// releaseHolds changes the entry of a hold that the queue will not release.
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
