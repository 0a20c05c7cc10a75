package e2e

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// runHourly lets an hour pass, and runs the scheduled rules.
func runHourly(g *kit.Instance) {
	g.T.Helper()
	g.Clock.Advance(time.Hour)
	kit.Must(g.T, g.Rules.RunScheduled(g.T.Context()))
}

const hourly = `schedule: "@every 1h", hourlyLimit: 100000, `

// decideOn calls a mutation on one customer.
func decideOn(g *kit.Instance, mutation, email, more string) {
	g.T.Helper()
	g.Do(`mutation($id: ID!) { `+mutation+`(id: $id `+more+`) { id } }`, "id", g.ID(email))
}

func TestARuleAllowlistsOverARulesBlockButNotOverAPersons(t *testing.T) {
	t.Parallel()
	const alias, adopted, old = "pat+2@example.com", "adopted@example.com", "old@example.com"
	g := automated(t, kit.SQLiteState, func(w *mockshop.Writer) {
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
	addRule(g.Client, "SCHEDULE", `customer.email != "`+alias+`"`, hourly+`actions: [{block: {}}]`)
	runHourly(g)
	decideOn(g, "blockCustomer", adopted, `, reason: "Checked"`)

	rule := addRule(g.Client, "SCHEDULE", "true", hourly+`actions: [{allowlist: {}}]`)
	runHourly(g)
	g.Do(`{ customers(filter: {allowlisted: true}) { nodes { email } } }`).Get("customers.nodes.email").
		Is(t, `["`+sam+`"]`)
	g.Customer(adopted, `block { reason }`).Is(t, `{"block": {"reason": "Checked"}}`)
	kit.Contains(t, logOf(g, rule, `actions { detail }`).String(),
		"has blocked the customer, and no rule overrides a person")

	decideOn(g, "removeFromAllowlist", sam, "")
	runHourly(g)
	g.Customer(sam, `allowlisted`).Is(t, `{"allowlisted": false}`)
}

func TestWhatAPersonLiftedStaysLiftedUntilSomethingNewHappens(t *testing.T) {
	t.Parallel()
	g := automated(t, kit.SQLiteState, orders(1, kit.Order(pat)))
	addRule(g.Client, "SCHEDULE", "true", hourly+`actions: [{block: {}}, {flag: {}}, {tag: {tags: ["a", "b"]}}]`)
	addRule(g.Client, "UNBLOCKED", "true", `actions: [{block: {}}]`)
	g.Do(`mutation { updateSettings(input: {retention: {eventDays: 1}}) { minimumOrders } }`)
	marksAfterARun := func(want string) {
		t.Helper()
		runHourly(g)
		g.Customer(pat, `blocked flagged tags`).Is(t, want)
	}
	marksAfterARun(`{"blocked": true, "flagged": true, "tags": ["a", "b"]}`)
	decideOn(g, "unblockCustomer", pat, "")
	decideOn(g, "untagCustomer", pat, `, tags: ["a"]`)
	g.Do(`mutation($id: ID!) { unflagCustomers(ids: [$id]) { id } }`, "id", g.ID(pat))
	g.Clock.Advance(40 * day)
	kit.Must(t, g.Ledger.Expire(t.Context()))
	marksAfterARun(`{"blocked": false, "flagged": false, "tags": ["b"]}`)

	order := place(g, kit.Order(pat))
	marksAfterARun(`{"blocked": false, "flagged": true, "tags": ["b"]}`)
	g.Do(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: OPEN}) { id } }`, "id", order.ID)
	marksAfterARun(`{"blocked": true, "flagged": true, "tags": ["a", "b"]}`)
}

func TestOnlyAPersonsAllowlistingReleasesAHold(t *testing.T) {
	t.Parallel()
	g := automated(t, kit.SQLiteState)
	addRule(g.Client, "ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	place(g, inStatus("processing", pat))
	g.Deliver()
	addRule(g.Client, "SCHEDULE", "true", hourly+`actions: [{allowlist: {}}]`)
	runHourly(g)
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
	g := small(t, kit.SQLiteState, orders(1, kit.Order(odd)))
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
	g := small(t, kit.SQLiteState, orders(1, kit.Order(pat)))
	decideOn(g, "allowlistCustomer", pat, "")
	addRule(g.Client, "REMOVED_FROM_ALLOWLIST", "true", `actions: [{block: {}}]`)
	addRule(g.Client, "BLOCKED", "true", `actions: [{allowlist: {}}]`)
	decideOn(g, "removeFromAllowlist", pat, "")
	g.Customer(pat, "blocked allowlisted").Is(t, `{"blocked": true, "allowlisted": false}`)
}
