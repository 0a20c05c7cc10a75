package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/models"
)

// This file, dispatch.go and outcome.go decide what an order means. No other code reads a meaning off a status.

// StatusMeaning is what a status means in this shop: by the merchant's word, else by its orders, else by its name.
func (s *Scorer) StatusMeaning(status string) models.Meaning {
	if meaning, known := s.meanings[status]; known {
		return meaning
	}
	return cmp.Or(statuses.OfName(status), models.MeaningUnpaid)
}

// reading is all that is decided about an order at one moment.
type reading struct {
	*models.Order
	meaning  models.Meaning
	returned *Return

	counted   bool
	refused   bool // a parcel that the customer would not take
	cancelled bool // by the customer, as far as can be told
	// sentAt is when time alone will have the order taken as sent, or zero.
	sentAt time.Time
}

// read judges an order at a moment. At the zero time, no order is too young to tell.
func (s *Scorer) read(order *models.Order, now time.Time) reading {
	left := s.dispatchOf(order)
	r := reading{Order: order, returned: s.returnAfter(order, left)}
	if left.byAge && now.Before(left.at) && !now.IsZero() && r.returned == nil {
		r.sentAt = left.at
		left = dispatch{}
	}
	r.meaning = s.meaningAfter(order, left, r.returned)
	if order.PartOf != 0 || (order.Traces.Misdated && !s.settings.Understanding.CountMisdated) {
		return r
	}
	isSale := s.isSale(order)
	r.counted = len(order.Disputes) > 0 || (isSale && s.countsAs(r))
	r.refused = isSale && r.meaning == models.MeaningRefused && !order.Excused && unpaidAtTheDoor(order)
	r.cancelled = isSale && !r.counted && !order.Excused &&
		r.meaning == models.MeaningCancelled && s.StatusMeaning(order.Status) == models.MeaningCancelled &&
		s.wasAccepted(order)
	return r
}

func (s *Scorer) meaningAfter(order *models.Order, left dispatch, returned *Return) models.Meaning {
	status := s.StatusMeaning(order.Status)
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	calledOff := status == models.MeaningCancelled || order.Status == models.StatusFailed
	switch {
	case returned != nil && (returned.Full || calledOff || status == models.MeaningReturned):
		return models.MeaningReturned
	case returned != nil:
		return models.MeaningSent
	case status == models.MeaningRefused, onDelivery && calledOff && left.sent && !left.presumed:
		return models.MeaningRefused
	case status == models.MeaningReturned && left.neverPaidFor:
		return models.MeaningRefused
	case status == models.MeaningReturned && !left.sent, refundedBefore(order, left):
		return models.MeaningCancelled
	case status == models.MeaningReturned: // by a refund that is no return, or one that has been deleted
		return models.MeaningSent
	case status == models.MeaningPaid && left.byAge, !calledOff && !order.Traces.FulfilledAt.IsZero():
		return models.MeaningSent
	case order.Status == models.StatusOnHold && !order.PaidAt.IsZero():
		return models.MeaningPaid
	}
	return status
}

func unpaidAtTheDoor(order *models.Order) bool {
	return order.Traces.Payment == models.PaymentOnDelivery || order.PaidAt.IsZero()
}

// isSale reports whether real money was asked for an order. Store credit was once money.
func (s *Scorer) isSale(order *models.Order) bool {
	isFree := order.Total.IsZero() && !order.TotalUnknown && !slices.ContainsFunc(order.Coupons, s.isStoreCredit)
	return !isFree && !order.Traces.TestPayment
}

func (s *Scorer) countsAs(r reading) bool {
	sent := r.meaning == models.MeaningSent || r.meaning == models.MeaningReturned
	if s.ownCountedStatuses == nil {
		return sent
	}
	if s.StatusMeaning(r.Status) == models.MeaningReturned {
		return sent && slices.Contains(s.ownCountedStatuses, r.Status)
	}
	keptByItsReturn := r.meaning == models.MeaningReturned &&
		slices.Contains(s.ownCountedStatuses, models.StatusRefunded)
	return keptByItsReturn || slices.Contains(s.ownCountedStatuses, r.Status)
}

// MeaningOf is what has become of an order. That can be more than its status says, or less.
func (s *Scorer) MeaningOf(order *models.Order) models.Meaning { return s.read(order, s.now).meaning }

// Counts reports whether an order is a counted order.
func (s *Scorer) Counts(order *models.Order) bool { return s.read(order, s.now).counted }

// IsOpen reports whether an order has yet to be sent, cancelled or refunded, and so can still be stopped.
func (s *Scorer) IsOpen(order *models.Order) bool {
	if order.PartOf != 0 || len(order.Disputes) > 0 || order.Status == models.StatusFailed {
		return false
	}
	meaning := s.MeaningOf(order)
	return meaning == models.MeaningUnpaid || meaning == models.MeaningPaid
}
