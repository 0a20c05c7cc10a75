package overrides_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// decideOn calls a mutation on one customer.
func decideOn(g *kit.Instance, mutation, email, more string) {
	g.T.Helper()
	g.Do(`mutation($id: ID!) { `+mutation+`(id: $id `+more+`) { id } }`, "id", g.ID(email))
}

func TestARuleAllowlistsOverARulesBlockButNotOverAPersons(t *testing.T) {
	t.Parallel()
	const alias, adopted, old = "pat+2@example.com", "adopted@example.com", "old@example.com"
	g := kit.StartWithREST(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for _, email := range []string{pat, sam, alias, adopted, old} {
			w.Place(kit.Order(email))
		}
	})
	decideOn(g, "blockCustomer", pat, "")
	// The first release recorded only the key's name.
	g.Do(`mutation { createApiKey(name: "rule desk", role: REVIEWER) { secret } }`)
	kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
		return c.SetListed([]string{g.ID(old)}, ledger.Blocklist, true, models.Actor{Name: "rule desk"}, "")
	}))
	g.AddRule("SCHEDULE", `customer.email != "`+alias+`"`, kit.Hourly+`actions: [{block: {}}]`)
	g.RunHourly()
	decideOn(g, "blockCustomer", adopted, `, reason: "Checked"`)

	rule := g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{allowlist: {}}]`)
	g.RunHourly()
	g.Do(`{ customers(filter: {allowlisted: true}) { nodes { email } } }`).Get("customers.nodes.email").
		Is(t, `["`+sam+`"]`)
	g.Customer(adopted, `block { reason }`).Is(t, `{"block": {"reason": "Checked"}}`)
	kit.Contains(t, g.RuleLog(rule, `actions { detail }`).String(),
		"has blocked the customer, and no rule overrides a person")

	decideOn(g, "removeFromAllowlist", sam, "")
	g.RunHourly()
	g.Customer(sam, `allowlisted`).Is(t, `{"allowlisted": false}`)
}

func TestWhatAPersonLiftedStaysLiftedUntilSomethingNewHappens(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{block: {}}, {flag: {}}, {tag: {tags: ["a", "b"]}}]`)
	g.AddRule("UNBLOCKED", "true", `actions: [{block: {}}]`)
	g.Do(`mutation { updateSettings(input: {retention: {eventDays: 1}}) { minimumOrders } }`)
	marksAfterARun := func(want string) {
		t.Helper()
		g.RunHourly()
		g.Customer(pat, `blocked flagged tags`).Is(t, want)
	}
	marksAfterARun(`{"blocked": true, "flagged": true, "tags": ["a", "b"]}`)
	decideOn(g, "unblockCustomer", pat, "")
	decideOn(g, "untagCustomer", pat, `, tags: ["a"]`)
	g.Do(`mutation($id: ID!) { unflagCustomers(ids: [$id]) { id } }`, "id", g.ID(pat))
	g.Clock.Advance(40 * day)
	kit.Must(t, g.Ledger.Expire(t.Context()))
	marksAfterARun(`{"blocked": false, "flagged": false, "tags": ["b"]}`)

	order := g.Place(kit.Order(pat))
	marksAfterARun(`{"blocked": false, "flagged": true, "tags": ["b"]}`)
	g.Do(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: OPEN}) { id } }`, "id", order.ID)
	marksAfterARun(`{"blocked": true, "flagged": true, "tags": ["a", "b"]}`)
}

func TestOnlyAPersonsAllowlistingReleasesAHold(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState)
	g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	g.Place(kit.OrderIn("processing", pat))
	g.Deliver()
	g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{allowlist: {}}]`)
	g.RunHourly()
	g.Deliver()
	const query = `{ holds { nodes { status customer { allowlisted } } } }`
	g.Do(query).Get("holds.nodes").Is(t, `[{"status": "HELD", "customer": {"allowlisted": true}}]`)
	decideOn(g, "allowlistCustomer", pat, "")
	g.Deliver()
	g.Do(query).Get("holds.nodes.status").Is(t, `["RELEASED"]`)
}

func TestAPatternIsRefusedWhereItWouldMatchNobody(t *testing.T) {
	t.Parallel()
	const odd = "a*b@example.com"
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(odd)))
	const block = `mutation($email: String!) { blockEmail(email: $email) { blocked } }`
	for _, pattern := range []string{"*@example.com", "@example.com", "pat@*.com", "%@example.com"} {
		g.Fail(block, "email", pattern).Is(t, "INVALID_INPUT", "email", "patterns are not understood")
		g.Fail(`mutation($e: String!) { setList(name: "l", entries: [$e]) { size } }`, "e", pattern).
			Is(t, "INVALID_INPUT", "entries", "patterns are not understood")
		g.Do(`mutation($e: String!) { importCustomers(list: ALLOWLIST, file: {text: $e}) { added rejected { line } } }`,
			"e", "sam@example.com\n"+pattern).Get("importCustomers.rejected").Is(t, `[{"line": 2}]`)
	}
	g.Do(`mutation { importList(name: "l", file: {text: "a.example\n*.b.example"}) { added rejected { line } } }`).
		Get("importList").Is(t, `{"added": 1, "rejected": [{"line": 2}]}`)
	g.Do(block, "email", odd).Get("blockEmail.blocked").Is(t, `true`)
}

func TestAChainOfRulesDoesNotUndoWhatAPersonHasJustDone(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	decideOn(g, "allowlistCustomer", pat, "")
	g.AddRule("REMOVED_FROM_ALLOWLIST", "true", `actions: [{block: {}}]`)
	g.AddRule("BLOCKED", "true", `actions: [{allowlist: {}}]`)
	decideOn(g, "removeFromAllowlist", pat, "")
	g.Customer(pat, "blocked allowlisted").Is(t, `{"blocked": true, "allowlisted": false}`)
}
