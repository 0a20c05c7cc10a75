package automation_test

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestARuleWithASlipIsSavedAndWarnedOf(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartWithREST(t, kind, func(w *mockshop.Writer) {
			w.AddCategory("tees", "T-shirts & tops", 0)
			order := kit.Order(pat)
			order.Coupon = "WELCOME10"
			w.Place(order)
		})
		const slips = `"WELCOME10" in order.coupons || order.gateway == "Stripe" || "T-shirts & tops" in order.categories`
		const input = `input: {name: "x", trigger: ORDER_PLACED, condition: $c, actions: [{flag: {}}]}`
		const suggestions = `["Did you mean \"welcome10\"?", "Did you mean \"stripe\"?", "Did you mean \"tees\"?"]`
		validate := func(condition, more string) kit.Value {
			query := `query($c: String!) { validateRule(` + input + more + `) { severity column suggestion } }`
			return g.Do(query, "c", condition).Get("validateRule")
		}
		validate(slips, "").Is(t, `[]`)
		validate(slips, "includeWarnings: true").Get("suggestion").Is(t, suggestions)
		validate(slips, "includeWarnings: true").Get("severity").Is(t, `["WARNING", "WARNING", "WARNING"]`)
		validate(slips+" || oops", "includeWarnings: true").Get("severity").Is(t, `["ERROR"]`)

		rule := g.AddRule("ORDER_PLACED", slips, `actions: [{flag: {}}]`)
		g.Do(`{ rules { warnings { suggestion } } }`).Get("rules.0.warnings.suggestion").Is(t, suggestions)
		g.Place(kit.Order(pat))
		g.RuleLog(rule, "outcome").Get("outcome").Is(t, `["SKIPPED"]`)
		admin := kit.SignIn(g.Client)
		kit.Contains(t, admin.Page("/rules"), "3 warnings")
		kit.Contains(t, admin.Page("/rules/"+rule), "may not match what you meant", "a gateway goes by its id")
	})
}

func TestAWarningGoesOnceTheShopHasTheValue(t *testing.T) {
	t.Parallel()
	var old *mockshop.Order
	g := kit.StartWithREST(t, kit.SQLiteState, func(w *mockshop.Writer) { old = w.Place(kit.Order(pat)) })
	g.Do(`mutation { setList(name: "domains", entries: ["https://example.com"]) { name } }`)
	const condition = `order.status == "complete" || order.gateway == "cod" || "late" in customer.tags
		|| order.currency == "SEK" || "spring" in order.coupons || customer.emailDomain in lists.domains`
	rule := g.AddRule("ORDER_STATUS_CHANGED", condition, `actions: [{flag: {}}]`)
	expectWarnings := func(count int) {
		t.Helper()
		kit.Equal(t, len(g.Do(`{ rule(id: `+rule+`) { warnings { message } } }`).Get("rule.warnings").List()), count)
	}
	expectWarnings(6)

	g.Sync(func(w *mockshop.Writer) { w.SetStatus(old.ID, "complete", "") })
	g.RuleLog(rule, "outcome").Get("outcome").Is(t, `["FIRED"]`)
	expectWarnings(5)

	order := kit.Order(pat)
	order.Gateway, order.Currency, order.Coupon = "cod", "SEK", "Spring"
	g.Place(order)
	expectWarnings(2)

	g.AddRule("ORDER_PLACED", "true", `actions: [{tag: {tags: ["Late"]}}]`)
	g.Do(`mutation { setList(name: "domains", entries: ["example.com"]) { name } }`)
	expectWarnings(0)
}
