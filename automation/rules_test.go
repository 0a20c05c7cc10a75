package automation_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestARefundBlocksHoldsAndNotifies(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		// The library checks a webhook's timestamp against the real time.
		shop, now := kit.EmptyShop(t, models.StorageHPOS), clock.NewManual(time.Now())
		mails, hook, slack := kit.NewMailServer(t), kit.NewReceiver(t, nil), kit.NewReceiver(t, nil)
		g := kit.StartOn(t, shop, kit.NewState(t, kind), now, kit.Loopback, mails.Use, kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey))
		order := kit.Order(pat)
		order.FirstName, order.LastName = "Zoë\r\nBcc: spy@example.com\r\n.\r\n<!channel> *x*", "&amp; <b>"
		var done []*mockshop.Order
		g.Change(func(w *mockshop.Writer) { done = kit.PlaceMany(w, 3, order) })
		order.Status = "processing"
		open := g.Place(order)
		hookID, secret := g.AddEndpoint(hook.URL, "")
		slackID, _ := g.AddEndpoint(slack.URL, "format: SLACK")
		rule := g.AddRule("SCORE_CHANGED", `customer.score < 50 && event.cause == "REFUND"`, `actions: [{block: {reason: "Low"}}, {hold: {reason: "<i>Low</i>"}},
			{email: {to: ["owner@example.com"]}}, {webhook: {endpointId: `+hookID+`}}, {slack: {endpointId: `+slackID+`}}]`)

		g.RunJobs(50 * time.Millisecond)
		g.Change(func(w *mockshop.Writer) { w.Return(done[0], "") })
		g.Await("every action", func() bool {
			return g.Do(`{ deliveries(status: DELIVERED) { totalCount } }`).Get("deliveries.totalCount").Int() == 5
		})

		g.RuleLog(rule, `outcome version reason clauses { summary } actions { kind status }`).Is(t, `[{"outcome": "FIRED", "version": 1,
			"reason": "customer.score < 50 is true: 40; event.cause == \"REFUND\" is true: \"REFUND\"",
			"clauses": [{"summary": "customer.score < 50 is true: 40"}, {"summary": "event.cause == \"REFUND\" is true: \"REFUND\""}],
			"actions": [{"kind": "BLOCK", "status": "DONE"}, {"kind": "HOLD", "status": "DONE"}, {"kind": "EMAIL", "status": "DONE"},
				{"kind": "WEBHOOK", "status": "DONE"}, {"kind": "SLACK", "status": "DONE"}]}]`)
		g.Customer(pat, `block { by reason }`).Is(t, `{"block": {"by": "rule Test", "reason": "Low"}}`)
		kit.Equal(t, shop.Status(t, open.ID), "on-hold")
		kit.Contains(t, shop.Notes(t, open.ID)[0], "Held by Goodfaith: &lt;i&gt;Low&lt;/i&gt;")
		kit.Equal(t, []int{len(mails.All()), len(hook.All()), len(slack.All())}, []int{1, 1, 1})

		delivery := hook.All()[0]
		verifier, err := standardwebhooks.NewWebhook(secret)
		kit.Must(t, err)
		kit.Must(t, verifier.Verify([]byte(delivery.Body), delivery.Header))
		payload := delivery.JSON(t)
		kit.Equal(t, []string{payload.Get("type").String(), payload.Get("data.customer.blocked").String(), payload.Get("data.event.previousScore").String(), payload.Get("data.customer.name").String()},
			[]string{"rule.fired", "true", "55", order.FirstName + " " + order.LastName})

		sent := mails.All()[0]
		kit.Equal(t, []string{sent.Subject, sent.Header.Get("Bcc"), strings.Join(sent.To, ",")}, []string{"[Goodfaith] Test: pat@example.com", "", "owner@example.com"})
		kit.Contains(t, sent.Header.Get("Content-Type"), "text/plain")
		kit.Contains(t, sent.Body, "\nCustomer: Zoë Bcc: spy@example.com . <!channel> *x* &amp; <b> (pat@example.com)\n", "-10 Elevated return rate", "https://goodfaith.example.com/holds")
		message := slack.All()[0].JSON(t)
		message.Get("mrkdwn").Is(t, `false`)
		kit.Contains(t, message.Get("text").String(), "&lt;!channel&gt; *x* &amp;amp; &lt;b&gt;")
	})
}

