package engine

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// WhyNoReturn says why one of an order's refunds is no return. It gives "" for one that is.
func (s *Scorer) WhyNoReturn(order *models.Order, refund models.Refund) string {
	left := s.dispatchOf(order)
	returned := s.returnAfter(order, left)
	isIt := func(other models.Refund) bool { return other.ID == refund.ID }
	switch {
	case returned != nil && slices.ContainsFunc(returned.Refunds, isIt):
		return ""
	case refund.Chargeback:
		return "The gateway recorded it for a lost dispute"
	case order.Traces.Uncaptured:
		return "The payment was only authorised, and never taken"
	case s.StatusMeaning(order.Status) == models.MeaningRefused && unpaidAtTheDoor(order):
		return "The parcel was refused, which is counted by itself"
	case !left.sent || left.cameAfter(refund):
		return "The money went back before anything was sent"
	case order.Excused && left.presumed:
		return "It followed a hold or cancellation by Goodfaith"
	case s.ignores(refund.Reason):
		return "The settings ignore refunds with this reason"
	}
	return "It is too small a share of the order, by the settings"
}
