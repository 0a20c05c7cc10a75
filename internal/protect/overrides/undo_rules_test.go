package overrides_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const undoCounts = `undone: count(outcome: UNDONE) kept: count(outcome: KEPT) lost: count(outcome: IRREVERSIBLE)`

func previewUndo(g *kit.Instance, rule string, from time.Time, fields string) kit.Value {
	g.T.Helper()
	return g.Do(`query($from: Time!) { u: previewRuleUndo(id: `+rule+`, from: $from) { `+fields+` } }`, "from", from).
		Get("u")
}

func undoRule(g *kit.Instance, rule string, from time.Time) kit.Value {
	g.T.Helper()
	return g.Do(`mutation($from: Time!) { u: undoRule(id: `+rule+`, from: $from) { `+undoCounts+` } }`, "from", from).
		Get("u")
}

func TestUndoingADeletedRuleLongAfterItsLogHasGone(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		const early, lifted = "early@example.com", "lifted@example.com"
		g, hook := kit.StartWithREST(t, kind), kit.NewReceiver(t, nil)
		endpoint, _ := g.AddEndpoint(hook.URL, "events: [UNBLOCKED]")
		rule := g.AddRule("ORDER_ACCEPTED", "true",
			`actions: [{block: {}}, {flag: {}}, {tag: {tags: ["x"]}}, {hold: {}}, {webhook: {endpointId: `+endpoint+`}}]`)
		g.Place(kit.OrderIn("processing", early))
		g.Clock.Advance(time.Hour)
		from := g.Clock.Now()
		held, confirmed := g.Place(kit.OrderIn("processing", pat)), g.Place(kit.OrderIn("processing", sam))
		g.Place(kit.Order(lifted))
		g.Deliver()
		decideOn(g, "blockCustomer", sam, "")
		decideOn(g, "tagCustomer", sam, `, tags: ["x"]`)
		g.DecideHold("cancelHold", confirmed)
		decideOn(g, "unblockCustomer", lifted, "")
		g.Do(`mutation { deleteRule(id: ` + rule + `) { id } }`)
		g.Deliver()
		g.Do(`mutation { updateSettings(input: {retention: {eventDays: 1}}) { minimumOrders } }`)
		g.Clock.Advance(40 * day)
		kit.Must(t, g.Ledger.Expire(t.Context()))
		bystander := g.AddRule("UNBLOCKED", "true", `actions: [{flag: {}}]`)

		const counts = `{"undone": 7, "kept": 4, "lost": 3}`
		previewUndo(g, rule, from, undoCounts).Is(t, counts)
		previewUndo(g, rule, from, `entries(outcome: IRREVERSIBLE) { nodes { kind times } }`).Get("entries.nodes").
			Is(t, `[{"kind": "WEBHOOK", "times": 3}]`)
		g.Customer(pat, "blocked").Is(t, `{"blocked": true}`)
		g.As("REVIEWER").Fail(`mutation { undoRule(id: 1, from: "2026-01-01T00:00:00Z") { to } }`).
			Is(t, "FORBIDDEN", "")

		sent := len(hook.All())
		undoRule(g, rule, from).Is(t, counts)
		g.Deliver()
		const fields = "blocked flagged tags"
		g.Customer(pat, fields).Is(t, `{"blocked": false, "flagged": false, "tags": []}`)
		g.Customer(sam, fields).Is(t, `{"blocked": true, "flagged": false, "tags": ["x"]}`)
		g.Customer(early, fields).Is(t, `{"blocked": true, "flagged": true, "tags": ["x"]}`)
		kit.Equal(t, g.Shop.Status(t, held.ID), "processing")
		g.RuleLog(bystander, "id").Is(t, `[]`)
		kit.Equal(t, len(hook.All()), sent+1)
		kit.Contains(t, g.Do(`{ auditLog(first: 3) { nodes { action subject } } }`).String(), "RULE_UNDONE",
			"7 undone, 4 kept")
		undoRule(g, rule, from).Get("undone").Is(t, `0`)
	})
}