func TestHistoryNeverFiresARule(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	var rules []string
	for _, trigger := range []string{"SCORE_CHANGED", "ORDER_PLACED", "ORDER_REFUNDED", "LINK_FOUND", "BLOCKED"} {
		rules = append(rules, g.AddRule(trigger, "true", `actions: [{flag: {}}]`))
	}
	var recent *mockshop.Order
	g.Sync(kit.Returner(kit.LivingAt(pat, "1 Elm St")), func(w *mockshop.Writer) { recent = kit.PlaceMany(w, 3, kit.LivingAt(sam, "1 Elm St"))[0] })
	g.Do(`mutation { updateSettings(input: {links: {highRiskPenalty: 9}}) { minimumOrders } }`)
	g.Sync(func(w *mockshop.Writer) {
		w.Now = w.Now.Add(-30 * day)
		kit.Returner(kit.LivingAt("old@example.com", "1 Elm St"))(w)
	})
	g.Sync(func(w *mockshop.Writer) { w.SetStatus(recent.ID, "trash", "") })
	g.Sync(func(w *mockshop.Writer) { w.SetStatus(recent.ID, "completed", "") })
	g.Do(`mutation { importCustomers(list: BLOCKLIST, file: {text: "pat@example.com"}) { added } }`)
	g.Do(`{ evaluations { totalCount } }`).Get("evaluations.totalCount").Is(t, `0`)

	g.Place(kit.OrderIn("pending", "first-time@example.com"))
	g.RuleLog(rules[1], `outcome customer { email flagged }`).Is(t, `[{"outcome": "FIRED", "customer": {"email": "first-time@example.com", "flagged": true}}]`)
}

func TestModesVersionsCooldownsAndThePause(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartWithREST(t, kind, kit.Orders(2, kit.Order(pat)))
		const input = `name: "Tagger", trigger: SCORE_CHANGED, cooldownSeconds: 3600, actions: [{tag: {tags: ["seen"]}}]`
		rule := g.Do(`mutation { createRule(input: {condition: "true", ` + input + `}) { id mode } }`).Get("createRule")
		rule.Get("mode").Is(t, `"SHADOW"`)
		id, order := rule.Get("id").String(), g.Place(kit.Order(pat))
		g.RuleLog(id, `outcome mode actions { status detail }`).Is(t, `[{"outcome": "FIRED", "mode": "SHADOW", "actions": [{"status": "SIMULATED", "detail": "tag the customer with seen"}]}]`)
		g.Customer(pat, "tags").Is(t, `{"tags": []}`)
		flip := func() string {
			g.Sync(func(w *mockshop.Writer) {
				w.SetStatus(order.ID, map[string]string{"completed": "failed", "failed": "completed"}[w.Status(order.ID)], "")
			})
			return g.RuleLog(id, `outcome reason version`).Get("0").String()
		}

		g.Do(`mutation { setRuleMode(id: ` + id + `, mode: LIVE) { id } }`)
		kit.Contains(t, flip(), "FIRED", `"version":2`)
		g.Customer(pat, "tags").Is(t, `{"tags": ["seen"]}`)
		g.Clock.Advance(time.Hour - time.Second)
		kit.Contains(t, flip(), "SKIPPED", "cooldown until 2026-12-01T01:00:00Z")
		g.Clock.Advance(time.Second)
		g.As("REVIEWER").Do(`mutation { pauseAutomation { warnings } }`)
		kit.Contains(t, flip(), "SKIPPED", "all automation is paused")
		g.Do(`mutation { resumeAutomation { warnings } }`)
		kit.Contains(t, flip(), "FIRED")

		g.Do(`mutation { updateRule(id: ` + id + `, input: {condition: "customer.tags[5] == 'x'", mode: LIVE, ` + input + `}) { id } }`)
		kit.Contains(t, flip(), "FAILED", "out of range")
		g.Fail(`mutation { updateRule(id: `+id+`, input: {condition: "customer.scor < 1", `+input+`}) { id } }`).Is(t, "INVALID_INPUT", "condition", "line 1, column 1", "customer.score")
		g.Do(`mutation { restoreRuleVersion(id: `+id+`, version: 1) { version condition mode versions { version } } }`).Get("restoreRuleVersion").Is(t,
			`{"version": 4, "condition": "true", "mode": "LIVE", "versions": [{"version": 4}, {"version": 3}, {"version": 2}, {"version": 1}]}`)
		g.Do(`mutation { setRuleMode(id: ` + id + `, mode: OFF) { id } }`)
		kit.Contains(t, flip(), "FAILED")

		g.Clock.Advance(31 * day)
		kit.Must(t, g.Ledger.Expire(t.Context()))
		g.RuleLog(id, "id").Is(t, `[]`)
		g.Do(`mutation { deleteRule(id: ` + id + `) { id } }`)
		g.Do(`{ rules { id } }`).Is(t, `{"rules": []}`)
	})
}

func TestRulesThatTriggerEachOtherStop(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Orders(3, kit.Order(pat)))
	blocker := g.AddRule("SCORE_CHANGED", "true", `actions: [{block: {}}]`)
	g.AddRule("BLOCKED", "true", `actions: [{allowlist: {}}]`)
	g.Sync(kit.Orders(2, kit.Order(pat)))
	g.RuleLog(blocker, `outcome reason`).Get("0").Is(t,
		`{"outcome": "SKIPPED", "reason": "The condition holds, but this event follows from the rule's own action, so the loop was stopped here."}`)
}

