package engine_test

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

var now = time.Date(2026, time.December, 1, 0, 0, 0, 0, time.UTC)

const day = 24 * time.Hour

var shop = models.Shop{Currency: "USD", Categories: map[int64]models.Category{
	1: {Slug: "electronics"}, 2: {Slug: "jewelry"}, 3: {Slug: "cameras", ParentID: 1}, 4: {Slug: "home-garden"},
	5: {Slug: "loop", ParentID: 6}, 6: {Slug: "pool", ParentID: 5},
}}

type trait func(position int, order *models.Order)

// some makes orders of 100.00 that were placed 40 days ago.
func some(count int, traits ...trait) (orders []*models.Order) {
	for i := range count {
		order := &models.Order{
			Status: "completed", Currency: "USD", Total: decimal.NewFromInt(100), CreatedAt: now.Add(-40 * day),
			BillingCountry: "US", Lines: []models.Line{{ID: 1, Quantity: 1}},
		}
		for _, apply := range traits {
			apply(i, order)
		}
		orders = append(orders, order)
	}
	return orders
}

func refund(amount, reason string) trait {
	return func(_ int, o *models.Order) {
		o.Refunds = append(o.Refunds, models.Refund{Amount: decimal.RequireFromString(amount), Reason: reason})
	}
}

func costing(total string) trait {
	return func(_ int, o *models.Order) { o.Total = decimal.RequireFromString(total) }
}
func in(categories ...int64) trait {
	return func(_ int, o *models.Order) { o.Lines[0].Categories = categories }
}
func paid(_ int, o *models.Order) { o.PaidAt = o.CreatedAt }
func status(name string) trait    { return func(_ int, o *models.Order) { o.Status = name } }
func aged(age time.Duration) trait {
	return func(_ int, o *models.Order) { o.CreatedAt = now.Add(-age) }
}
func coupon(_ int, o *models.Order) { o.Coupons = []string{"save"} }

func addresses(count int) trait {
	return func(i int, o *models.Order) { o.Fingerprints.ShippingAddress = models.Fingerprint(1 + i%count) }
}

// elsewhere gives each order an address that addresses never gives.
func elsewhere(i int, o *models.Order) { o.Fingerprints.ShippingAddress = models.Fingerprint(1000 + i) }

func sentTo(countries ...string) trait {
	return func(i int, o *models.Order) { o.ShippingCountry = countries[i%len(countries)] }
}

func disputed(outcome models.DisputeStatus) trait {
	return func(_ int, o *models.Order) { o.Status, o.Disputes = "failed", []models.Dispute{{Status: outcome}} }
}

var returned = refund("100", "")

func join(groups ...[]*models.Order) []*models.Order {
	orders := slices.Concat(groups...)
	for i, order := range orders {
		order.ID = int64(i + 1)
	}
	return orders
}

func scorer(t kit.T, patch string) *engine.Scorer {
	t.Helper()
	var changes map[string]any
	kit.Must(t, json.Unmarshal([]byte("{"+patch+"}"), &changes))
	settings, err := models.DefaultSettings().Patched(changes)
	kit.Must(t, err)
	return engine.New(settings, shop)
}

