package e2e

import (
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestARuleWithASlipIsSavedAndWarnedOf(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := automated(t, kind, func(w *mockshop.Writer) {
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

		rule := addRule(g.Client, "ORDER_PLACED", slips, `actions: [{flag: {}}]`)
		g.Do(`{ rules { warnings { suggestion } } }`).Get("rules.0.warnings.suggestion").Is(t, suggestions)
		place(g, kit.Order(pat))
		logOf(g, rule, "outcome").Get("outcome").Is(t, `["SKIPPED"]`)
		admin := signIn(g.Client)
		kit.Contains(t, admin.page("/rules"), "3 warnings")
		kit.Contains(t, admin.page("/rules/"+rule), "may not match what you meant", "a gateway goes by its id")
	})
}

func TestAWarningGoesOnceTheShopHasTheValue(t *testing.T) {
	t.Parallel()
	var old *mockshop.Order
	g := automated(t, kit.SQLiteState, func(w *mockshop.Writer) { old = w.Place(kit.Order(pat)) })
	g.Do(`mutation { setList(name: "domains", entries: ["https://example.com"]) { name } }`)
	const condition = `order.status == "complete" || order.gateway == "cod" || "late" in customer.tags
		|| order.currency == "SEK" || "spring" in order.coupons || customer.emailDomain in lists.domains`
	rule := addRule(g.Client, "ORDER_STATUS_CHANGED", condition, `actions: [{flag: {}}]`)
	expectWarnings := func(count int) {
		t.Helper()
		kit.Equal(t, len(g.Do(`{ rule(id: `+rule+`) { warnings { message } } }`).Get("rule.warnings").List()), count)
	}
	expectWarnings(6)

	g.Sync(func(w *mockshop.Writer) { w.SetStatus(old.ID, "complete", "") })
	logOf(g, rule, "outcome").Get("outcome").Is(t, `["FIRED"]`)
	expectWarnings(5)

	order := kit.Order(pat)
	order.Gateway, order.Currency, order.Coupon = "cod", "SEK", "Spring"
	place(g, order)
	expectWarnings(2)

	addRule(g.Client, "ORDER_PLACED", "true", `actions: [{tag: {tags: ["Late"]}}]`)
	g.Do(`mutation { setList(name: "domains", entries: ["example.com"]) { name } }`)
	expectWarnings(0)
}

func mendASlip(t *testing.T, g *kit.Instance, b *kit.Browser) {
	b.Visit(g.URL + "/rules/new")
	b.Type("#condition", `customer.returnRate > .4 && order.billingCountry == "United States"`)
	b.AwaitText("#problems", `Did you mean "US"?`)
	kit.Equal(t, b.Text("#painted .doubtful"), ".4")
	b.Click(`[data-corrects="40"]`)
	b.Click(`[data-corrects='"US"']`)
	b.AwaitText("#problems", "The condition is valid")
	kit.Contains(t, b.Text("#painted"), `customer.returnRate > 40 && order.billingCountry == "US"`)
}
