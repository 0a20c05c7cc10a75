package engine

var (
	codeReturnRate       = newCode("RETURN_RATE")
	codeExcellentReturns = newCode("EXCELLENT_RETURNS")
	codeWardrobing       = newCode("WARDROBING")
	codeRefundValue      = newCode("REFUND_VALUE")
	codeRefundFrequency  = newCode("REFUND_FREQUENCY")
	codeRefundShare      = newCode("REFUND_SHARE")
)

// A rate over fewer orders than this says nothing, whatever minimumOrders is.
const fewestOrdersForReturns = 3

func returnSignals(s *scoring) {
	stats, limits := s.stats, s.settings.Returns
	if stats.Orders < fewestOrdersForReturns {
		return
	}

	rate := ratio{stats.RefundedOrders, stats.Orders}
	switch {
	case s.judgesByShop(s.unusual):
		s.emit(codeReturnRate, band(s.unusual.Unusualness, limits.Unusualness, -10, -25, -40), "%s", s.unusual)
	case rate.atLeast(limits.CriticalRate):
		s.emit(codeReturnRate, -40, "Very high return rate: %s", rate.of("order"))
	case rate.atLeast(limits.HighRate):
		s.emit(codeReturnRate, -25, "High return rate: %s", rate.of("order"))
	case rate.atLeast(limits.ElevatedRate):
		s.emit(codeReturnRate, -10, "Elevated return rate: %s", rate.of("order"))
	}
	if stats.Orders >= limits.ExcellentOrders && rate.atMost(limits.ExcellentRate) {
		s.emit(codeExcellentReturns, +10, "Hardly ever returns: %s", rate.of("order"))
	}
	if s.excuses(s.unusual) {
		return
	}

	full := ratio{stats.FullRefunds, stats.RefundedOrders}
	if stats.RefundedOrders >= limits.WardrobingOrders && full.atLeast(limits.WardrobingFullPercent) {
		s.emit(codeWardrobing, -10, "Possible wardrobing: %s refunded in full", full.of("return"))
	}

	switch refunded := stats.RefundValue; {
	case refunded.GreaterThanOrEqual(limits.CriticalRefundValue):
		s.emit(codeRefundValue, -10, "A very large sum refunded: %s", s.money(refunded))
	case refunded.GreaterThanOrEqual(limits.HighRefundValue):
		s.emit(codeRefundValue, -5, "A large sum refunded: %s", s.money(refunded))
	}
	if stats.RefundedOrders >= limits.FrequentRefunds {
		s.emit(codeRefundFrequency, -5, "Frequent refunds: %s refunded", plural(stats.RefundedOrders, "order"))
	}

	if share := limits.RefundSharePercent; share > 0 && stats.OrderValue.IsPositive() && shareAtLeast(stats.RefundValue, stats.OrderValue, share) {
		percent := stats.RefundValue.Mul(hundred).DivRound(stats.OrderValue, 0)
		s.emit(codeRefundShare, -25, "Large share of spend refunded: %s%% (%s of %s)", percent, s.money(stats.RefundValue), s.money(stats.OrderValue))
	}
}
