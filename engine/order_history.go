package engine

import (
	"iter"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderAt reconstructs an order as it stood at a moment at or after its creation.
//
// WooCommerce dates an order's creation, payment, completion, refunds and last edit, but keeps no list of statuses. So
// an order is taken to go from pending to processing when paid, to completed when completed, to on-hold while disputed,
// and to its present status at statusSetAt.
func OrderAt(order *models.Order, at time.Time) *models.Order {
	return defaultScorer.orderAt(order, at)
}

func (s *Scorer) orderAt(order *models.Order, at time.Time) *models.Order {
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
	traces := &past.Traces
	for _, date := range []*time.Time{&past.PaidAt, &past.CompletedAt, &traces.FulfilledAt, &traces.WithdrawalAt} {
		if date.After(at) {
			*date = time.Time{}
		}
	}
	isLater := func(change models.StatusChange) bool { return change.At.After(at) }
	past.Traces.Statuses = slices.DeleteFunc(slices.Clone(order.Traces.Statuses), isLater)

	shippedAt := s.markedShippedAt(order)
	switch {
	case disputed && order.Disputes[len(order.Disputes)-1].Status != models.DisputeOpen:
		past.Status = models.StatusOnHold
	case !s.statusSetAt(order).After(at):
	case !shippedAt.IsZero() && !shippedAt.After(at):
		past.Status = models.StatusCompleted
		if s.StatusMeaning(order.Status) == models.MeaningSent {
			past.Status = order.Status
		}
	case !acceptedAt(order).After(at) && s.wasAccepted(order):
		past.Status = models.StatusProcessing
	default:
		past.Status, past.Details.Checks = models.StatusPending, models.CardChecks{}
	}
	return &past
}

// Moments lists, in order, the times at which OrderAt gives a new answer.
func Moments(order *models.Order) []time.Time { return defaultScorer.moments(order) }

func (s *Scorer) moments(order *models.Order) []time.Time {
	moments := []time.Time{
		order.CreatedAt, order.PaidAt, order.CompletedAt, order.Traces.FulfilledAt, s.markedShippedAt(order),
		s.statusSetAt(order),
	}
	if asked := order.Traces.WithdrawalAt; !asked.IsZero() {
		moments = append(moments, asked)
	}
	if s.leavesOrdersOpen {
		moments = append(moments, acceptedAt(order).Add(s.usualDelay()))
	}
	for _, change := range order.Traces.Statuses {
		moments = append(moments, change.At)
	}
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

// markedShippedAt estimates when an order got a shipped status. It is zero if the order never had one.
func (s *Scorer) markedShippedAt(order *models.Order) time.Time {
	noted, _ := s.shipDatesInNotes(order)
	if marked := earlier(order.CompletedAt, noted); !marked.IsZero() {
		return marked
	}
	shipping := s.shipmentOf(order)
	onlyPaid := s.StatusMeaning(order.Status) == models.MeaningPaid
	if !shipping.shipped || s.leavesOrdersOpen || onlyPaid || !order.Traces.FulfilledAt.IsZero() {
		return time.Time{}
	}
	return shipping.at
}

// statusSetAt is the best guess at when an order got its present status.
func (s *Scorer) statusSetAt(order *models.Order) time.Time {
	lastEdit := later(order.CreatedAt, order.ModifiedAt)
	switch meaning := s.StatusMeaning(order.Status); {
	case order.Status == models.StatusPending:
		return order.CreatedAt
	case meaning == models.MeaningPaid:
		return acceptedAt(order)
	case order.Status == models.StatusCompleted:
		return later(acceptedAt(order), order.CompletedAt)
	case meaning == models.MeaningSent:
		return later(acceptedAt(order), earlier(lastEdit, s.markedShippedAt(order)))
	case meaning == models.MeaningReturned && len(order.Refunds) > 0:
		return later(order.CreatedAt, order.Refunds[len(order.Refunds)-1].CreatedAt)
	case len(order.Disputes) > 0:
		last := order.Disputes[len(order.Disputes)-1]
		return later(order.CreatedAt, later(last.OpenedAt, last.ClosedAt))
	case order.Status == models.StatusOnHold && !s.wasAccepted(order): // a bank transfer starts on hold
		return order.CreatedAt
	}
	return lastEdit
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

// Versions gives an order as it stood at each moment at which it changed, by this shop's statuses, oldest first.
func (s *Scorer) Versions(order *models.Order) iter.Seq2[time.Time, *models.Order] {
	return func(yield func(time.Time, *models.Order) bool) {
		for _, moment := range s.moments(order) {
			if !yield(moment, s.orderAt(order, moment)) {
				return
			}
		}
	}
}
