package engine_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

// rated returns the rating of a customer whose start of 50 and signals add up to a sum.
func rated(t *testing.T, sum int) models.Rating {
	t.Helper()
	const oneLink = -5
	customer := &models.Customer{Neighbours: models.Neighbours{Linked: 1}}
	customer.Own.Scored, customer.Own.Signals = true, []models.Signal{{Points: sum - 50 - oneLink}}
	scorer(t, "").Conclude(customer)
	return customer.Computed
}

func TestEachSegmentBeginsAtItsLowestScore(t *testing.T) {
	for sum, want := range map[int]string{
		-1: "0 CRITICAL", 9: "9 CRITICAL", 10: "10 RISK", 29: "29 RISK", 30: "30 CAUTION", 49: "49 CAUTION",
		50: "50 NORMAL", 69: "69 NORMAL", 70: "70 TRUSTED", 89: "89 TRUSTED", 90: "90 VIP", 101: "100 VIP",
	} {
		rating := rated(t, sum)
		kit.Equal(t, fmt.Sprint(rating.Score, " ", rating.Segment), want)
	}
}

func TestAScoreNeedsThreeOrders(t *testing.T) {
	for count, want := range map[int]int{2: 50, 3: 65} {
		kit.Equal(t, scorer(t, "").Assess(join(some(count, aged(180*day))), nil, now).Rating.Score, want)
	}
}

func TestAValueLinksUpToFiftyHolders(t *testing.T) {
	phone := []models.Holding{{Value: 1, Kinds: models.KindPhone}}
	for holders, want := range map[int]int{50: 1, 51: 0} {
		evidence := scorer(t, "").Evidence(phone, phone, func(models.Fingerprint) int { return holders })
		kit.Equal(t, len(evidence), want)
	}
}

func TestEachConcernThatCountsOrdersOnBothSides(t *testing.T) {
	for i, c := range []struct {
		orders []*models.Order
		want   string
	}{
		{join(some(1, returned)), "[]"},
		{join(some(2, returned)), "[ALL_RETURNED]"},
		{join(some(2, returned), some(1, refund("99.98", ""))), "[]"},
		{join(some(1, status("rto"))), "[REFUSED_PARCELS]"},
		{join(some(1, cashOnDelivery, moved(0, "processing", "cancelled"), status("cancelled"))), "[]"},
		{join(some(2, cashOnDelivery, moved(0, "processing", "cancelled"), status("cancelled"))), "[REFUSED_PARCELS]"},
	} {
		customer := &models.Customer{Own: scorer(t, "").Assess(c.orders, nil, now)}
		if got := fmt.Sprint(customer.Concerns()); got != c.want {
			t.Errorf("case %d: got %s, want %s", i, got, c.want)
		}
	}
}

func units(count int) trait { return func(_ int, o *models.Order) { o.Lines[0].Quantity = count } }

func pointsOf(risk models.ReturnRisk, code string) int {
	for _, driver := range risk.Drivers {
		if driver.Code == code {
			return driver.Points
		}
	}
	return 0
}

func TestEachDriverOfReturnRiskOnBothSidesOfItsThresholds(t *testing.T) {
	sixDaysLater := refundedOn(6, "100") // which is three days after delivery
	for i, c := range []struct {
		code   string
		points int
		orders []*models.Order
	}{
		{"RETURN_RATE", 0, join(some(2, returned))},
		{"RETURN_RATE", 50, join(some(3, returned))},
		{"RETURN_RATE", 0, join(some(10, returned), some(90))},
		{"RETURN_RATE", 1, join(some(11, returned), some(89))},
		{"RETURN_RATE", 49, join(some(69, returned), some(31))},
		{"RETURN_RATE", 50, join(some(70, returned), some(30))},
		{"ITEMS_RETURNED", 0, join(some(1, returned), some(3, units(3)))},
		{"ITEMS_RETURNED", 13, join(some(2, returned), some(3))}, // 12.5 is rounded up
		{"ITEMS_RETURNED", 24, join(some(68, returned), some(32))},
		{"ITEMS_RETURNED", 25, join(some(70, returned), some(30))},
		{"ACCELERATION", 0, join(some(3), some(2, returned))},
		{"ACCELERATION", 20, join(some(3), some(3, returned))},
		{"ACCELERATION", 7, join(some(1, returned), some(3), some(2, returned))},
		{"ACCELERATION", 0, join(some(3, returned), some(3))},
		{"QUICK_RETURNS", 12, join(some(3, sixDaysLater))},
		{"QUICK_RETURNS", 4, join(some(1, sixDaysLater), some(2, sixDaysLater, aSecondLater))},
		{"MULTI_ITEM_RETURNS", 12, join(some(3, units(3), returned))},
		{"MULTI_ITEM_RETURNS", 0, join(some(3, units(2), returned))},
		{"NO_REASON", 12, join(some(1, returned), some(2, refund("100", "Changed my mind")))},
		{"NO_REASON", 4, join(some(1, refund("100", "Order fully refunded.")), some(2, refund("100", "Too small")))},
		{"CROSS_CATEGORY", 0, join(some(3, in(1, 2), returned))},
		{"CROSS_CATEGORY", 5, join(some(3, in(1, 2, 4), returned))},
		{"NEW_ACCOUNT", 5, join(some(3, aged(30*day-time.Second), refund("50", "")))},
		{"NEW_ACCOUNT", 0, join(some(3, aged(30*day), refund("50", "")))},
		{"NEW_ACCOUNT", 0, join(some(2, aged(day), refund("50", "")), some(1, aged(day), refund("49.99", "")))},
	} {
		if got := pointsOf(scorer(t, "").Assess(c.orders, nil, now).ReturnRisk, c.code); got != c.points {
			t.Errorf("case %d: %s gives %d, want %d", i, c.code, got, c.points)
		}
	}
}

