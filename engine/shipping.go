package engine

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	codeAddressDiversity = newCode("ADDRESS_DIVERSITY")
	codeCountryMismatch  = newCode("COUNTRY_MISMATCH")
	codeAddressVelocity  = newCode("ADDRESS_VELOCITY")
	codeAddressTrend     = newCode("ADDRESS_TREND")
)

const (
	day         = 24 * time.Hour
	trendWindow = 10
)

func shippingSignals(s *scoring) {
	addressDiversity(s)
	countryMismatch(s)
	addressVelocity(s)
	addressTrend(s)
	s.capModule(s.settings.Shipping.Cap)
}

func addressDiversity(s *scoring) {
	limits, diversity := s.settings.Shipping.DiversityPercent, ratio{s.stats.ShippingAddresses, s.stats.Orders}
	var points int
	switch {
	case diversity.part < 2: // one address on three orders would be 33%
		return
	case diversity.above(float64(limits.High)):
		points = -15
	case diversity.above(float64(limits.Medium)):
		points = -10
	case diversity.above(float64(limits.Low)):
		points = -5
	}
	s.emit(codeAddressDiversity, points, "%d shipping addresses on %d orders (%d%%)", diversity.part, diversity.whole, diversity.percent())
}

func countryMismatch(s *scoring) {
	limits, abroad, countries := s.settings.Shipping, ratio{s.stats.OrdersAbroad, s.stats.Orders}, len(s.places.countries)
	points := -5
	switch {
	case abroad.part == 0:
		return
	case countries >= limits.MismatchCountries:
		points = -15
	case abroad.part >= limits.MismatchOrders && abroad.atLeast(limits.MismatchPercent):
		points = -10
	}
	s.emit(codeCountryMismatch, points, "Shipped outside the billing country: %s, to %s", abroad.of("order"), plural(countries, "country"))
}

func addressVelocity(s *scoring) {
	limits := s.settings.Shipping
	window := time.Duration(limits.VelocityDays) * day
	recent := s.places.usedSince(s.now.Add(-window))
	if len(recent) < limits.VelocityAddresses {
		return
	}
	points, orMore := -10, ""
	if len(recent) >= limits.HighVelocityAddresses {
		points = -15
	}
	if len(recent) == recentAddressesKept {
		orMore = " or more"
	}
	s.emit(codeAddressVelocity, points, "%d%s shipping addresses in the last %d days", len(recent), orMore, limits.VelocityDays)
	s.changesAt(recent[len(recent)-1].at.Add(window + time.Second))
}

func addressTrend(s *scoring) {
	limits, earlierOrders := s.settings.Shipping, s.stats.Orders-trendWindow
	if s.stats.Orders < limits.TrendOrders {
		return
	}
	latest := counter[models.Fingerprint]{}
	for _, order := range s.counted[earlierOrders:] {
		if address, _ := s.destination(order); address != 0 {
			latest.add(address, +1)
		}
	}
	earlier := len(s.places.addresses)
	for address, uses := range latest {
		if uses == s.places.addresses[address] {
			earlier--
		}
	}
	rise := ratio{len(latest)*earlierOrders - earlier*trendWindow, trendWindow * earlierOrders}
	if rise.atLeast(limits.TrendPercent) {
		s.emit(codeAddressTrend, -10, "%s on the last %d orders, against %d on the %s before",
			plural(len(latest), "shipping address"), trendWindow, earlier, plural(earlierOrders, "order"))
	}
}
