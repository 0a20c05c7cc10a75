package e2e

import (
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// sampleWithREST gives an instance that has imported the sample shop, and can hold its orders.
func sampleWithREST(t *testing.T) *kit.Instance {
	t.Helper()
	shop, now := kit.SampleShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey), kit.Loopback)
	g.Sync()
	return g
}

// followLink signs in as the link that the demo prints does.
func followLink(b *kit.Browser, c kit.Client) {
	b.Open(c.URL + "/sign-in#key=" + c.Key)
	b.Await("html[data-ready] #sidebar")
}

// A browser is slow to start under the race detector, so one takes all these steps, and each builds on the last.
func TestConsoleInABrowser(t *testing.T) {
	t.Parallel()
	g, b := sampleWithREST(t), kit.NewBrowser(t)
	followLink(b, g.Client)
	kit.Equal(t, kit.Ask(b, chromedp.Location()), g.URL+"/")

	findAWardrober(t, b)
	mendASlip(t, g, b)
	writeARule(t, g, b)
	releaseAHold(t, g, b)
	changeAThreshold(t, g, b)
	blockInBulk(t, g, b)
	decideOnTheOrdersPage(t, g, b)
	tagAWholeFilter(t, g, b)
	changeNothingAsAViewer(t, g, b)
}

func findAWardrober(t *testing.T, b *kit.Browser) {
	b.Type("#find", "wardrober"+kb.Enter)
	b.Await("html[data-ready] [data-selection]")
	b.Follow("tbody .person a")
	kit.Contains(t, b.Text("main"), "wardrober@example.com", "Critical", "$2,400.00 refunded")
	kit.Contains(t, b.Text(".waterfall"), "Possible wardrobing", "67% (6 of 9 orders)", "−40")
}

func writeARule(t *testing.T, g *kit.Instance, b *kit.Browser) {
	b.Visit(g.URL + "/rules/new")
	b.Type("[name=name]", "Hold the worst")
	b.Type("#condition", "customer.scroe < 30")
	b.AwaitText("#problems", "Did you mean customer.score?")
	kit.Equal(t, b.Text("#painted .wrong"), "customer.scroe")
	b.Click("#save-rule")
	b.AwaitText(".form-problem", "no field customer.scroe")
	g.Do(`{ rules { id } }`).Is(t, `{"rules": []}`)

	b.Click("[data-corrects]")
	b.Do(chromedp.KeyEvent(kb.End + " && order.tot" + kb.Tab + " > 10"))
	b.AwaitText("#problems", "The condition is valid")
	b.Do(chromedp.Focus(chromedp.CSS(`[name="action.kind"]`)), chromedp.KeyEvent("H"))

	b.Click("#backtest")
	b.Await("#trial .plot .mark")
	matches := g.Do(`{ backtestRule(input: {name: "x", trigger: ORDER_ACCEPTED, condition: "customer.score < 30 && order.total > 10", actions: [{hold: {}}]}) { matches } }`)
	kit.Contains(t, b.Text("#trial"), "would have fired "+matches.Get("backtestRule.matches").String()+" times")

	b.Follow("#save-rule")
	g.Do(`{ rules { mode condition actions { kind } } }`).Get("rules").Is(t,
		`[{"mode": "SHADOW", "condition": "customer.score < 30 && order.total > 10", "actions": [{"kind": "HOLD"}]}]`)
	b.Click("form:has([value=LIVE]) button")
	b.AwaitText("#confirm-question", "% of orders")
	g.Do(`{ rules { mode } }`).Get("rules.mode").Is(t, `["SHADOW"]`)
	b.Click("#confirm [value=yes]")
	b.AwaitText("#notice", "The rule is live")
	g.Do(`{ rules { mode } }`).Get("rules.mode").Is(t, `["LIVE"]`)
}

func releaseAHold(t *testing.T, g *kit.Instance, b *kit.Browser) {
	order := g.PayFor(kit.Order("wardrober@example.com"))
	kit.Equal(t, g.Shop.Status(t, order), "on-hold")
	b.Visit(g.URL + "/holds")
	kit.Contains(t, b.Text(".hold"), "#"+strconv.FormatInt(order, 10), "$100.00", "Hold the worst", "wardrober@example.com")

	kit.Ask(b, chromedp.Evaluate[bool](`window.neverLeft = true`))
	b.Click("[data-opens=release]")
	kit.Contains(t, b.Text("#release"), "goes back to processing", "No money moves")
	b.Type("#release textarea", "Spoke to them")
	b.Click("#release .primary")
	b.AwaitText("#queue", "Nothing is waiting")
	kit.Equal(t, kit.Ask(b, chromedp.Evaluate[bool](`window.neverLeft === true`)), true)
	kit.Equal(t, g.Shop.Status(t, order), "processing")
	g.Do(`{ holds { nodes { status decision { by reason } } } }`).Get("holds.nodes").Is(t, `[{"status": "RELEASED", "decision": {"by": "admin", "reason": "Spoke to them"}}]`)
}

