package automation_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestTheHourlyLimitCountsAWholeHour(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		for wait, paused := range map[time.Duration]bool{59 * time.Minute: true, 61 * time.Minute: false} {
			g := kit.StartSmall(t, kind)
			rule := g.AddRule("ORDER_PLACED", "true", `hourlyLimit: 1, actions: [{block: {}}]`)
			g.Place(kit.Order(pat))
			g.Clock.Advance(wait)
			g.Place(kit.Order(sam))
			kit.Equal(t, g.Customer(sam, "blocked").Get("blocked").True(), !paused)
			kit.Equal(t, g.Do(`{ rule(id: `+rule+`) { pause { reason } } }`).Get("rule.pause").IsNull(), !paused)
		}
	})
}

// allows decides a checkout, and writes the rules' log.
func allows(g *kit.Instance, email string) bool {
	g.T.Helper()
	decision := kit.Checked(g.Gate.Check(g.T.Context(), checkout.Shopper{Email: email}))(g.T)
	kit.Must(g.T, g.Checkouts.Flush(g.T.Context()))
	return decision.Allowed
}

func TestTheHourlyLimitsOnRefusalsAndMessagesAtCheckoutCountAWholeHour(t *testing.T) {
	t.Parallel()
	for wait, want := range map[time.Duration][]any{59 * time.Minute: {true, 1}, 61 * time.Minute: {false, 2}} {
		g := kit.StartSmall(t, kit.SQLiteState)
		g.AddRule("CHECKOUT", "true", `hourlyLimit: 1, actions: [{refuse: {}}]`)
		hook, _ := g.AddEndpoint(kit.NewReceiver(t, nil).URL, "")
		g.AddRule("CHECKOUT", "true", `hourlyLimit: 1, actions: [{webhook: {endpointId: `+hook+`}}]`)
		kit.Equal(t, allows(g, pat), false)
		g.Clock.Advance(wait)
		allowed := allows(g, sam)
		queued := g.Do(`{ deliveries(kind: WEBHOOK) { totalCount } }`).Get("deliveries.totalCount").Int()
		kit.Equal(t, []any{allowed, queued}, want)
	}
}

func TestAnOrderWithNoReferenceIsHeldUpToAnHourAfterItsCheckout(t *testing.T) {
	t.Parallel()
	for wait, held := range map[time.Duration]bool{time.Hour: true, time.Hour + time.Second: false} {
		g := kit.StartSmall(t, kit.SQLiteState)
		g.AddRule("CHECKOUT", "true", `actions: [{hold: {}}]`)
		kit.Equal(t, allows(g, pat), true)
		g.Clock.Advance(wait)
		kit.Equal(t, g.HoldOf(g.Place(kit.OrderIn("processing", pat)), "id").IsNull(), !held)
	}
}

func TestAChainOfRulesStopsAfterFive(t *testing.T) {
	t.Parallel()
	// Each customer shares an address with the next, so each block lowers the next customer's score.
	emails := kit.Numbered("p%d@example.com", 8)
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for i, email := range emails {
			kit.PlaceMany(w, 2, kit.LivingAt(email, fmt.Sprint(10+i, " Elm St")))
			w.Place(kit.LivingAt(email, fmt.Sprint(11+i, " Elm St")))
		}
	})
	rule := g.AddRule("SCORE_CHANGED", "!customer.blocked", `actions: [{block: {}}]`)
	g.Do(`mutation($email: String!) { blockEmail(email: $email) { id } }`, "email", emails[0])
	kit.Equal(t, g.CountCustomers("blocked: true"), 1+5)
	kit.Contains(t, g.RuleLog(rule, "reason").String(), "5 rules in a row")
}

func TestOneActionReachesACustomersNewestFiftyOrders(t *testing.T) {
	t.Parallel()
	var pats, sams []*mockshop.Order
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
		pats = kit.PlaceMany(w, 50, kit.OrderIn("processing", pat))
		sams = kit.PlaceMany(w, 51, kit.OrderIn("processing", sam))
	})
	rule := g.AddRule("BLOCKED", "true", `actions: [{hold: {}}]`)
	for email, oldest := range map[string]*mockshop.Order{pat: pats[0], sam: sams[0]} {
		g.Do(`mutation($email: String!) { blockEmail(email: $email) { id } }`, "email", email)
		kit.Equal(t, g.HoldOf(oldest, "id").IsNull(), email == sam)
		kit.Equal(t, strings.Contains(g.RuleLog(rule, "actions { detail }").Get("0").String(), "over the limit"),
			email == sam)
	}
	g.Do(`{ holds { totalCount } }`).Get("holds.totalCount").Is(t, `100`)
}