func TestARuleThatActsTooOftenPausesItself(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState)
	rule, shoppers := g.AddRule("ORDER_PLACED", "true", `hourlyLimit: 2, actions: [{block: {}}]`), 0
	blockedAfter := func(more int) int {
		g.Sync(func(w *mockshop.Writer) {
			for range more {
				shoppers++
				w.Place(kit.Order(fmt.Sprintf("p%d@example.com", shoppers)))
			}
		})
		return g.Do(`{ customers(filter: {blocked: true}) { totalCount } }`).Get("customers.totalCount").Int()
	}
	kit.Equal(t, blockedAfter(2), 2)
	g.Clock.Advance(time.Hour)
	kit.Equal(t, blockedAfter(1), 3)
	kit.Equal(t, blockedAfter(3), 4)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "2 times within an hour", "paused itself")
	g.Clock.Advance(day)
	kit.Equal(t, blockedAfter(1), 4)
	g.Do(`mutation { resumeRule(id: `+rule+`) { pause { reason } } }`).Is(t, `{"resumeRule": {"pause": null}}`)
	kit.Equal(t, blockedAfter(1), 5)
}

func TestScheduledRulesAndNamedLists(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)), kit.Orders(1, kit.Order("x@Trash.example")))
	g.Do(`mutation { setList(name: "disposable", entries: [" TRASH.example", ""]) { size } }`).Get("setList.size").Is(t, `1`)
	rule := g.AddRule("SCHEDULE", "customer.emailDomain in lists.disposable", `schedule: "0 6 * * *", actions: [{flag: {}}]`)
	runs := func(after time.Duration) int {
		g.Clock.Advance(after)
		kit.Must(t, g.Rules.RunScheduled(t.Context()))
		return len(g.RuleLog(rule, "id").List()) / 2
	}
	kit.Equal(t, []int{runs(6*time.Hour - time.Second), runs(time.Second), runs(time.Hour), runs(9 * day)}, []int{0, 1, 1, 2})
	g.Do(`{ customers(filter: {flagged: true}) { nodes { email } } }`).Get("customers.nodes.email").Is(t, `["x@trash.example"]`)
	g.Fail(`mutation { deleteList(name: "disposable") }`).Is(t, "CONFLICT", "name", "uses this list")
	g.Do(`{ validateRule(input: {name: "", trigger: SCHEDULE, schedule: "TZ=UTC", condition: "true", actions: [{email: {to: ["a@example.com\nBcc: b"]}}, {webhook: {endpointId: 9}}]}) { field } }`).
		Get("validateRule.field").Is(t, `["schedule", "name", "actions[0]", "actions[1]"]`)
}

func TestTestingARuleChangesNothing(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Returner(kit.Order(pat)))
	order := g.Place(kit.OrderIn("processing", pat))
	g.As("VIEWER").Do(`query($id: ID) { testRule(customerId: $id, input: {name: "x", mode: LIVE, trigger: SEGMENT_CHANGED, condition: "event.change == -50",
		actions: [{block: {}}, {hold: {}}]}) { outcome actions { status detail } } }`, "id", g.ID(pat)).Get("testRule").Is(t, fmt.Sprintf(`{"outcome": "FIRED",
		"actions": [{"status": "SIMULATED", "detail": "block the customer"}, {"status": "SIMULATED", "detail": "hold order %d"}]}`, order.ID))
	g.Do(`query($id: ID) { testRule(orderId: $id, input: {name: "x", trigger: ORDER_PLACED, condition: "order.total > 100", actions: [{hold: {}}]}) { outcome reason } }`,
		"id", order.ID).Get("testRule").Is(t, `{"outcome": "SKIPPED", "reason": "order.total > 100 is false: 100"}`)
	g.Do(`{ holds { totalCount } customers(filter: {blocked: true}) { totalCount } }`).Is(t, `{"holds": {"totalCount": 0}, "customers": {"totalCount": 0}}`)
}

func TestAScheduledRunLogsWhatItDidAndCountsTheRest(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(260))
	rule := g.AddRule("SCHEDULE", `hasPrefix(customer.email, "p25")`, kit.Hourly+`actions: [{tag: {tags: ["x"]}}]`)
	g.RunHourly()
	log := g.RuleLog(rule, "reason").Get("reason").Strings()
	kit.Equal(t, len(log), 11+1)
	kit.Equal(t, log[0], "Of 260 customers, this run fired on 11, did not match 249.")
	g.RunHourly()
	log = g.RuleLog(rule, "reason").Get("reason").Strings()
	kit.Equal(t, len(log), 12+5+1)
	kit.Equal(t, log[0], "Of 260 customers, this run fired on 0, had nothing left to do for 11, did not match 249.")
	g.Customer("p25@example.com", `timeline(kinds: [RULE_FIRED]) { totalCount }`).Get("timeline.totalCount").Is(t, `1`)
}
