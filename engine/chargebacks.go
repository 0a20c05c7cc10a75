package engine

var (
	codeDisputesLost    = newCode("DISPUTES_LOST")
	codeDisputesPending = newCode("DISPUTES_PENDING")
	codeDisputesWon     = newCode("DISPUTES_WON")
	codeDisputeRate     = newCode("DISPUTE_RATE")
	codeNoDisputes      = newCode("NO_DISPUTES")
)

func chargebackSignals(s *scoring) {
	stats, limits := s.stats, s.settings.Chargebacks
	if stats.Disputes() == 0 {
		if stats.Orders >= limits.CleanOrders {
			s.emit(codeNoDisputes, +10, "No dispute in %s", plural(stats.Orders, "order"))
		}
		return
	}
	s.emit(codeDisputesLost, band(stats.DisputesLost, limits.Lost, -30, -40, -50), "The shop lost %s", plural(stats.DisputesLost, "dispute"))
	s.emit(codeDisputesPending, -20*stats.DisputesOpen, "%s", plural(stats.DisputesOpen, "open dispute"))
	if stats.DisputesWon > 0 && stats.DisputesLost == 0 {
		s.emit(codeDisputesWon, -5, "Raised %s that the shop won", plural(stats.DisputesWon, "dispute"))
	}
	if rate := (ratio{stats.Disputes(), stats.Orders}); stats.Orders >= limits.RateOrders && rate.atLeast(limits.Rate) {
		s.emit(codeDisputeRate, -15, "High dispute rate: %s", rate.of("order"))
	}
}
