package e2e

import (
	"testing"

	"github.com/chromedp/chromedp"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestARuleForTheCheckoutIsWrittenInTheConsole(t *testing.T) {
	t.Parallel()
	g := kit.StartWithREST(t, kit.SQLiteState, kit.Orders(2, kit.Order(pat)), kit.Orders(2, costing(sam, 900_00)))
	b := kit.NewBrowser(t)
	followLink(b, g.Client)
	b.Visit(g.URL + "/rules/new")

	offered := func() string {
		return kit.Ask(b, chromedp.Evaluate[string](
			`[...document.querySelectorAll('[name="action.kind"] option:not([hidden])')]
				.map((o) => o.value).join(" ")`))
	}
	kit.Lacks(t, offered(), "REFUSE")
	b.Do(chromedp.Focus(chromedp.CSS("#trigger")), chromedp.KeyEvent("Ch"))
	b.AwaitText("#rule-fields", "about to pay")
	kit.Equal(t, offered(), "HOLD EMAIL WEBHOOK SLACK REFUSE WITHHOLD CHALLENGE")

	b.Type("[name=name]", "No large orders")
	b.Type("#condition", "order.total > 500")
	b.Click(`[data-adds="new-action"]`)
	const second = "[data-rows] > li:nth-child(2) "
	b.Do(chromedp.Focus(chromedp.CSS(second+`[name="action.kind"]`)), chromedp.KeyEvent("W"))
	b.Type(second+`[name="action.list"]`, "cod, bacs")
	b.Follow("#save-rule")
	g.Do(`{ rules { trigger actions { kind gateways } } }`).Get("rules").Is(t, `[{"trigger": "CHECKOUT",
		"actions": [{"kind": "REFUSE", "gateways": []}, {"kind": "WITHHOLD", "gateways": ["cod", "bacs"]}]}]`)

	b.Click("form:has([value=LIVE]) button")
	b.AwaitText("#confirm-question", "stopped 50")
	b.Click("#confirm [value=yes]")
	b.AwaitText("#notice", "The rule is live")
	reference := decisionOn(g, costing("new@example.com", 600_00)).Get("reference").String()
	kit.Must(t, g.Checkouts.Flush(t.Context()))
	b.Visit(g.URL + "/inspector")
	b.AwaitText("#log", reference)
}
