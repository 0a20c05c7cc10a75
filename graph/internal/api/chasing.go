package api

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
)

func (h *Hold) Overdue() bool { return holds.Overdue(h.Hold) }

func (h *Hold) AuthorisationLapsesAt() (*time.Time, error) {
	scorer, err := h.refs.scorer()
	if err != nil {
		return nil, err
	}
	order, err := h.storedOrder()
	return optional(holds.LapsesAt(scorer.Settings().Reminders, h.Hold, order)), err
}

// overdueHolds reads the queue, since no column says which holds are overdue.
func overdueHolds(view store.View) (ids []int64, err error) {
	open, err := view.Holds(store.HoldFilter{Open: new(true)}, 0, -1)
	for _, hold := range open {
		if holds.Overdue(hold) {
			ids = append(ids, hold.ID)
		}
	}
	return ids, err
}
