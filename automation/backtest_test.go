package automation_test

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// story is a random history of a shop.
type story struct {
	*rand.Rand
	placed []*mockshop.Order
}

// Each is a trigger, a condition and a cooldown.
var replayedRules = [][3]string{
	{"SCORE_CHANGED", `event.change <= -10`, "0"},
	{"SEGMENT_CHANGED", `customer.segment != "NORMAL"`, "864000"},
	{"RETURN_RISK_TIER_CHANGED", `event.previousTier == "STANDARD"`, "0"},
	{"ORDER_PLACED", `customer.score < 50 || order.isFirst`, "0"},
	{"ORDER_ACCEPTED", `customer.linkedBlocked > 0 || customer.linkedHighRisk > 0`, "0"},
	{"ORDER_STATUS_CHANGED", `event.previousStatus == "completed"`, "0"},
	{"ORDER_REFUNDED", `customer.returnRate >= 30 && event.refundAmount > 50`, "0"},
	{"ORDER_CANCELLED", `true`, "0"},
	{"ORDER_ALERT", `event.alert != "VELOCITY"`, "0"},
	{"DISPUTE_OPENED", `customer.orders > 1`, "0"},
	{"DISPUTE_CLOSED", `true`, "0"},
	{"LINK_FOUND", `"BILLING_ADDRESS" in event.via`, "0"},
	{"SHIPPING_ANOMALY", `true`, "0"},
	{"BLOCKED", `customer.linkedAccounts > 0`, "0"},
}

// liveOn moves one order on by one step, as a shop would.
func liveOn(w *mockshop.Writer, s *story) {
	if len(s.placed) < 3 || s.IntN(4) == 0 {
		who := s.IntN(4)
		order := kit.LivingAt(fmt.Sprintf("p%d@example.com", who), fmt.Sprint(who/2, " Elm St"))
		order.Status = kit.OneOf(s, "pending", "processing", "processing", "processing")
		order.Shipping = mockshop.Address{Line1: fmt.Sprint(who, " Oak St ", s.IntN(3)), Postcode: "78701"}
		order.Lines[0].Cents = int64(20_00 + s.IntN(200_00))
		s.placed = append(s.placed, w.Place(order))
		return
	}
	switch order := kit.OneOf(s, s.placed[max(len(s.placed)-5, 0):]...); w.Status(order.ID) {
	case "pending":
		w.SetStatus(order.ID, kit.OneOf(s, "processing", "cancelled"), "")
	case "processing":
		w.SetStatus(order.ID, "completed", "")
	case "completed":
		if fate := s.IntN(8); fate == 0 {
			w.OpenDispute(order)
		} else if fate < 4 {
			w.Return(order, "")
		}
	case "on-hold":
		w.CloseDispute(order, false)
	}
}

func TestABacktestMatchesWhatHappenedLive(t *testing.T) {
	t.Parallel()
	g, s := kit.StartSmall(t, kit.SQLiteState), &story{Rand: rand.New(rand.NewPCG(4, 1))}
	inputs, ids := make([]map[string]any, len(replayedRules)), make([]string, len(replayedRules))
	for i, rule := range replayedRules {
		inputs[i] = map[string]any{"name": rule[0], "trigger": rule[0], "condition": rule[1], "cooldownSeconds": json.Number(rule[2]), "actions": []any{map[string]any{"hold": struct{}{}}}}
		ids[i] = g.Do(`mutation($rule: RuleInput!) { createRule(input: $rule) { id } }`, "rule", inputs[i]).Get("createRule.id").String()
	}
	for step := range 130 {
		g.Clock.Advance(5 * time.Hour)
		if step == 60 {
			g.Do(`mutation { blockEmail(email: "p0@example.com") { id } }`)
		} else {
			g.Sync(func(w *mockshop.Writer) { liveOn(w, s) })
		}
	}
	const fields = `at orderId customer { id } reason`
	for i, input := range inputs {
		live := g.Do(`query($id: ID) { all: evaluations(ruleId: $id) { totalCount } evaluations(ruleId: $id, outcome: FIRED, first: 200) { nodes { `+fields+` } } }`, "id", ids[i])
		replayed := g.Do(`query($rule: RuleInput!) { backtestRule(input: $rule) { events matches examples { `+fields+` } } }`, "rule", input).Get("backtestRule")
		fired := live.Get("evaluations.nodes").Strings()
		if len(fired) == 0 || replayed.Get("matches").Int() != len(fired) || replayed.Get("events").Int() != live.Get("all.totalCount").Int() {
			t.Errorf("%s: live %d of %s, replayed %s of %s", input["name"], len(fired), live.Get("all.totalCount"), replayed.Get("matches"), replayed.Get("events"))
		}
		for _, example := range replayed.Get("examples").Strings() {
			if !slices.Contains(fired, example) {
				t.Errorf("%s: %s did not happen live", input["name"], example)
			}
		}
	}
}

