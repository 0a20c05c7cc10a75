package engine

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderAt reconstructs an order as it stood at a moment at or after its creation.
//
// WooCommerce dates an order's creation, payment, completion, refunds and last edit, but keeps no list of statuses.
// So an order is taken to go from pending to processing when paid, to completed when completed, to on-hold while
// disputed, and to its present status at settledAt.
func OrderAt(order *models.Order, at time.Time) *models.Order {
	past := *order
	past.Refunds, past.Disputes = nil, nil
	for _, refund := range order.Refunds {
		if !refund.CreatedAt.After(at) {
			past.Refunds = append(past.Refunds, refund)
		}
	}
	disputed := false
	for _, dispute := range order.Disputes {
		if dispute.OpenedAt.After(at) {
			continue
		}
		if dispute.ClosedAt.After(at) {
			dispute.Status, dispute.ClosedAt = models.DisputeOpen, time.Time{}
		}
		disputed = disputed || dispute.Status == models.DisputeOpen
		past.Disputes = append(past.Disputes, dispute)
	}
	if past.PaidAt.After(at) {
		past.PaidAt = time.Time{}
	}
	if past.CompletedAt.After(at) {
		past.CompletedAt = time.Time{}
	}

	switch {
	case disputed && order.Disputes[len(order.Disputes)-1].Status != models.DisputeOpen:
		past.Status = models.StatusOnHold
	case !settledAt(order).After(at):
	case !past.CompletedAt.IsZero():
		past.Status = models.StatusCompleted
	case !acceptedAt(order).After(at) && wasAccepted(order):
		past.Status = models.StatusProcessing
	default:
		past.Status = models.StatusPending
	}
	return &past
}

// Moments lists, in order, the times at which OrderAt gives a new answer.
func Moments(order *models.Order) []time.Time {
	moments := []time.Time{order.CreatedAt, order.PaidAt, order.CompletedAt, settledAt(order)}
	for _, refund := range order.Refunds {
		moments = append(moments, refund.CreatedAt)
	}
	for _, dispute := range order.Disputes {
		moments = append(moments, dispute.OpenedAt, dispute.ClosedAt)
	}
	moments = slices.DeleteFunc(moments, func(at time.Time) bool { return at.Before(order.CreatedAt) })
	slices.SortFunc(moments, time.Time.Compare)
	return slices.CompactFunc(moments, time.Time.Equal)
}

// acceptedAt is when an order stopped being pending. One with no date of payment was accepted at once.
func acceptedAt(order *models.Order) time.Time {
	return later(order.CreatedAt, order.PaidAt)
}

func wasAccepted(order *models.Order) bool {
	return !order.PaidAt.IsZero() || !order.CompletedAt.IsZero() || len(order.Disputes) > 0
}

// settledAt is the best guess at when an order got its present status.
func settledAt(order *models.Order) time.Time {
	switch status := order.Status; {
	case status == models.StatusPending:
		return order.CreatedAt
	case status == models.StatusProcessing:
		return acceptedAt(order)
	case status == models.StatusCompleted:
		return later(acceptedAt(order), order.CompletedAt)
	case status == models.StatusRefunded && len(order.Refunds) > 0:
		return later(order.CreatedAt, order.Refunds[len(order.Refunds)-1].CreatedAt)
	case len(order.Disputes) > 0:
		last := order.Disputes[len(order.Disputes)-1]
		return later(order.CreatedAt, later(last.OpenedAt, last.ClosedAt))
	case status == models.StatusOnHold && !wasAccepted(order): // a bank transfer starts on hold
		return order.CreatedAt
	}
	return later(order.CreatedAt, order.ModifiedAt)
}

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// earlier takes the zero time to mean never.
func earlier(a, b time.Time) time.Time {
	if a.IsZero() || (!b.IsZero() && b.Before(a)) {
		return b
	}
	return a
}