func TestEachSignalOnBothSidesOfItsThresholds(t *testing.T) {
	const lost, won, open = models.DisputeLost, models.DisputeWon, models.DisputeOpen
	for i, c := range []struct {
		code, points string
		orders       []*models.Order
		settings     string
	}{
		{"RETURN_RATE", "", join(some(24, returned), some(76)), ""},
		{"RETURN_RATE", "-10", join(some(1, returned), some(3)), ""},
		{"RETURN_RATE", "-10", join(some(39, returned), some(61)), ""},
		{"RETURN_RATE", "-25", join(some(2, returned), some(3)), ""},
		{"RETURN_RATE", "-25", join(some(59, returned), some(41)), ""},
		{"RETURN_RATE", "-40", join(some(3, returned), some(2)), ""},
		{"RETURN_RATE", "-25", join(some(29, returned), some(71)), `"returns": {"highRate": 29}`}, // 0.29 × 100 is under 29 as a float
		{"RETURN_RATE", "-25", join(some(1, returned), some(4)), `"returns": {"highRate": 20}`},
		{"RETURN_RATE", "", join(some(2, returned)), `"minimumOrders": 1`},
		{"RETURN_RATE", "", join(some(3, returned)), `"modules": {"returns": false}`},
		{"RETURN_RATE", "", join(some(3, refund("100", "Arrived DAMAGED"))), `"returns": {"ignoredReasons": ["Damaged"]}`},
		{"RETURN_RATE", "", join(some(3, refund("9.99", ""))), `"returns": {"minimumRefundPercent": 10}`},
		{"RETURN_RATE", "-40", join(some(3, refund("4", ""), refund("6", ""))), `"returns": {"minimumRefundPercent": 10}`},
		{"EXCELLENT_RETURNS", "", join(some(4)), ""},
		{"EXCELLENT_RETURNS", "10", join(some(1, returned), some(19)), ""},
		{"EXCELLENT_RETURNS", "", join(some(1, returned), some(18)), ""},
		{"EXCELLENT_RETURNS", "10", join(some(5)), ""},
		{"WARDROBING", "", join(some(2, returned), some(1)), ""},
		{"WARDROBING", "-10", join(some(9, refund("99.99", "")), some(1, refund("5", ""))), ""},
		{"WARDROBING", "", join(some(8, returned), some(1, refund("99.98", ""))), ""},
		{"WARDROBING", "-10", join(some(3, returned)), ""},
		{"WARDROBING", "", join(some(89, returned), some(11, refund("99.98", ""))), ""},
		{"WARDROBING", "", join(some(3, refund("99.98", ""))), ""},
		{"REFUND_VALUE", "", join(some(9, returned), some(1, refund("99.99", ""))), ""},
		{"REFUND_VALUE", "-5", join(some(10, returned)), ""},
		{"REFUND_VALUE", "-5", join(some(19, returned, returned)), ""},
		{"REFUND_VALUE", "-10", join(some(20, returned)), ""},
		{"REFUND_VALUE", "-5", join(some(19, returned), some(1, refund("99.99", ""))), ""},
		{"REFUND_FREQUENCY", "", join(some(9, returned)), ""},
		{"REFUND_FREQUENCY", "-5", join(some(10, returned)), ""},
		{"REFUND_SHARE", "", join(some(3, returned)), ""},
		{"REFUND_SHARE", "-25", join(some(1, returned), some(3)), `"returns": {"refundSharePercent": 25}`},
		{"REFUND_SHARE", "", join(some(1, refund("99.99", "")), some(3)), `"returns": {"refundSharePercent": 25}`},
		{"REFUND_SHARE", "", join(some(3, costing("0"))), `"returns": {"refundSharePercent": 25}`},
		{"CLEAN_ORDERS", "", join(some(2), some(1, returned)), ""},
		{"CLEAN_ORDERS", "5", join(some(4)), ""},
		{"CLEAN_ORDERS", "10", join(some(9)), ""},
		{"CLEAN_ORDERS", "15", join(some(10)), ""},
		{"CLEAN_ORDERS", "5", join(some(3, status("shipped"))), `"countedStatuses": ["wc-Shipped"]`},
		{"CLEAN_ORDERS", "5", join(some(3)), ""},
		{"CLEAN_ORDERS", "10", join(some(5)), ""},
		{"NET_VALUE", "", join(some(10)), ""},
		{"NET_VALUE", "5", join(some(10), some(1, costing("0.01"))), ""},
		{"CANCELLATIONS", "", join(some(3), some(2, status("cancelled"), paid)), ""},
		{"CANCELLATIONS", "", join(some(8), some(3, status("cancelled"), paid)), ""},
		{"CANCELLATIONS", "-10", join(some(7), some(3, status("cancelled"), paid)), ""},
		{"CANCELLATIONS", "-15", join(some(3), some(3, status("cancelled"), paid)), ""},
		{"CANCELLATIONS", "", join(some(3), some(3, status("cancelled"))), ""},
		{"CANCELLATIONS", "", join(some(71), some(29, status("cancelled"), paid)), ""},
		{"CANCELLATIONS", "-10", join(some(51), some(49, status("cancelled"), paid)), ""},
		{"REFUSED_PARCELS", "-5", join(some(4), some(1, status("rto"))), ""},
		{"REFUSED_PARCELS", "", join(some(5), some(1, status("rto"))), ""},
		{"REFUSED_PARCELS", "-15", join(some(1), some(2, status("rto"))), ""},
		{"REFUSED_PARCELS", "", join(some(2, status("rto"))), ""},
		{"REFUSED_PARCELS", "-30", join(some(3, status("rto"))), ""},
		{"REFUSED_PARCELS", "", join(some(3), some(3, status("rto"), paid)), ""},
		{"REFUSED_PARCELS", "", join(some(81), some(19, status("rto"))), ""},
		{"COUPON_THEN_REFUND", "-5", join(some(2), some(1, coupon, returned)), ""},
		{"COUPON_THEN_REFUND", "-15", join(some(1), some(2, coupon, returned)), ""},
		{"COUPON_THEN_REFUND", "-25", join(some(3, coupon, returned)), ""},
		{"COUPON_THEN_REFUND", "", join(some(1, returned), some(2, coupon)), ""},
		{"FIRST_ORDER_COUPON", "", join(some(2), some(1, coupon, returned)), ""},
		{"FIRST_ORDER_COUPON", "-10", join(some(1), some(1, coupon, returned), some(1, coupon, aged(50*day))), ""},
		{"FIRST_ORDER_COUPON", "", join(some(1, coupon), some(2, returned)), ""},
		{"COUPON_USAGE", "", join(some(4, coupon)), ""},
		{"COUPON_USAGE", "-10", join(some(4, coupon), some(1)), ""},
		{"COUPON_USAGE", "", join(some(7, coupon), some(2)), ""},
		{"COUPON_USAGE", "", join(some(79, coupon), some(21)), ""},
		{"LEGITIMATE_COUPONS", "5", join(some(3, coupon), some(1, returned)), ""},
		{"LEGITIMATE_COUPONS", "", join(some(2, coupon), some(1)), ""},
		{"LEGITIMATE_COUPONS", "", join(some(3, coupon), some(1, coupon, returned)), ""},
		{"CATEGORY_RETURNS", "", join(some(2, in(1), returned), some(1)), ""},
		{"CATEGORY_RETURNS", "-22", join(some(3, in(3), returned), some(7, in(3))), ""},
		{"CATEGORY_RETURNS", "", join(some(2, in(1), returned), some(5, in(1))), ""},
		{"CATEGORY_RETURNS", "", join(some(3, in(1), refund("50", ""))), ""},
		{"CATEGORY_RETURNS", "-8", join(some(2, in(4), returned), some(2, in(4))), ""},
		{"CATEGORY_RETURNS", "-10", join(some(3, in(5), returned)), ""},
		{"CATEGORY_RETURNS", "-22 -18", join(some(3, in(4, 2, 1), returned)), ""},
		{"CATEGORY_RETURNS", "", join(some(29, in(1), returned), some(71, in(1))), ""},
		{"CATEGORY_RETURNS", "", join(some(49, in(4), returned), some(51, in(4))), ""},
		{"CATEGORY_RETURNS", "", join(some(3, in(5), returned), some(7, in(5))), `"categories": {"defaultWeight": 1.49}`},
		{"CATEGORY_RETURNS", "-22", join(some(3, in(5), returned), some(7, in(5))), `"categories": {"defaultWeight": 1.5}`},
		{"ADDRESS_DIVERSITY", "", join(some(3, addresses(1))), ""},
		{"ADDRESS_DIVERSITY", "", join(some(10, addresses(3))), ""},
		{"ADDRESS_DIVERSITY", "-5", join(some(10, addresses(5))), ""},
		{"ADDRESS_DIVERSITY", "-10", join(some(10, addresses(8))), ""},
		{"ADDRESS_DIVERSITY", "-15", join(some(10, addresses(9))), ""},
		{"ADDRESS_DIVERSITY", "-10", join(some(3, addresses(2))), ""},
		{"ADDRESS_DIVERSITY", "-5", join(some(100, addresses(31))), ""},
		{"ADDRESS_DIVERSITY", "-10", join(some(100, addresses(51))), ""},
		{"ADDRESS_DIVERSITY", "-15", join(some(100, addresses(81))), ""},
		{"COUNTRY_MISMATCH", "", join(some(3, sentTo("US", ""))), ""},
		{"COUNTRY_MISMATCH", "-5", join(some(2, sentTo("CA")), some(3)), ""},
		{"COUNTRY_MISMATCH", "-10", join(some(2, sentTo("CA", "MX")), some(2)), ""},
		{"COUNTRY_MISMATCH", "-15", join(some(3, sentTo("CA", "MX", "FR")), some(9)), ""},
		{"COUNTRY_MISMATCH", "-5", join(some(1, sentTo("CA")), some(1)), `"minimumOrders": 2`},
		{"COUNTRY_MISMATCH", "-5", join(some(49, sentTo("CA", "MX")), some(51)), ""},
		{"ADDRESS_VELOCITY", "", join(some(3, addresses(2), aged(day))), ""},
		{"ADDRESS_VELOCITY", "-10", join(some(4, addresses(4), aged(30*day))), ""},
		{"ADDRESS_VELOCITY", "-15", join(some(70, addresses(70), aged(day))), ""},
		{"ADDRESS_VELOCITY", "", join(some(5, addresses(5), aged(30*day+time.Second))), ""},
		{"ADDRESS_VELOCITY", "-10", join(some(3, addresses(3), aged(day))), ""},
		{"ADDRESS_VELOCITY", "-15", join(some(5, addresses(5), aged(day))), ""},
		{"ADDRESS_TREND", "-10", join(some(10, addresses(1)), some(10, addresses(6))), ""},
		{"ADDRESS_TREND", "", join(some(10, addresses(1)), some(10, addresses(5))), ""},
		{"ADDRESS_TREND", "", join(some(9, addresses(1)), some(10, addresses(10))), ""},
		{"ADDRESS_TREND", "-5", join(some(16, addresses(16), aged(9*day)), some(16, addresses(16), aged(8*day)), some(10, elsewhere, aged(day), sentTo("CA", "MX", "FR"))), `"shipping": {"cap": 45}`},
		{"ADDRESS_TREND", "", join(some(100, addresses(1)), some(10, addresses(5))), ""},
		{"ADDRESS_TREND", "-10", join(some(10, addresses(5)), some(10, elsewhere, aged(day), sentTo("CA", "MX", "FR"))), ""},
		{"DISPUTES_LOST", "-30", join(some(2), some(1, disputed(lost))), ""},
		{"DISPUTES_LOST", "-40", join(some(1), some(2, disputed(lost))), ""},
		{"DISPUTES_LOST", "-50", join(some(4, disputed(lost))), ""},
		{"DISPUTES_LOST", "-50", join(some(3, disputed(lost))), ""},
		{"DISPUTES_PENDING", "-60", join(some(3, disputed(open))), ""},
		{"DISPUTES_PENDING", "-20", join(some(2), some(1, disputed(open))), ""},
		{"DISPUTES_WON", "-5", join(some(3, disputed(won))), ""},
		{"DISPUTES_WON", "", join(some(2, disputed(won)), some(1, disputed(lost))), ""},
		{"DISPUTES_WON", "-5", join(some(2), some(1, disputed(won))), ""},
		{"DISPUTE_RATE", "", join(some(4, disputed(won))), ""},
		{"DISPUTE_RATE", "-15", join(some(9), some(1, disputed(won))), ""},
		{"DISPUTE_RATE", "", join(some(10), some(1, disputed(won))), ""},
		{"DISPUTE_RATE", "-15", join(some(4), some(1, disputed(won))), ""},
		{"DISPUTE_RATE", "", join(some(91), some(9, disputed(won))), ""},
		{"DISPUTE_RATE", "", join(some(91), some(10, disputed(won))), ""},
		{"NO_DISPUTES", "", join(some(9)), ""},
		{"NO_DISPUTES", "10", join(some(10)), ""},
		{"NO_DISPUTES", "", join(some(10), some(1, disputed(won))), ""},
		{"LOYALTY", "", join(some(3, aged(90*day-time.Second)), some(1, status("failed"), aged(400*day))), ""},
		{"LOYALTY", "5", join(some(3, aged(90*day))), ""},
		{"LOYALTY", "10", join(some(3, aged(180*day))), ""},
		{"LOYALTY", "15", join(some(3, aged(365*day))), ""},
		{"LOYALTY", "5", join(some(3, aged(180*day-time.Second))), ""},
		{"LOYALTY", "10", join(some(3, aged(365*day-time.Second))), ""},
	} {
		var points []string
		for _, signal := range scorer(t, c.settings).Assess(c.orders, nil, now).Signals {
			if signal.Code == c.code {
				points = append(points, strconv.Itoa(signal.Points))
			}
		}
		if got := strings.Join(points, " "); got != c.points {
			t.Errorf("case %d: %s gives %q, want %q", i, c.code, got, c.points)
		}
	}
}

