package engine

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/models"
)

// These are the codes of all signals, in the order of their modules.
var (
	codeReturnRate        = newCode("RETURN_RATE")
	codeExcellentReturns  = newCode("EXCELLENT_RETURNS")
	codeWardrobing        = newCode("WARDROBING")
	codeRefundValue       = newCode("REFUND_VALUE")
	codeRefundFrequency   = newCode("REFUND_FREQUENCY")
	codeRefundShare       = newCode("REFUND_SHARE")
	codeCleanOrders       = newCode("CLEAN_ORDERS")
	codeNetValue          = newCode("NET_VALUE")
	codeCancellations     = newCode("CANCELLATIONS")
	codeRefusedParcels    = newCode("REFUSED_PARCELS")
	codeCouponThenRefund  = newCode("COUPON_THEN_REFUND")
	codeFirstOrderCoupon  = newCode("FIRST_ORDER_COUPON")
	codeCouponUsage       = newCode("COUPON_USAGE")
	codeLegitimateCoupons = newCode("LEGITIMATE_COUPONS")
	codeCategoryReturns   = newCode("CATEGORY_RETURNS")
	codeAddressDiversity  = newCode("ADDRESS_DIVERSITY")
	codeCountryMismatch   = newCode("COUNTRY_MISMATCH")
	codeAddressVelocity   = newCode("ADDRESS_VELOCITY")
	codeAddressTrend      = newCode("ADDRESS_TREND")
	codeDisputesLost      = newCode("DISPUTES_LOST")
	codeDisputesPending   = newCode("DISPUTES_PENDING")
	codeDisputesWon       = newCode("DISPUTES_WON")
	codeDisputeRate       = newCode("DISPUTE_RATE")
	codeNoDisputes        = newCode("NO_DISPUTES")
	codeTaintedDevice     = newCode("TAINTED_DEVICE")
	codeLoyalty           = newCode("LOYALTY")
	codeLinkedAccounts    = newCode("LINKED_ACCOUNTS")
	codeLinkedHighRisk    = newCode("LINKED_HIGH_RISK")
	codeLinkedBlocked     = newCode("LINKED_BLOCKED")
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
	case s.usesBaseline(s.unusual):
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
	if s.returnsAreUsual(s.unusual) {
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
		s.emit(codeRefundFrequency, -5, "Frequent refunds: %s refunded", text.Count(stats.RefundedOrders, "order"))
	}

	share := limits.RefundSharePercent
	if share > 0 && stats.OrderValue.IsPositive() && shareAtLeast(stats.RefundValue, stats.OrderValue, share) {
		percent := stats.RefundValue.Mul(hundred).DivRound(stats.OrderValue, 0)
		s.emit(codeRefundShare, -25, "Large share of spend refunded: %s%% (%s of %s)",
			percent, s.money(stats.RefundValue), s.money(stats.OrderValue))
	}
}

func orderSignals(s *scoring) {
	stats, limits := s.stats, s.settings.Orders

	clean := stats.CleanOrders()
	s.emit(codeCleanOrders, band(clean, limits.CleanOrders, +5, +10, +15), "%s with no return",
		text.Count(clean, "order"))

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

func couponSignals(s *scoring) {
	limits := s.settings.Coupons
	used, refunded := s.stats.CouponOrders, s.stats.RefundedCouponOrders

	if refunded > 0 && !s.returnsAreUsual(s.unusual) {
		s.emit(codeCouponThenRefund, band(refunded, limits.RefundedOrders, -5, -15, -25),
			"Used a coupon and then sent goods back: %d of %s", refunded, text.Count(used, "coupon order"))
		if len(s.CouponsOf(s.counted[0])) > 0 {
			s.emit(codeFirstOrderCoupon, -10, "Used a coupon on the first order, and has sent back goods from %s",
				text.Count(refunded, "coupon order"))
		}
	}
	usage := ratio{used, s.stats.Orders}
	if s.stats.Orders >= limits.UsageOrders && usage.atLeast(limits.UsagePercent) {
		s.emit(codeCouponUsage, -10, "Heavy coupon use: %s", usage.of("order"))
	}
	if used >= limits.LegitimateOrders && refunded == 0 {
		s.emit(codeLegitimateCoupons, +5, "%s, none refunded", text.Count(used, "coupon order"))
	}
}

// CategoryWeight is a category's own weight, else its nearest ancestor's, else the default.
func (s *Scorer) CategoryWeight(id int64) float64 {
	for slug := range s.Lineage(id) {
		if weight, has := s.weights[slug]; has {
			return weight
		}
	}
	return s.settings.Categories.DefaultWeight
}

// Lineage gives the slugs of a category and of its ancestors, nearest first.
func (s *Scorer) Lineage(id int64) iter.Seq[string] {
	return func(yield func(string) bool) {
		// The bound ends the walk where a damaged table makes a category its own ancestor.
		for range len(s.shop.Categories) {
			category, exists := s.shop.Categories[id]
			if !exists || !yield(category.Slug) {
				return
			}
			id = category.ParentID
		}
	}
}

func categorySignals(s *scoring) {
	type finding struct {
		models.Category
		base, points int
		rate         ratio
		weight       float64
	}
	if s.returnsAreUsual(s.unusual) {
		return
	}
	limits := s.settings.Categories
	var findings []finding
	for id, stats := range s.categories {
		category, exists := s.shop.Categories[id]
		if !exists || stats.Orders < limits.MinimumOrders {
			continue
		}
		rate, weight := ratio{stats.ReturnedOrders, stats.Orders}, s.CategoryWeight(id)
		switch {
		case weight >= limits.HeavyWeight && rate.atLeast(limits.HeavyRate):
			findings = append(findings, finding{category, -15, weighted(-15, weight), rate, weight})
		case rate.atLeast(limits.Rate):
			findings = append(findings, finding{category, -10, weighted(-10, weight), rate, weight})
		}
	}
	slices.SortFunc(findings, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.points, b.points), cmp.Compare(a.Slug, b.Slug), cmp.Compare(a.Name, b.Name))
	})
	for _, f := range findings {
		s.emit(codeCategoryReturns, f.points, "High return rate in %s: %s", f.Name, f.rate.of("order"))
		if f.points != 0 && f.weight != 1 {
			s.signals[len(s.signals)-1].Arithmetic = s.sprintf("Returns in %s count %g times, so %d points become %d.",
				f.Name, f.weight, -f.base, -f.points)
		}
	}
	s.capModule(limits.Cap)
}