func TestEachTierOfReturnRiskBeginsAtItsScore(t *testing.T) {
	tiers := map[int]models.ReturnRiskTier{}
	for returns := range 100 {
		for _, reason := range []string{"", "Too small"} {
			orders := join(some(returns, refund("100", reason)), some(100-returns))
			risk := scorer(t, "").Assess(orders, nil, now).ReturnRisk
			tiers[risk.Score] = risk.Tier
		}
	}
	for score, want := range map[int]models.ReturnRiskTier{
		29: models.TierStandard, 30: models.TierElevated, 59: models.TierElevated, 60: models.TierHigh,
		79: models.TierHigh, 80: models.TierSerialReturner,
	} {
		kit.Equal(t, fmt.Sprint(score, tiers[score]), fmt.Sprint(score, want))
	}
	worst := join(some(3, units(3), in(1, 2, 4), aged(day), returned))
	kit.Equal(t, scorer(t, "").Assess(worst, nil, now).ReturnRisk.Score, 100)
}

func TestEachBandOfUnusualnessOnBothSides(t *testing.T) {
	for unusualness, want := range map[int][2]int{
		29: {0, 0}, 30: {-10, 30}, 39: {-10, 50}, 40: {-25, 53}, 49: {-25, 73}, 50: {-40, 75}, 60: {-40, 75},
	} {
		// Of 194 shirts, 97 usually come back, and each further return adds one to the unusualness.
		orders := join(some(97+unusualness, shirt, returned), some(97-unusualness, shirt))
		own := withNorms(scorer(t, comparing), now, othersOrders, orders).Assess(orders, nil, now)
		got := [2]int{0, pointsOf(own.ReturnRisk, "UNUSUAL_RETURNS")}
		for _, signal := range own.Signals {
			if signal.Code == "RETURN_RATE" {
				got[0] = signal.Points
			}
		}
		kit.Equal(t, own.Unusual.Unusualness, unusualness)
		kit.Equal(t, got, want)
	}
}

func TestAComparisonNeedsFiftyLinesThatWereFourteenDaysOldOnMonday(t *testing.T) {
	const sinceMonday = day
	orders := join(some(3, shirt, returned))
	for i, c := range []struct {
		others   []*models.Order
		compared bool
	}{
		{some(49, shirt), false},
		{some(50, shirt), true},
		{some(50, shirt, aged(sinceMonday+14*day+time.Second)), true},
		{some(50, shirt, aged(sinceMonday+14*day-time.Second)), false},
	} {
		own := withNorms(scorer(t, ""), now, c.others, orders).Assess(orders, nil, now)
		if own.Unusual.Known() != c.compared {
			t.Errorf("case %d: got %+v", i, own.Unusual)
		}
	}
}

func TestAnOrderIsEvidenceOfThreeItemsAtMost(t *testing.T) {
	// With 3 items an order, w is 1 and 100 × 4.5 / (4.5 + 3) is 60. With 4, w is 4/3 and 100 × 6 / (6 + 4) is 60 too.
	for items, want := range map[int]int{2: 50, 3: 60, 4: 60} {
		orders := join(some(3, shirt, units(items), returned))
		own := withNorms(scorer(t, ""), now, othersOrders, orders).Assess(orders, nil, now)
		kit.Equal(t, own.Unusual.Unusualness, want)
	}
}
