package engine

import "time"

var codeLoyalty = newCode("LOYALTY")

func loyaltySignals(s *scoring) {
	first, limits := s.stats.FirstOrderAt, s.settings.Loyalty.Days
	if first.IsZero() { // scored by refused parcels alone
		return
	}
	days := int(s.now.Sub(first) / day)
	// The reason names the band and the date, not the age, so that it stays true until the next band.
	s.emit(codeLoyalty, band(days, limits, +5, +10, +15), "Customer for %s or more, since %s",
		plural(band(days, limits, limits.Low, limits.Medium, limits.High), "day"), lazily(func() string { return first.In(s.zone).Format(time.DateOnly) }))
	for _, threshold := range []int{limits.Low, limits.Medium, limits.High} {
		if days < threshold {
			s.changesAt(first.Add(time.Duration(threshold) * day))
		}
	}
}
