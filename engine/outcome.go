package engine

import (
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

var fullRefundTolerance = decimal.New(1, -2)

// Return is what an order's refunds come to, once those that are no returns are set aside.
type Return struct {
	Refunds []models.Refund // never empty
	Amount  decimal.Decimal // in the order's currency, and never above its total
	Full    bool
	Units   []int // returned units, for each of the order's lines
}

// Counts reports whether an order is a counted order.
func (s *Scorer) Counts(order *models.Order) bool {
	return len(order.Disputes) > 0 || slices.Contains(s.settings.CountedStatuses, order.Status)
}

// Accepts reports whether an order is counted, processing or on hold. Only those give fingerprints, since anyone can
// type another person's email into an unpaid one.
func (s *Scorer) Accepts(order *models.Order) bool {
	return s.Counts(order) || order.Status == models.StatusProcessing || order.Status == models.StatusOnHold
}

// ReturnOf gives an order's return, or nil if it has none. It does not ask whether the order counts.
func (s *Scorer) ReturnOf(order *models.Order) *Return {
	var r Return
	for _, refund := range order.Refunds {
		if !refund.Chargeback && !s.ignores(refund.Reason) {
			r.Refunds = append(r.Refunds, refund)
			r.Amount = r.Amount.Add(refund.Amount)
		}
	}
	if len(r.Refunds) == 0 {
		return nil
	}
	if order.TotalUnknown {
		r.Full = order.Status == models.StatusRefunded
	} else {
		r.Amount = decimal.Min(r.Amount, order.Total)
		if minimum := s.settings.Returns.MinimumRefundPercent; minimum > 0 && !shareAtLeast(r.Amount, order.Total, minimum) {
			return nil
		}
		r.Full = order.Total.Sub(r.Amount).LessThanOrEqual(fullRefundTolerance)
	}
	r.Units = returnedUnits(order, &r)
	return &r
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