func TestLinkSignals(t *testing.T) {
	s := scorer(t, "")
	for neighbours, want := range map[models.Neighbours]int{
		{}: 55, {Linked: 1}: 50, {Linked: 2}: 50, {Linked: 3}: 45, {Linked: 4}: 45, {Linked: 5}: 40,
		{Linked: 2, HighRisk: 2}: 40, {Linked: 2, Blocked: 2}: 30,
	} {
		customer := &models.Customer{Own: s.Assess(join(some(3)), nil, now), Neighbours: neighbours}
		s.Conclude(customer)
		kit.Equal(t, customer.Computed.Score, want)
	}
}

func TestWeakMatches(t *testing.T) {
	const ip, agent = 1, 2
	both := []models.Holding{{Value: ip, Kinds: models.KindIP}, {Value: agent, Kinds: models.KindUserAgent}}
	for i, c := range []struct {
		shared                  []models.Holding
		ipHolders, agentHolders int
		weak                    bool
		want                    models.Kinds
	}{
		{both[:1], 2, 2, false, 0},
		{both[1:], 2, 2, false, 0},
		{both, 10, 9999, false, models.KindIP | models.KindUserAgent},
		{both, 11, 2, false, 0},
		{both[:1], 10, 2, true, models.KindIP},
		{both[1:], 2, 10, true, models.KindUserAgent},
		{both, 11, 11, true, 0},
	} {
		holders := map[models.Fingerprint]int{ip: c.ipHolders, agent: c.agentHolders}
		evidence := scorer(t, fmt.Sprintf(`"links": {"weakMatchesLink": %t}`, c.weak)).Evidence(both, c.shared, func(f models.Fingerprint) int { return holders[f] })
		if got := (models.Link{Evidence: evidence}).Via(); got != c.want {
			t.Errorf("case %d: linked via %v, want %v", i, got.Names(), c.want.Names())
		}
	}
}