// weighted multiplies in integers and truncates toward zero, so that no rounding error of a float loses a point.
func weighted(points int, weight float64) int {
	const scale = 1_000_000
	return points * int(math.Round(weight*scale)) / scale
}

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
	s.emit(codeAddressDiversity, points, "%d shipping addresses on %d orders (%d%%)",
		diversity.part, diversity.whole, diversity.percent())
}

func countryMismatch(s *scoring) {
	abroad, countries := ratio{s.stats.OrdersAbroad, s.stats.Orders}, len(s.places.countries)
	limits, points := s.settings.Shipping, -5
	switch {
	case abroad.part == 0:
		return
	case countries >= limits.MismatchCountries:
		points = -15
	case abroad.part >= limits.MismatchOrders && abroad.atLeast(limits.MismatchPercent):
		points = -10
	}
	s.emit(codeCountryMismatch, points, "Shipped outside the billing country: %s, to %s",
		abroad.of("order"), text.Count(countries, "country"))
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
	s.emit(codeAddressVelocity, points, "%d%s shipping addresses in the last %d days",
		len(recent), orMore, limits.VelocityDays)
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
			text.Count(len(latest), "shipping address"), trendWindow, earlier, text.Count(earlierOrders, "order"))
	}
}

func chargebackSignals(s *scoring) {
	stats, limits := s.stats, s.settings.Chargebacks
	if stats.Disputes() == 0 {
		if stats.Orders >= limits.CleanOrders {
			s.emit(codeNoDisputes, +10, "No dispute in %s", text.Count(stats.Orders, "order"))
		}
		return
	}
	s.emit(codeDisputesLost, band(stats.DisputesLost, limits.Lost, -30, -40, -50), "The shop lost %s",
		text.Count(stats.DisputesLost, "dispute"))
	s.emit(codeDisputesPending, -20*stats.DisputesOpen, "%s", text.Count(stats.DisputesOpen, "open dispute"))
	if stats.DisputesWon > 0 && stats.DisputesLost == 0 {
		s.emit(codeDisputesWon, -5, "Raised %s that the shop won", text.Count(stats.DisputesWon, "dispute"))
	}
	rate := ratio{stats.Disputes(), stats.Orders}
	if stats.Orders >= limits.RateOrders && rate.atLeast(limits.Rate) {
		s.emit(codeDisputeRate, -15, "High dispute rate: %s", rate.of("order"))
	}
}

func cardTestingSignals(s *scoring) {
	if devices := s.stats.TaintedDevices; devices > 0 {
		s.emit(codeTaintedDevice, -30, "Ordered from %s marked for card testing", text.Count(devices, "device"))
	}
}

func loyaltySignals(s *scoring) {
	first, limits := s.stats.FirstOrderAt, s.settings.Loyalty.Days
	if first.IsZero() { // scored by refused parcels alone
		return
	}
	days := int(s.now.Sub(first) / day)
	// The reason names the band and the date, not the age, so that it stays true until the next band.
	reached := text.Count(band(days, limits, limits.Low, limits.Medium, limits.High), "day")
	since := lazily(func() string { return first.In(s.zone).Format(time.DateOnly) })
	s.emit(codeLoyalty, band(days, limits, +5, +10, +15), "Customer for %s or more, since %s", reached, since)
	for _, threshold := range []int{limits.Low, limits.Medium, limits.High} {
		if days < threshold {
			s.changesAt(first.Add(time.Duration(threshold) * day))
		}
	}
}

// Conclude sets a customer's link signals and computed rating, from their own assessment and their neighbours.
// Neighbours are judged by their own assessments, so scores do not depend on the order of calculation.
func (s *Scorer) Conclude(customer *models.Customer) {
	customer.LinkSignals, customer.Computed = nil, customer.Own.Rating
	neighbours, limits := customer.Neighbours, s.settings.Links
	if !customer.Own.Scored || !s.settings.Modules.LinkedAccounts || neighbours.Linked == 0 {
		return
	}
	list := signalList{module: models.ModuleLinkedAccounts, wordless: s.wordless}
	list.emit(codeLinkedAccounts, band(neighbours.Linked, limits.Accounts, -5, -10, -15),
		"Linked to %s", text.Count(neighbours.Linked, "other account"))
	list.emit(codeLinkedHighRisk, -limits.HighRiskPenalty*neighbours.HighRisk,
		"Linked to %s", text.Count(neighbours.HighRisk, "high-risk account"))
	list.emit(codeLinkedBlocked, -limits.BlockedPenalty*neighbours.Blocked,
		"Linked to %s", text.Count(neighbours.Blocked, "blocked account"))
	customer.LinkSignals, customer.Computed = list.signals, s.rate(customer.Own.Signals, list.signals)
}
