// Package explain describes a customer: their timeline, their past scores, and their concerns in words. Events since
// the first import are stored, and earlier ones are reconstructed from the orders. Concerns name other customers, so
// they are never stored: an erased customer's email must not remain in someone else's record.
package explain

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Entry is an event on a timeline.
type Entry struct {
	models.Event
	Reconstructed bool
	// Sequence tells apart the entries of one second, in the order in which they happened.
	Sequence int64
}

// Timelines gives all that has happened to some customers, oldest first, in a fixed number of queries.
func Timelines(view store.View, customers []*models.Customer) (map[string][]Entry, error) {
	ids := make([]string, len(customers))
	for i, customer := range customers {
		ids[i] = customer.ID
	}
	past, err := loadPastOfImport(view, ids)
	if err != nil {
		return nil, err
	}
	recorded, err := view.EventsOf(ids)
	if err != nil {
		return nil, err
	}
	refusals, err := refusalEntries(view, ids)
	if err != nil {
		return nil, err
	}
	timelines := make(map[string][]Entry, len(ids))
	for _, customer := range customers {
		entries := orderEntries(past.Orders[customer.ID])
		if !past.until.IsZero() {
			entries = append(entries, past.reconstruct(customer, recorded[customer.ID])...)
		}
		for _, event := range recorded[customer.ID] {
			entries = append(entries, Entry{Event: event})
		}
		entries = append(entries, refusals[customer.ID]...)
		slices.SortStableFunc(entries, func(a, b Entry) int { return a.At.Compare(b.At) })
		for i := 1; i < len(entries); i++ {
			if entries[i].At.Equal(entries[i-1].At) {
				entries[i].Sequence = entries[i-1].Sequence + 1
			}
		}
		timelines[customer.ID] = entries
	}
	return timelines, nil
}

func orderEntries(orders []*models.Order) (entries []Entry) {
	for _, order := range slices.SortedFunc(slices.Values(orders), models.CompareOrders) {
		for _, event := range (engine.OrderChange{After: order}).Events(time.Time{}) {
			if event.Kind == models.EventOrderAccepted {
				continue
			}
			event.Status = "" // today's, not the one that the order was placed in
			entries = append(entries, Entry{Event: event})
		}
	}
	return entries
}
