package engine

var (
	codeCouponThenRefund  = newCode("COUPON_THEN_REFUND")
	codeFirstOrderCoupon  = newCode("FIRST_ORDER_COUPON")
	codeCouponUsage       = newCode("COUPON_USAGE")
	codeLegitimateCoupons = newCode("LEGITIMATE_COUPONS")
)

func couponSignals(s *scoring) {
	limits := s.settings.Coupons
	used, refunded := s.stats.CouponOrders, s.stats.RefundedCouponOrders

	if refunded > 0 && !s.excuses(s.unusual) {
		s.emit(codeCouponThenRefund, band(refunded, limits.RefundedOrders, -5, -15, -25),
			"Used a coupon and then sent goods back: %d of %s", refunded, plural(used, "coupon order"))
		if len(s.CouponsOf(s.counted[0])) > 0 {
			s.emit(codeFirstOrderCoupon, -10, "Used a coupon on the first order, and has sent back goods from %s",
				plural(refunded, "coupon order"))
		}
	}
	if usage := (ratio{used, s.stats.Orders}); s.stats.Orders >= limits.UsageOrders && usage.atLeast(limits.UsagePercent) {
		s.emit(codeCouponUsage, -10, "Heavy coupon use: %s", usage.of("order"))
	}
	if used >= limits.LegitimateOrders && refunded == 0 {
		s.emit(codeLegitimateCoupons, +5, "%s, none refunded", plural(used, "coupon order"))
	}
}
