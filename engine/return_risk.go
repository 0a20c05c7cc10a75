package engine

import (
	"bytes"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	manyUnits      = 3
	manyCategories = 3
	// With fewer orders than this, the two halves of a history are too short to compare.
	fewestOrdersForAcceleration = 6
)

// returnPatterns counts the returns that were quick, had many units, or gave no reason.
type returnPatterns struct{ quick, manyUnits, noReason int }

// DeliveredAt is the best guess at when an order arrived. WooCommerce knows no such date.
func (s *Scorer) DeliveredAt(order *models.Order) time.Time {
	return later(order.CreatedAt, recordedShipDate(order)).Add(time.Duration(s.settings.ReturnRisk.TransitDays) * day)
}

func (s *Scorer) returnedWithin(order *models.Order, returned *Return, days int) bool {
	return !returned.Refunds[0].CreatedAt.After(s.DeliveredAt(order).Add(time.Duration(days) * day))
}

func (t *tally) addReturnPatterns(order *models.Order, returned *Return, sign int) {
	limits, units := t.settings.ReturnRisk, 0
	if t.returnedWithin(order, returned, limits.QuickDays) {
		t.patterns.quick += sign
	}
	for _, count := range returned.Units {
		units += count
	}
	if units >= manyUnits {
		t.patterns.manyUnits += sign
	}
	givesReason := func(refund models.Refund) bool {
		matches := func(none string) bool { return strings.EqualFold(strings.TrimSpace(none), refund.Reason) }
		return refund.Reason != "" && !slices.ContainsFunc(limits.NoReasons, matches)
	}
	if !slices.ContainsFunc(returned.Refunds, givesReason) {
		t.patterns.noReason += sign
	}
}

// unusualPoints rise evenly from 30 at the lowest band to 75 at the highest.
func unusualPoints(compared models.UnusualReturns, bands models.Bands) int {
	return 30 + ratio{min(compared.Unusualness, bands.High) - bands.Low, bands.High - bands.Low}.times(45)
}

func returnRisk(s *scoring) models.ReturnRisk {
	stats, limits, n := s.stats, s.settings.ReturnRisk, s.stats.Orders
	risk := models.ReturnRisk{Tier: models.TierStandard}
	if n < fewestOrdersForReturns || stats.RefundedOrders == 0 || s.returnsAreUsual(s.unusual) {
		return risk
	}
	add := func(code string, points int, format string, args ...any) {
		if points > 0 {
			risk.Score += points
			driver := models.RiskDriver{Code: code, Points: points, Reason: s.sprintf(format, args...)}
			risk.Drivers = append(risk.Drivers, driver)
		}
	}
	rate, units := ratio{stats.RefundedOrders, n}, ratio{stats.UnitsReturned, stats.UnitsBought}
	if s.usesBaseline(s.unusual) {
		add("UNUSUAL_RETURNS", unusualPoints(s.unusual, s.settings.Returns.Unusualness), "%s", s.unusual)
	} else {
		add("RETURN_RATE", rate.ramp().times(50), "Returns %s", rate.of("order"))
		add("ITEMS_RETURNED", units.ramp().times(25), "Sends back %s", units.of("unit"))
	}
	if n >= fewestOrdersForAcceleration {
		latest := ratio{bytes.Count(s.returned[n-n/2:], []byte{1}), n / 2}
		rest := ratio{stats.RefundedOrders - latest.part, n - latest.whole}
		rise := ratio{latest.part*rest.whole - rest.part*latest.whole, latest.whole * rest.whole}
		add("ACCELERATION", rise.times(20), "Returns are rising: %s lately, against %s before",
			latest.of("order"), rest.of("order"))
	}
	quick, many := ratio{s.patterns.quick, n}, ratio{s.patterns.manyUnits, n}
	unexplained := ratio{s.patterns.noReason, n}
	add("QUICK_RETURNS", quick.times(12), "Returned within %s of delivery: %s",
		text.Count(limits.QuickDays, "day"), quick.of("order"))
	add("MULTI_ITEM_RETURNS", many.times(12), "Returned %d or more units: %s", manyUnits, many.of("order"))
	add("NO_REASON", unexplained.times(12), "Returned with no real reason: %s", unexplained.of("order"))

	categories := 0
	for id, category := range s.categories {
		if _, exists := s.shop.Categories[id]; exists && category.UnitsReturned > 0 {
			categories++
		}
	}
	if categories >= manyCategories {
		add("CROSS_CATEGORY", 5, "Returns span %s", text.Count(categories, "category"))
	}
	established := stats.FirstOrderAt.Add(time.Duration(limits.NewAccountDays) * day)
	if s.now.Before(established) && stats.RefundValue.GreaterThanOrEqual(limits.NewAccountRefund) {
		add("NEW_ACCOUNT", 5, "%s refunded within %s of the first order",
			s.money(stats.RefundValue), text.Count(limits.NewAccountDays, "day"))
		s.changesAt(established)
	}

	slices.SortStableFunc(risk.Drivers, func(a, b models.RiskDriver) int { return b.Points - a.Points })
	risk.Score = min(risk.Score, models.MaxScore)
	switch {
	case risk.Score >= limits.SerialReturner:
		risk.Tier = models.TierSerialReturner
	case risk.Score >= limits.High:
		risk.Tier = models.TierHigh
	case risk.Score >= limits.Elevated:
		risk.Tier = models.TierElevated
	}
	return risk
}