func TestAnUndoneRuleRestsUntilItIsEdited(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(260))
	rule := g.AddRule("SCHEDULE", "true", kit.Hourly+`actions: [{block: {}}]`)
	blockedAfterARun := func() int {
		g.RunHourly()
		return g.Do(`{ customers(filter: {blocked: true}) { totalCount } }`).Get("customers.totalCount").Int()
	}
	kit.Equal(t, blockedAfterARun(), 260)
	first := previewUndo(g, rule, kit.SampleTime, `entries(first: 200) { pageInfo { endCursor } }`)
	rest := `entries(first: 200, after: "` + first.Get("entries.pageInfo.endCursor").String() +
		`") { nodes { customer { id } } }`
	kit.Equal(t, len(previewUndo(g, rule, kit.SampleTime, rest).Get("entries.nodes").List()), 60)
	undoRule(g, rule, kit.SampleTime).Get("undone").Is(t, `260`)
	kit.Equal(t, blockedAfterARun(), 0)
	g.Do(`mutation { off: setRuleMode(id: ` + rule + `, mode: OFF) { id } on: setRuleMode(id: ` + rule + `, mode: LIVE) { id } }`)
	kit.Equal(t, blockedAfterARun(), 0)
	g.Do(`mutation { updateRule(id: ` + rule + `, input: {name: "Renamed", trigger: SCHEDULE, mode: LIVE, ` + kit.Hourly +
		`condition: "true\n", actions: [{block: {}}]}) { id } }`)
	kit.Equal(t, blockedAfterARun(), 0)
	g.Do(`mutation { updateRule(id: ` + rule + `, input: {name: "Mended", trigger: SCHEDULE, mode: LIVE, ` + kit.Hourly +
		`condition: "customer.email == 'p1@example.com'", actions: [{block: {}}]}) { id } }`)
	kit.Equal(t, blockedAfterARun(), 1)
	g.Do(`mutation { updateRule(id: ` + rule + `, input: {name: "Test", trigger: SCHEDULE, mode: LIVE, ` + kit.Hourly +
		`condition: "true", actions: [{block: {}}, {flag: {}}]}) { id } }`)
	kit.Equal(t, blockedAfterARun(), 260)
}

func TestUndoingTheFirstReleasesAllowlistingPutsBackTheBlock(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)), kit.Orders(1, kit.Order(sam)))
	rule := g.AddRule("BLOCKED", "customer.score < 1", `actions: [{allowlist: {}}]`)
	g.AddRule("BLOCKED", "customer.score < 1", `actions: [{allowlist: {}}]`) // under the same name
	decideOn(g, "blockCustomer", pat, `, reason: "Fraud"`)
	kit.Must(t, g.Ledger.Update(t.Context(), func(c *ledger.Change) error {
		c.Record(models.EventRuleFired, g.ID(pat), models.Event{RuleID: 1})
		c.Record(models.EventRuleFired, g.ID(sam), models.Event{RuleID: 2})
		return c.SetListed([]string{g.ID(pat), g.ID(sam)}, ledger.Allowlist, true, models.Actor{Name: "rule Test"}, "")
	}))
	undoRule(g, rule, kit.SampleTime).Get("undone").Is(t, `1`)
	g.Customer(pat, "allowlisted block { reason }").Is(t, `{"allowlisted": false, "block": {"reason": "Fraud"}}`)
	g.Customer(sam, "allowlisted").Is(t, `{"allowlisted": true}`)
}

func TestAnUndoDropsAQueuedCancellationAndListsOneThatIsDone(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState)
	rule := g.AddRule("ORDER_ACCEPTED", "true", `actions: [{cancel: {}}]`)
	done := g.Place(kit.OrderIn("processing", pat))
	g.Deliver()
	queued := g.Place(kit.OrderIn("processing", sam))
	undoRule(g, rule, kit.SampleTime).Is(t, `{"undone": 1, "kept": 0, "lost": 1}`)
	g.Deliver()
	kit.Equal(t, []string{g.Shop.Status(t, done.ID), g.Shop.Status(t, queued.ID)}, []string{"cancelled", "processing"})

	g.Sync()
	g.Clock.Advance(40 * day)
	kit.Must(t, g.Ledger.Expire(t.Context()))
	previewUndo(g, rule, kit.SampleTime, `entries { nodes { outcome kind customer { email } } }`).Get("entries.nodes").
		Is(t, `[{"outcome": "IRREVERSIBLE", "kind": "CANCEL", "customer": {"email": "`+pat+`"}}]`)
	g.Fail(`{ previewRuleUndo(id: 1, from: "2026-02-01T00:00:00Z", to: "2026-01-01T00:00:00Z") { to } }`).
		Is(t, "INVALID_INPUT", "to")
	g.Fail(`{ previewRuleUndo(id: 9, from: "2026-02-01T00:00:00Z") { to } }`).Is(t, "NOT_FOUND", "id")
}

func TestAnUndoKeepsAHoldWhoseOrderMayBeDisputed(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState)
	rule := g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
	plain, suspect := g.Place(kit.OrderIn("processing", pat)), g.Place(kit.OrderIn("processing", sam))
	g.CheckHold(suspect, "HELD", "on-hold")
	g.Clock.Advance(time.Minute)
	g.Change(func(w *mockshop.Writer) { w.OpenDispute(suspect) })
	g.FullSync()
	kit.Must(t, g.Holds.RefreshHeldOrders(t.Context()))
	g.HoldOf(suspect, "maybeDisputed").Is(t, `{"maybeDisputed": true}`)

	const counts = `{"undone": 1, "kept": 1, "lost": 0}`
	previewUndo(g, rule, kit.SampleTime, undoCounts).Is(t, counts)
	undoRule(g, rule, kit.SampleTime).Is(t, counts)
	g.HoldOf(suspect, "status decision { by }").Is(t, `{"status": "HELD", "decision": null}`)
	g.CheckHold(suspect, "HELD", "on-hold")
	g.CheckHold(plain, "RELEASED", "processing")
}