func changeAThreshold(t *testing.T, g *kit.Instance, b *kit.Browser) {
	const highRate = `{ settings { returns { highRate } } }`
	b.Visit(g.URL + "/settings")
	b.Type(`[name="returns.highRate"]`, "75"+kb.Enter)
	b.AwaitText(".setting:has([aria-invalid])", "“Returns › High rate” (75) must be below “Returns › Critical rate”")

	b.Type(`[name="returns.highRate"]`, "45"+kb.Enter)
	moved := g.Do(`{ previewSettings(input: {returns: {highRate: 45}}) { movedCount } }`).Get("previewSettings.movedCount")
	b.AwaitText("#review", "would change segment")
	kit.Contains(t, b.Text("#review"), "Returns › High rate\t40\t45", moved.String()+" customer")
	g.Do(highRate).Get("settings.returns.highRate").Is(t, `40`)

	b.Click("#save-settings")
	b.AwaitText("#notice", "Saved 1 setting.")
	g.Do(highRate).Get("settings.returns.highRate").Is(t, `45`)
}

func blockInBulk(t *testing.T, g *kit.Instance, b *kit.Browser) {
	b.Visit(g.URL + "/customers?search=markup")
	name := g.Customer("markup@example.com", "name").Get("name").String()
	kit.Contains(t, name, "<")
	kit.Equal(t, b.Text("tbody .person a"), name)
	b.Click("[data-selects-all]")
	b.Click("[data-opens=block]")
	b.Click("#block .primary")
	b.AwaitText("#notice", "Blocked 1 customer.")
	g.Customer("markup@example.com", "blocked").Is(t, `{"blocked": true}`)
}

func changeNothingAsAViewer(t *testing.T, g *kit.Instance, b *kit.Browser) {
	g.PayFor(kit.Order("wardrober@example.com"))
	b.Follow(".account button")
	followLink(b, g.As("VIEWER"))
	for _, path := range []string{"/holds", "/rules/1", "/settings", "/customers/" + g.ID("wardrober@example.com")} {
		b.Visit(g.URL + path)
		controls := kit.Ask(b, chromedp.Evaluate[int](`document.querySelectorAll("main :is(button, input, select, textarea)").length`))
		kit.Equal(t, path+" "+strconv.Itoa(controls), path+" 0")
	}
}

func decideOnTheOrdersPage(t *testing.T, g *kit.Instance, b *kit.Browser) {
	g.AddRule("ORDER_ACCEPTED", `customer.email == "kim@example.com"`, `actions: [{hold: {}}]`)
	order := g.PayFor(kit.LivingAt("kim@example.com", "7 Quince Lane"))
	b.Visit(g.URL + "/holds")
	b.Follow(".hold h2 a")
	kit.Equal(t, kit.Ask(b, chromedp.Location()), g.URL+"/orders/"+strconv.FormatInt(order, 10))
	b.Click("#addresses button")
	b.AwaitText("#addresses", "7 Quince Lane")

	b.Click("[data-target=block-buyer] button")
	b.Click("#block-buyer [name=cancel]")
	b.Click("#block-buyer .primary")
	b.AwaitText("#notice", "Blocked the customer. Order")
	kit.Equal(t, g.Shop.Status(t, order), "cancelled")
	g.Customer("kim@example.com", "blocked").Is(t, `{"blocked": true}`)
}

func tagAWholeFilter(t *testing.T, g *kit.Instance, b *kit.Browser) {
	g.Sync(kit.Crowd)
	b.Visit(g.URL + "/customers?search=crowd")
	b.Click("tbody [name=id]")
	b.Click("[name=matching]")
	b.Click("tbody [name=id]")
	kit.Equal(t, b.Text(".bulk output"), "49 selected")
	b.Click("[name=matching]")
	kit.Equal(t, b.Text(".bulk output"), "230 selected")

	b.Click("[data-opens=tag]")
	b.Type("#tag [name=tags]", "bots")
	b.Click("#tag .primary")
	b.AwaitText("#confirm-question", "Tag 230 customers?")
	kit.Equal(t, g.CountCustomers(`tags: ["bots"]`), 0)
	b.Click("#confirm [value=yes]")
	b.AwaitText("#notice", "Tagged 230 customers.")
	kit.Equal(t, g.CountCustomers(`tags: ["bots"]`), 230)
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