func TestABacktestLooksAheadOnlyForTheOutcome(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
	backtest := func(trigger, condition, more, fields string) kit.Value {
		t.Helper()
		return g.Do(`query($c: String!) { b: backtestRule(days: 730, input: {name: "x", trigger: `+trigger+`, condition: $c, actions: [{hold: {}}], `+more+`}) { `+fields+` } }`, "c", condition).Get("b")
	}
	backtest("ORDER_PLACED", `customer.email == "wardrober@example.com"`, "", `events matches customers orderValue laterRefunded laterDisputed`).Is(t,
		`{"events": 326, "matches": 9, "customers": 1, "orderValue": "3600.00", "laterRefunded": 6, "laterDisputed": 0}`)
	backtest("ORDER_PLACED", `order.isFirst && customer.refundedOrders + customer.disputes > 0`, "", `matches`).Is(t, `{"matches": 0}`)
	months := backtest("ORDER_PLACED", `customer.email == "chargebacks@example.com"`, "", `laterDisputed limitations months { matches }`)
	months.Get("laterDisputed").Is(t, `3`)
	kit.Equal(t, strings.Count(months.Get("months.matches").String(), "1"), 6)
	kit.Contains(t, backtest("SCHEDULE", `customer.score >= 95`, `schedule: "@daily"`, `matches limitations`).String(), "last 60 of the schedule's 730 runs")
}

func TestTheImpactOfARuleCountsWhatItsActionsWouldStop(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
		now := w.Now
		for _, daysAgo := range []time.Duration{60, 20, 10, 5} {
			w.Now = now.Add(-daysAgo * day)
			w.Place(kit.Order(pat))
			w.Place(kit.Order(sam))
		}
		w.Place(kit.OrderIn("processing", pat))
		w.Place(kit.Order(sam))
		w.Place(kit.OrderIn("failed", sam))
	})
	impact := func(trigger, actions string) kit.Value {
		return g.As("VIEWER").
			Do(`{ ruleImpact(input: {name: "x", condition: "customer.email == '` + pat + `'", trigger: ` +
				trigger + `, actions: [` + actions + `]}) { canStop orders stopped stoppedShare customers } }`).
			Get("ruleImpact")
	}
	impact("ORDER_ACCEPTED", "{hold: {}}").
		Is(t, `{"canStop": true, "orders": 8, "stopped": 4, "stoppedShare": 50, "customers": 1}`)
	impact("ORDER_ACCEPTED", "{block: {}}").Get("stopped").Is(t, `3`)
	impact(`SCHEDULE, schedule: "@every 1h"`, "{cancel: {}}").Get("stopped").Is(t, `1`)
	impact("ORDER_ACCEPTED", "{flag: {}}").
		Is(t, `{"canStop": false, "orders": 8, "stopped": 0, "stoppedShare": 0, "customers": 1}`)

	rule := g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	g.Do(`{ ruleImpact(id: `+rule+`, days: 7) { orders stoppedShare } }`).Get("ruleImpact").
		Is(t, `{"orders": 4, "stoppedShare": 100}`)
	g.Fail(`{ ruleImpact(id: `+rule+`, version: 2) { orders } }`).Is(t, "NOT_FOUND", "version")
	g.Fail(`{ ruleImpact { orders } }`).Is(t, "INVALID_INPUT", "id")
}
