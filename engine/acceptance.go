package engine

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Accepts reports whether the shop took an order on and has not cancelled it. Only those give fingerprints, since
// anyone can type another person's email into an unpaid one.
func (s *Scorer) Accepts(order *models.Order) bool {
	if order.PartOf != 0 {
		return false
	}
	if len(order.Disputes) > 0 || s.statusAccepts(order.Status) || slices.Contains(s.ownCountedStatuses, order.Status) {
		return true
	}
	if s.StatusMeaning(order.Status) == models.MeaningReturned {
		return s.wasAccepted(order)
	}
	r := s.read(order, time.Time{})
	return r.counted || r.refused
}

// statusAccepts reports whether a status alone shows that the shop took an order on. On hold, it waits for a transfer.
func (s *Scorer) statusAccepts(status string) bool {
	switch s.StatusMeaning(status) {
	case models.MeaningPaid, models.MeaningSent, models.MeaningRefused:
		return true
	}
	return status == models.StatusOnHold
}

// wasAccepted reports whether an order was ever paid or taken on for delivery, whatever its status is now.
func (s *Scorer) wasAccepted(order *models.Order) bool {
	if !order.PaidAt.IsZero() || !datedDispatch(order).IsZero() || len(order.Disputes) > 0 {
		return true
	}
	for _, change := range order.Traces.Statuses {
		if change.From != "" && change.From != models.StatusOnHold && s.statusAccepts(change.From) {
			return true
		}
	}
	// Cash on delivery is taken on at checkout, unless the notes show that it never got that far.
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	return onDelivery && len(order.Traces.Statuses) == 0 && order.Status != models.StatusFailed
}

func (s *Scorer) neverAccepted(order *models.Order) bool {
	switch {
	case s.statusAccepts(order.Status):
		return false
	case s.StatusMeaning(order.Status) == models.MeaningUnpaid && order.Status != models.StatusFailed:
		return true // WooCommerce can write the date of payment a moment before the status
	}
	return !s.wasAccepted(order)
}

// acceptedAt is when an order stopped being pending. One with no date of payment was accepted at once.
func acceptedAt(order *models.Order) time.Time {
	return later(order.CreatedAt, order.PaidAt)
}
