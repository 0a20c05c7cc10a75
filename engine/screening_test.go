package engine_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func sizes(keptPositions ...int) trait {
	return func(_ int, o *models.Order) {
		o.Lines, o.Refunds = nil, nil
		back := models.Refund{Amount: decimal.NewFromInt(10), CreatedAt: o.CreatedAt.Add(8 * day)}
		for i, size := range []string{"l", "s", "m"} {
			o.Lines = append(o.Lines, models.Line{ID: int64(i + 1), ProductID: 9, VariationID: int64(i + 1), Quantity: 1, Categories: []int64{3}, Attributes: []models.Attribute{{Value: size}}})
			if !slices.Contains(keptPositions, i) {
				back.Lines = append(back.Lines, models.RefundLine{LineID: int64(i + 1), Quantity: 1})
			}
		}
		if len(back.Lines) > 0 {
			o.Refunds = []models.Refund{back}
		}
	}
}

var keepsM, keepsAll = sizes(2), sizes(0, 1, 2)

func TestEachAlertAndMinimumOnBothSidesOfItsThreshold(t *testing.T) {
	// Three orders that all came back make a return risk of 99.
	serial := func() []*models.Order { return some(3, costing("1000"), refund("1000", "")) }
	const holding = `"holdsEnabled": true`
	for i, c := range []struct {
		earlier        []*models.Order
		total          string
		settings, want string
		also           trait
	}{
		{serial(), "24.99", holding, "", nil},
		{serial(), "25", holding, "flag RETURN_RISK", nil},
		{serial(), "49.99", holding, "flag RETURN_RISK", nil},
		{serial(), "50", holding, "flag RETURN_RISK hold", nil},
		{serial(), "50", "", "flag RETURN_RISK", nil},
		{serial(), "50", `"enabled": false`, "", nil},
		{serial(), "50", holding, "flag RETURN_RISK", func(_ int, o *models.Order) { o.Currency = "SEK" }},
		{serial(), "50", `"returnRisk": 99`, "flag RETURN_RISK", nil},
		{serial(), "50", `"returnRisk": 100`, "flag", nil},
		{serial(), "50", holding + `, "holdReturnRisk": 99`, "flag RETURN_RISK hold", nil},
		{serial(), "50", holding + `, "holdReturnRisk": 100`, "flag RETURN_RISK", nil},
		{nil, "150", "", "", nil},
		{nil, "150.01", holding, "NEW_ACCOUNT_HIGH_VALUE", nil},
		{nil, "150.01", holding + `, "holdNewAccounts": true`, "NEW_ACCOUNT_HIGH_VALUE hold", nil},
		{some(1, aged(30*day-time.Second)), "200", "", "NEW_ACCOUNT_HIGH_VALUE", nil},
		{some(1, aged(30*day)), "200", "", "", nil},
		{some(1, status("failed")), "200", "", "NEW_ACCOUNT_HIGH_VALUE", nil},
		{some(2), "299.99", "", "", nil},
		{some(2), "300", "", "VALUE_SPIKE", nil},
		{some(1), "900", "", "", nil},
		{some(1, aged(time.Hour)), "30", "", "", nil},
		{some(2, aged(48*time.Hour)), "30", "", "VELOCITY", nil},
		{some(2, aged(48*time.Hour+time.Second)), "30", "", "", nil},
		{join(some(1, aged(time.Hour)), some(1, aged(time.Hour), status("failed")), some(1, aged(time.Hour), status("pending"))), "30", "", "", nil},
		{join(some(3, keepsM), some(1, keepsAll), some(40)), "100", "", "BRACKETING", keepsAll}, // 3.5 of 5
		{join(some(3, keepsM), some(1, keepsAll), some(40)), "100", `"bracketingPercent": 70.01`, "", keepsAll},
		{join(some(12, keepsM), some(5, keepsAll), some(90)), "100", "", "", keepsAll}, // 12.5 of 18
		{join(some(2, keepsM), some(40)), "100", holding + `, "holdBracketing": true`, "BRACKETING hold", keepsAll},
		{join(some(1, keepsM), some(40)), "100", "", "", keepsAll}, // 1.5 of 2, but one is no habit
		{join(some(3, keepsM), some(40)), "100", "", "", nil},
	} {
		s, order := scorer(t, `"screening": {`+c.settings+`}`), some(1, costing(c.total), status("processing"), aged(0))
		if c.also != nil {
			c.also(0, order[0])
		}
		all := join(c.earlier, order)
		found := s.Screen(order[0], &models.Customer{Own: s.Assess(all, nil, now)}, all)
		var got []string
		if found.Flag {
			got = append(got, "flag")
		}
		for _, alert := range found.Alerts {
			if got = append(got, string(alert.Kind)); alert.Holds {
				got = append(got, "hold")
			}
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("case %d: got %v, want %q", i, got, c.want)
		}
	}
}

func TestACustomersOwnStandingChangesScreening(t *testing.T) {
	s, order := scorer(t, `"screening": {"holdsEnabled": true}`), some(1, status("processing"), aged(0))
	all := join(some(2, returned), some(3), order)
	customer := &models.Customer{Own: s.Assess(all, nil, now)}
	risk := customer.Own.ReturnRisk.Score
	for threshold, alerts := range map[int]int{0: 0, risk: 1, risk + 1: 0} {
		customer.HoldThreshold = threshold
		kit.Equal(t, len(s.Screen(order[0], customer, all).Alerts), alerts)
	}
	customer.HoldThreshold, customer.Allowlist = 1, &models.Decision{}
	kit.Equal(t, s.Screen(order[0], customer, all), engine.Screening{})
}

func aSecondLater(_ int, o *models.Order) {
	o.Refunds[0].CreatedAt = o.Refunds[0].CreatedAt.Add(time.Second)
}

func TestBracketingIsConfirmedOnlyAsAHabit(t *testing.T) {
	for i, c := range []struct {
		orders   []*models.Order
		settings string
		want     bool
	}{
		{join(some(3, keepsM)), "", true},
		{join(some(2, keepsM)), "", false},
		{join(some(4, keepsM), some(1, sizes(0, 1))), "", true},
		{join(some(3, keepsM), some(1, keepsAll)), "", false},
		{join(some(79, keepsM), some(21, keepsAll)), "", false},
		{join(some(2, keepsM), some(2, keepsM, aSecondLater)), "", true},
		{join(some(2, keepsM), some(3, keepsM, aSecondLater)), "", false},
		{join(some(3, keepsM)), `"confirmedDays": 4`, false},
		{join(some(3, keepsM)), `"excludedCategories": ["Electronics"]`, false},
	} {
		if got := scorer(t, `"bracketing": {`+c.settings+`}`).Assess(c.orders, nil, now).Bracketing; got.Confirmed != c.want {
			t.Errorf("case %d: %+v", i, got)
		}
	}
}

func TestTheDefaultReturnRisksThatAlertAndHold(t *testing.T) {
	s, order := scorer(t, `"screening": {"holdsEnabled": true}`), join(some(1, status("processing"), aged(0)))
	for risk, want := range map[int][]bool{59: nil, 60: {false}, 79: {false}, 80: {true}} {
		customer := &models.Customer{Own: s.Assess(order, nil, now)}
		customer.Own.ReturnRisk = models.ReturnRisk{Score: risk, Drivers: []models.RiskDriver{{Points: risk}}}
		var holds []bool
		for _, alert := range s.Screen(order[0], customer, order).Alerts {
			holds = append(holds, alert.Holds)
		}
		kit.Equal(t, holds, want)
	}
}
