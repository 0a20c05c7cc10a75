package ledger_test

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
		g := kit.StartSmall(t, kind, kit.Returner(kit.Order(pat)))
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
		g := kit.StartSmall(t, kind, kit.Orders(1, kit.Order(pat)), kit.Orders(1, kit.Order(sam)))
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

func TestABlockOutlivesTheOrdersButAnErasedNameDoesNot(t *testing.T) {
	t.Parallel()
	var pats, sams int64
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) { pats, sams = w.Place(kit.Order(pat)).ID, w.Place(kit.Order(sam)).ID })
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(pat))
	g.Sync(func(w *mockshop.Writer) { w.Anonymize(pats); w.Anonymize(sams) })
	g.Do(`{ customers { nodes { email name blocked } } }`).Get("customers.nodes").Is(t, `[{"email": null, "name": null, "blocked": true}]`)
	g.Sync(kit.Orders(1, kit.Order(pat)))
	g.Customer(pat, `email blocked`).Is(t, `{"email": "pat@example.com", "blocked": true}`)
}
