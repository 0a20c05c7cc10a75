package engine

var (
	codeCleanOrders    = newCode("CLEAN_ORDERS")
	codeNetValue       = newCode("NET_VALUE")
	codeCancellations  = newCode("CANCELLATIONS")
	codeRefusedParcels = newCode("REFUSED_PARCELS")
)

func orderSignals(s *scoring) {
	stats, limits := s.stats, s.settings.Orders

	clean := stats.CleanOrders()
	s.emit(codeCleanOrders, band(clean, limits.CleanOrders, +5, +10, +15), "%s with no return", plural(clean, "order"))

	if net := stats.NetValue(); net.GreaterThan(limits.NetValue) {
		s.emit(codeNetValue, +5, "Has spent %s after refunds", s.money(net))
	}

	switch rate := (ratio{stats.CancelledOrders, stats.CancelledOrders + stats.Orders}); {
	case stats.CancelledOrders < limits.Cancellations:
	case rate.atLeast(limits.HighCancellationRate):
		s.emit(codeCancellations, -15, "Very high cancellation rate: %s", rate.of("order"))
	case rate.atLeast(limits.CancellationRate):
		s.emit(codeCancellations, -10, "High cancellation rate: %s", rate.of("order"))
	}

	if rate := (ratio{stats.RefusedParcels, stats.RefusedParcels + stats.Orders}); rate.atLeast(limits.RefusedRate) {
		points := band(stats.RefusedParcels, limits.RefusedParcels, -5, -15, -30)
		s.emit(codeRefusedParcels, points, "Refused on delivery: %s", rate.of("parcel"))
	}
}
