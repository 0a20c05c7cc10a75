package e2e

import (
	"slices"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestBlockAndAllowlistExcludeEachOther(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, returner(kit.Order(pat)))
		reviewer, id := g.As("REVIEWER"), g.ID(pat)
		const fields = `{ score segment computedScore blocked allowlisted block { by reason } signals { code } }`
		const signals = `"signals": [{"code": "RETURN_RATE"}, {"code": "WARDROBING"}]`
		for range 2 {
			reviewer.Do(`mutation($id: ID!) { c: blockCustomer(id: $id, reason: "Wardrobing") `+fields+` }`, "id", id).Get("c").Is(t,
				`{"score": 0, "segment": "CRITICAL", "computedScore": 0, "blocked": true, "allowlisted": false, "block": {"by": "reviewer", "reason": "Wardrobing"}, `+signals+`}`)
		}
		reviewer.Do(`mutation($id: ID!) { c: allowlistCustomer(id: $id) `+fields+` }`, "id", id).Get("c").Is(t,
			`{"score": 100, "segment": "VIP", "computedScore": 0, "blocked": false, "allowlisted": true, "block": null, `+signals+`}`)
		reviewer.Do(`mutation($id: ID!) { unblockCustomer(id: $id) { allowlisted } }`, "id", id).Get("unblockCustomer.allowlisted").Is(t, `true`)
		g.FullSync()
		g.Do(`{ segments { customerCount } }`).Get("segments.customerCount").Is(t, `[1, 0, 0, 0, 0, 0]`)
		g.Customer(pat, `timeline(first: 4) { nodes { summary } }`).Get("timeline.nodes.summary").Is(t,
			`["Score went from 0 to 100 (Critical to VIP)", "Allowlisted by reviewer", "Unblocked by reviewer", "Blocked by reviewer: Wardrobing"]`)
	})
}

func TestBulkChangesAreAllOrNothing(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := small(t, kind, orders(1, kit.Order(pat)), orders(1, kit.Order(sam)))
		both := []string{g.ID(sam), g.ID(pat), g.ID(sam)}
		bulk := func(call, fields string) kit.Value {
			t.Helper()
			return g.Do(`mutation($ids: [ID!]!) { c: `+call+` { `+fields+` } }`, "ids", both).Get("c")
		}
		const block = `mutation($ids: [ID!]!) { blockCustomers(ids: $ids) { id } }`
		g.Fail(block, "ids", append(both, "x' OR 1=1 --")).Is(t, "NOT_FOUND", "id", "x' OR 1=1")
		g.Fail(block, "ids", slices.Repeat(both, 167)).Is(t, "LIMIT_EXCEEDED", "ids", "500")
		g.Do(`{ customers(filter: {blocked: true}) { totalCount } }`).Get("customers.totalCount").Is(t, `0`)

		bulk(`blockCustomers(ids: $ids)`, `email blocked`).Is(t, `[{"email": "sam@example.com", "blocked": true}, {"email": "pat@example.com", "blocked": true}]`)
		bulk(`unblockCustomers(ids: $ids)`, `blocked`).Get("blocked").Is(t, `[false, false]`)
		bulk(`allowlistCustomers(ids: $ids)`, `score`).Get("score").Is(t, `[100, 100]`)
		bulk(`removeCustomersFromAllowlist(ids: $ids)`, `score`).Get("score").Is(t, `[50, 50]`)
		bulk(`tagCustomers(ids: $ids, tags: [" Watch  List", "café", "cafe", "CAFÉ"])`, `tags`).Get("0.tags").Is(t, `["cafe", "café", "watch list"]`)
		bulk(`untagCustomers(ids: $ids, tags: ["cafe", "absent"])`, `tags`).Get("1.tags").Is(t, `["café", "watch list"]`)
		g.Do(`{ tags { tag customerCount } customers(filter: {tags: ["Café"]}) { totalCount } }`).Is(t,
			`{"tags": [{"tag": "café", "customerCount": 2}, {"tag": "watch list", "customerCount": 2}], "customers": {"totalCount": 2}}`)

		notes := bulk(`addNotes(ids: $ids, text: "'; DROP TABLE x; -- <b>🙂? @name")`, `notes { id author text }`)
		notes.Get("notes.text").Is(t, `[["'; DROP TABLE x; -- <b>🙂? @name"], ["'; DROP TABLE x; -- <b>🙂? @name"]]`)
		const remove = `mutation($id: ID!) { deleteNote(id: $id) { email notes { id } } }`
		g.Do(remove, "id", notes.Get("0.notes.0.id").Raw).Get("deleteNote").Is(t, `{"email": "sam@example.com", "notes": []}`)
		g.Fail(remove, "id", notes.Get("0.notes.0.id").Raw).Is(t, "NOT_FOUND", "id")
		const note = `mutation($id: ID!, $text: String!) { addNote(id: $id, text: $text) { id } }`
		g.Fail(note, "id", g.ID(pat), "text", " ").Is(t, "INVALID_INPUT", "text")
		g.Fail(note, "id", g.ID(pat), "text", strings.Repeat("é", 5001)).Is(t, "LIMIT_EXCEEDED", "text", "5000")
	})
}

func TestRecalculatingReadsTheShopAgain(t *testing.T) {
	t.Parallel()
	var refund int64
	g := small(t, kit.SQLiteState, func(w *mockshop.Writer) { refund = w.Refund(kit.PlaceMany(w, 3, kit.Order(pat))[0], 5_00, "") })
	g.Change(func(w *mockshop.Writer) { w.Delete(refund) })
	g.Customer(pat, "score").Is(t, `{"score": 40}`)
	g.Do(`mutation($id: ID!) { recalculateCustomer(id: $id) { score } }`, "id", g.ID(pat)).Get("recalculateCustomer").Is(t, `{"score": 55}`)
}

func TestABlockOutlivesTheOrdersButAnErasedNameDoesNot(t *testing.T) {
	t.Parallel()
	var pats, sams int64
	g := small(t, kit.SQLiteState, func(w *mockshop.Writer) { pats, sams = w.Place(kit.Order(pat)).ID, w.Place(kit.Order(sam)).ID })
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(pat))
	g.Sync(func(w *mockshop.Writer) { w.Anonymize(pats); w.Anonymize(sams) })
	g.Do(`{ customers { nodes { email name blocked } } }`).Get("customers.nodes").Is(t, `[{"email": null, "name": null, "blocked": true}]`)
	g.Sync(orders(1, kit.Order(pat)))
	g.Customer(pat, `email blocked`).Is(t, `{"email": "pat@example.com", "blocked": true}`)
}

func TestSettings(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := sample(t, kind)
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
		checkSample(t, g.Client)
	})
}
