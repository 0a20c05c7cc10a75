package engine

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// shipment is whether and when an order's goods were shipped.
type shipment struct {
	shipped bool
	at      time.Time // zero where the order is completed, with no date for it
	// presumed is set if the date is only the shop's usual delay, and byAge if the shipment itself is inferred from the
	// order's age.
	presumed, byAge bool
	// cashUncollected is set for a cash-on-delivery parcel that came back unpaid.
	cashUncollected bool
}

// recordedShipDate is the earlier of an order's completion and its first fulfilment, or zero.
func recordedShipDate(order *models.Order) time.Time {
	return earlier(order.CompletedAt, order.Traces.FulfilledAt)
}

func (s *Scorer) shipmentOf(order *models.Order) shipment {
	status := s.StatusMeaning(order.Status)
	usual := shipment{shipped: true, presumed: true, at: acceptedAt(order).Add(s.usualDelay())}
	// WooCommerce rewrites the date each time that an order is completed, so the notes may have an earlier date.
	noted, shippedBy := s.shipDatesInNotes(order)
	dated := earlier(recordedShipDate(order), noted)
	uncollected := order.Traces.Payment == models.PaymentOnDelivery && order.PaidAt.IsZero() && len(order.Refunds) == 0
	if uncollected && s.saysGoodsCameBack[order.Status] {
		return shipment{cashUncollected: true}
	}
	ages := status == models.MeaningPaid && s.leavesOrdersOpen && !s.staysUnshipped[order.Status]
	switch {
	case !dated.IsZero():
		return shipment{shipped: true, at: dated, byAge: ages}
	case !shippedBy.IsZero():
		return shipment{shipped: true, at: earlier(usual.at, shippedBy)}
	case order.Status == models.StatusCompleted && status == models.MeaningSent:
		return shipment{shipped: true}
	case status == models.MeaningSent, s.saysGoodsCameBack[order.Status]:
		return usual
	case ages, status == models.MeaningPaid && s.countsWhilePaid:
		usual.byAge = ages
		return usual
	case s.mayHaveShippedUnrecorded(order):
		return usual
	}
	return shipment{}
}

func (s *Scorer) usualDelay() time.Duration {
	return time.Duration(s.settings.Understanding.DispatchDays) * day
}

// shipDatesInNotes returns the first change into a shipped status, and the first change out of one.
func (s *Scorer) shipDatesInNotes(order *models.Order) (into, outOf time.Time) {
	for _, change := range order.Traces.Statuses {
		if s.StatusMeaning(change.To) == models.MeaningSent {
			into = earlier(into, change.At)
		}
		if change.From != "" && s.StatusMeaning(change.From) == models.MeaningSent {
			outOf = earlier(outOf, change.At)
		}
	}
	return into, outOf
}

// mayHaveShippedUnrecorded reports whether a refunded order may have been shipped without any record of it.
func (s *Scorer) mayHaveShippedUnrecorded(order *models.Order) bool {
	status := s.StatusMeaning(order.Status)
	if len(order.Refunds) == 0 || (status != models.MeaningReturned && status != models.MeaningCancelled) {
		return false
	}
	if order.Excused || !s.wasAccepted(order) {
		return false
	}
	if s.leavesOrdersOpen || s.countsWhilePaid {
		return true
	}
	// In a shop that has a shipped status, a note that goes straight from paid to refunded or cancelled shows that
	// nothing was shipped. If the labels of the shipped statuses are known, so does a note from any other status.
	knowsLabels := len(s.shop.Habits.SentLabels) > 0
	for _, change := range order.Traces.Statuses {
		ends := s.StatusMeaning(change.To) == models.MeaningReturned ||
			s.StatusMeaning(change.To) == models.MeaningCancelled
		fromPaid := change.From == models.StatusOnHold || s.StatusMeaning(change.From) == models.MeaningPaid
		if ends && (fromPaid || (knowsLabels && change.From != "")) {
			return false
		}
	}
	return s.shop.Habits.UndatedDispatch
}

// cameAfter reports whether a refund was made before its goods were shipped.
func (d shipment) cameAfter(refund models.Refund) bool {
	return !d.shipped || refund.Unsent || (!d.at.IsZero() && refund.CreatedAt.Before(d.at))
}

// refundedBefore reports whether an order was refunded in full before anything was shipped.
func refundedBefore(order *models.Order, shipping shipment) bool {
	if len(order.Refunds) == 0 || !order.Total.IsPositive() {
		return false
	}
	kept := order.Total
	for _, refund := range order.Refunds {
		if !refund.Chargeback && shipping.cameAfter(refund) {
			kept = kept.Sub(refund.Amount)
		}
	}
	return kept.LessThanOrEqual(fullRefundTolerance) && !kept.Equal(order.Total)
}
