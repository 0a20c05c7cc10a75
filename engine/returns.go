package engine

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

var fullRefundTolerance = decimal.New(1, -2)

// Return sums up those of an order's refunds that count as returns.
type Return struct {
	Refunds []models.Refund // never empty
	Amount  decimal.Decimal // in the order's currency, and never above its total
	Full    bool
	Units   []int // returned units, for each of the order's lines
}

// ReturnOf returns what came back of an order after shipping, or nil. It does not check whether the order counts.
func (s *Scorer) ReturnOf(order *models.Order) *Return {
	return s.returnAfter(order, s.shipmentOf(order))
}

func (s *Scorer) returnAfter(order *models.Order, shipping shipment) *Return {
	refused := s.StatusMeaning(order.Status) == models.MeaningRefused && unpaidOnDelivery(order)
	// With no shipping date, a refund on an order that Goodfaith held may be for goods that never left.
	afterOwnHold := order.Excused && shipping.presumed
	if !shipping.shipped || refused || afterOwnHold || order.Traces.Uncaptured {
		return nil
	}
	if len(order.Refunds) == 0 {
		return s.returnWithNoRefund(order)
	}
	var r Return
	for _, refund := range order.Refunds {
		if !refund.Chargeback && !shipping.cameAfter(refund) && !s.ignores(refund.Reason) {
			r.Refunds = append(r.Refunds, refund)
			r.Amount = r.Amount.Add(refund.Amount)
		}
	}
	if len(r.Refunds) == 0 {
		return nil
	}
	if order.TotalUnknown {
		r.Full = s.StatusMeaning(order.Status) == models.MeaningReturned
	} else {
		r.Amount = decimal.Min(r.Amount, order.Total)
		minimum := s.settings.Returns.MinimumRefundPercent
		if minimum > 0 && !shareAtLeast(r.Amount, order.Total, minimum) {
			return nil
		}
		r.Full = order.Total.Sub(r.Amount).LessThanOrEqual(fullRefundTolerance)
	}
	r.Units = returnedUnits(order, &r)
	return &r
}

// returnWithNoRefund covers goods that were exchanged or credited, which only the status shows.
func (s *Scorer) returnWithNoRefund(order *models.Order) *Return {
	if !s.saysGoodsCameBack[order.Status] {
		return nil
	}
	byStatus := models.Refund{CreatedAt: later(order.CreatedAt, order.ModifiedAt), Reason: "Marked as " + order.Status}
	return &Return{Refunds: []models.Refund{byStatus}, Units: make([]int, len(order.Lines))}
}

func (s *Scorer) ignores(reason string) bool {
	return slices.ContainsFunc(s.ignoredReasons, func(ignored string) bool {
		return strings.Contains(strings.ToLower(reason), ignored)
	})
}

func returnedUnits(order *models.Order, r *Return) []int {
	byLine := map[int64]int{}
	for _, refund := range r.Refunds {
		for _, line := range refund.Lines {
			byLine[line.LineID] += line.Quantity
		}
	}
	units := make([]int, len(order.Lines))
	for i, line := range order.Lines {
		units[i] = line.Quantity
		if !r.Full {
			units[i] = min(byLine[line.ID], line.Quantity)
		}
	}
	return units
}

// WhyNoReturn says why one of an order's refunds is not a return. It returns "" for a refund that is a return.
func (s *Scorer) WhyNoReturn(order *models.Order, refund models.Refund) string {
	shipping := s.shipmentOf(order)
	returned := s.returnAfter(order, shipping)
	isIt := func(other models.Refund) bool { return other.ID == refund.ID }
	switch {
	case returned != nil && slices.ContainsFunc(returned.Refunds, isIt):
		return ""
	case refund.Chargeback:
		return "The gateway recorded it for a lost dispute"
	case order.Traces.Uncaptured:
		return "The payment was only authorised, and never taken"
	case s.StatusMeaning(order.Status) == models.MeaningRefused && unpaidOnDelivery(order):
		return "The parcel was refused, which is counted by itself"
	case shipping.cameAfter(refund):
		return "The money went back before anything was sent"
	case order.Excused && shipping.presumed:
		return "It followed a hold or cancellation by Goodfaith"
	case s.ignores(refund.Reason):
		return "The settings ignore refunds with this reason"
	}
	return "It is too small a share of the order, by the settings"
}
