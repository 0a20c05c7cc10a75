package ledger_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestSettings(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartSample(t, kind)
		history := g.Customer("high@example.com", `scoreHistory { nodes { at score } }`).Get("scoreHistory.nodes").List()
		g.Do(`mutation { updateSettings(input: {minimumOrders: null, returns: {highRate: 45, ignoredReasons: ["faulty"], highRefundValue: 900.5}, modules: {loyalty: false}}) {
			minimumOrders returns { highRate criticalRate highRefundValue } } }`).Get("updateSettings").Is(t,
			`{"minimumOrders": 3, "returns": {"highRate": 45, "criticalRate": 60, "highRefundValue": "900.50"}}`)
		g.Do(`{ status { rescoring } }`).Get("status.rescoring").Is(t, `true`)
		g.Do(`mutation { sync { rescoring } }`).Get("sync.rescoring").Is(t, `false`)
		g.Customer("high@example.com", `score signals { points }`).Is(t, `{"score": 45, "signals": [{"points": -10}, {"points": 5}]}`)
		kit.Equal(t, g.Customer("high@example.com", `scoreHistory { nodes { at score } }`).Get("scoreHistory.nodes").List()[1:], history)

		g.Fail(`mutation { updateSettings(input: {minimumOrders: 9, returns: {criticalRate: 44}}) { minimumOrders } }`).Is(t,
			"INVALID_INPUT", "returns.highRate", "(45) must be below returns.criticalRate (44)")
		g.Fail(`mutation { updateSettings(input: {orders: {netValue: "1e999999999"}}) { minimumOrders } }`).Is(t, "INVALID_INPUT", "input.orders.netValue")
		g.Do(`{ settings { minimumOrders } auditLog(first: 1) { nodes { actor action at changes { field before after } } } }`).Is(t, `{"settings": {"minimumOrders": 3},
			"auditLog": {"nodes": [{"actor": "admin", "action": "SETTINGS_CHANGED", "at": "2026-12-01T00:00:00Z", "changes": [
				{"field": "modules.loyalty", "before": "true", "after": "false"}, {"field": "returns.highRate", "before": "40", "after": "45"},
				{"field": "returns.highRefundValue", "before": "\"1000\"", "after": "\"900.5\""},
				{"field": "returns.ignoredReasons", "before": "[]", "after": "[\"faulty\"]"}]}]}}`)

		g.Do(`mutation { updateSettings(input: {returns: {highRate: 40, ignoredReasons: [], highRefundValue: "1000"}, modules: {loyalty: true}}) { minimumOrders } }`)
		g.Sync()
		kit.CheckSample(t, g.Client)
	})
}