func TestNoOldOrderIsHeldAfterTwentyFiveHoursWithNoPoll(t *testing.T) {
	t.Parallel()
	for silence, held := range map[time.Duration]bool{25 * time.Hour: true, 25*time.Hour + time.Second: false} {
		g := kit.StartSmall(t, kit.SQLiteState)
		order := g.Place(kit.OrderIn("processing", pat))
		g.AddRule("BLOCKED", "true", `actions: [{hold: {}}]`)
		g.Clock.Advance(silence)
		g.Do(`mutation($email: String!) { blockEmail(email: $email) { id } }`, "email", pat)
		kit.Equal(t, g.HoldOf(order, "id").IsNull(), !held)
	}
}

var errTrial = errors.New("a trial is rolled back")

// trial returns the error of some work, and keeps nothing that the work wrote.
func trial(g *kit.Instance, work func(*ledger.Change) error) error {
	err := g.Ledger.Update(g.T.Context(), func(c *ledger.Change) error {
		if err := work(c); err != nil {
			return err
		}
		return errTrial
	})
	if errors.Is(err, errTrial) {
		return nil
	}
	return err
}

func TestTheLimitsOnRules(t *testing.T) {
	t.Parallel()
	type rule = models.RuleDefinition
	g, flag := kit.StartSmall(t, kit.SQLiteState), models.Action{Kind: models.ActionFlag}
	create := func(count int, edit func(*rule)) error {
		definition := rule{
			Name: "Test", Trigger: models.TriggerOrderPlaced, Condition: "true", Mode: models.ModeOff, HourlyLimit: 1,
			Actions: []models.Action{flag},
		}
		edit(&definition)
		return trial(g, func(c *ledger.Change) error {
			for range count {
				if _, err := automation.CreateRule(c, definition, models.Actor{}); err != nil {
					return err
				}
			}
			return nil
		})
	}
	withhold := func(r *rule, gateways ...string) {
		r.Trigger = models.TriggerCheckout
		r.Actions = []models.Action{{Kind: models.ActionWithhold, Gateways: gateways}}
	}
	for what, c := range map[string]struct {
		limit int
		edit  func(r *rule, size int)
	}{
		"a name":                {100, func(r *rule, n int) { r.Name = strings.Repeat("é", n) }},
		"a cooldown":            {365 * 24 * 3600, func(r *rule, n int) { r.CooldownSeconds = n }},
		"a cooldown below zero": {0, func(r *rule, n int) { r.CooldownSeconds = -n }},
		"the hourly limit":      {100_000, func(r *rule, n int) { r.HourlyLimit = n }},
		"a limit below one":     {0, func(r *rule, n int) { r.HourlyLimit = 1 - n }},
		"actions":               {10, func(r *rule, n int) { r.Actions = slices.Repeat(r.Actions, n) }},
		"an action's text":      {1000, func(r *rule, n int) { r.Actions[0].Text = strings.Repeat("é", n) }},
		"gateways":              {20, func(r *rule, n int) { withhold(r, kit.Numbered("pay%d", n)...) }},
		"a gateway's id":        {100, func(r *rule, n int) { withhold(r, strings.Repeat("a", n)) }},
		"recipients": {20, func(r *rule, n int) {
			r.Actions[0] = models.Action{Kind: models.ActionEmail, To: kit.Numbered("p%d@example.com", n)}
		}},
		"seconds under a minute": {0, func(r *rule, n int) {
			r.Trigger, r.Schedule = models.TriggerSchedule, fmt.Sprintf("@every %ds", 60-n)
		}},
	} {
		kit.Limit(t, what, c.limit, models.CodeInvalidInput, func(size int) error {
			return create(1, func(r *rule) { c.edit(r, size) })
		})
	}
	kit.Limit(t, "rules", 200, models.CodeLimitExceeded, func(size int) error { return create(size, func(*rule) {}) })
}

func TestTheLimitsOnNamedLists(t *testing.T) {
	t.Parallel()
	const invalid, exceeded = models.CodeInvalidInput, models.CodeLimitExceeded
	g, one := kit.StartSmall(t, kit.SQLiteState), []string{"a"}
	save := func(names, entries []string) error {
		add := func(list map[string]bool) {
			for _, entry := range entries {
				list[entry] = true
			}
		}
		return trial(g, func(c *ledger.Change) error {
			for _, name := range names {
				if _, err := automation.EditList(c, name, models.Actor{}, add); err != nil {
					return err
				}
			}
			return nil
		})
	}
	kit.Limit(t, "lists", 50, exceeded, func(n int) error { return save(kit.Numbered("list%d", n), one) })
	kit.Limit(t, "entries", 100_000, exceeded, func(n int) error { return save(one, kit.Numbered("e%d", n)) })
	kit.Limit(t, "a name", 50, invalid, func(n int) error { return save([]string{strings.Repeat("a", n)}, one) })
	kit.Limit(t, "an entry", 320, invalid, func(n int) error { return save(one, []string{strings.Repeat("a", n)}) })
}
