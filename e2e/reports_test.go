package e2e

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestReturnsOnAProfileAndInTheOverview(t *testing.T) {
	t.Parallel()
	g := sample(t, kit.SQLiteState)
	profile := g.Customer("bracketer@example.com", `returnRisk { tier drivers { code points } } returnRateHistory { cumulativeReturnRate }
		recentReturns { products reason } bracketing { likelihood confirmed usualCombination forecast history { kept } }`)
	profile.Get("returnRisk").Is(t, `{"tier": "HIGH", "drivers": [{"code": "RETURN_RATE", "points": 50}, {"code": "ITEMS_RETURNED", "points": 18}, {"code": "QUICK_RETURNS", "points": 10}]}`)
	kit.Contains(t, profile.String(), `"likelihood":75`, `"confirmed":true`, `"usualCombination":"S+M+L"`, "likely to keep M and return S and L", `{"cumulativeReturnRate":80}]`, `{"kept":["M"]}`)
	kit.Equal(t, len(g.Customer("serial@example.com", `recentReturns { at }`).Get("recentReturns").List()), 10)

	overview := g.Do(`{ segments { segment customerCount } overview { trend { customers segments { segment customerCount } } topReturners(first: 2) { email }
		needsAttention(first: 3) { score } categories { category { slug } returnRate elevatedCustomers } activity(days: 730) { activity { refundValue } } } }`)
	kit.Equal(t, overview.Get("overview.trend.52.segments"), overview.Get("segments"))
	overview.Get("overview.topReturners.email").Is(t, `["serial@example.com", "wardrober@example.com"]`)
	overview.Get("overview.needsAttention.score").Is(t, `[0, 0, 0]`)
	rates := overview.Get("overview.categories.returnRate").Strings()
	descending := slices.IsSortedFunc(rates, func(a, b string) int { return decimal.RequireFromString(b).Cmp(decimal.RequireFromString(a)) })
	kit.Equal(t, []any{len(rates), descending}, []any{5, true})

	sum := func(values []string) (total decimal.Decimal) {
		for _, value := range values {
			total = total.Add(decimal.RequireFromString(value))
		}
		return total
	}
	const refundedToNobody = 4 * 20 // on anonymized orders
	kit.Equal(t, sum(overview.Get("overview.activity.activity.refundValue").Strings()).Sub(decimal.NewFromInt(refundedToNobody)),
		sum(g.Do(`{ customers(first: 200) { nodes { stats { refundValue } } } }`).Get("customers.nodes.stats.refundValue").Strings()))
}

func TestAProductThatManySendBackStandsOut(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState, func(w *mockshop.Writer) {
		for i := range 30 {
			order := kit.Order(fmt.Sprintf("p%d@example.com", i))
			order.Lines = []mockshop.Line{{Product: 1, Name: "Leaky mug - Red", Quantity: 1, Cents: 1}, {Product: 2, Name: "Plate", Quantity: 1, Cents: 1}, {Product: 3, Name: "Bowl", Quantity: 1, Cents: 1}}
			if placed := w.Place(order); i < 15 {
				w.Return(placed, "", placed.Lines[0])
			} else if i < 20 {
				w.Return(placed, "", placed.Lines[1])
			}
		}
	})
	g.Do(`{ overview { products { name buyers returners } } }`).Get("overview.products").Is(t, `[{"name": "Leaky mug", "buyers": 30, "returners": 15}]`)
}

func TestReportsRunInTheShopsTimeAndAMissedOneIsMadeUpOnce(t *testing.T) {
	t.Parallel()
	mails := kit.NewMailServer(t)
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState, mails.Use)
	g.Sync(func(w *mockshop.Writer) { w.SetOption("timezone_string", "America/Chicago") }) // where it is 18:00 on Monday 30 November
	g.Do(`mutation { updateSettings(input: {reports: {recipients: ["owner@example.com"]}}) { minimumOrders } }`)
	g.Fail(`mutation { updateSettings(input: {reports: {daily: "at seven"}}) { minimumOrders } }`).Is(t, "INVALID_INPUT", "reports.daily")
	addRule(g.Client, "ORDER_PLACED", "true", `actions: [{hold: {}}]`)
	for _, decision := range []string{"releaseHold", "releaseHold", "releaseHold", "cancelHold"} {
		decide(g, decision, place(g, inStatus("processing", pat)))
	}
	subjectsAfter := func(wait time.Duration) (subjects []string) {
		g.Clock.Advance(wait)
		g.Sync()
		before := len(mails.All())
		kit.Must(t, g.Reporter.RunDue(t.Context()))
		g.Deliver()
		for _, sent := range mails.All()[before:] {
			subjects = append(subjects, strings.TrimPrefix(sent.Subject, "[Goodfaith] "))
		}
		return slices.Sorted(slices.Values(subjects))
	}
	kit.Equal(t, subjectsAfter(0), nil)
	kit.Equal(t, subjectsAfter(13*time.Hour-time.Second), nil)
	kit.Equal(t, subjectsAfter(time.Second), []string{"Daily digest for Monday, 30 November 2026", "Monthly summary for November 2026"})
	kit.Contains(t, mails.All()[0].Body, "Orders: 4, worth 400.00 USD", "Alerts: 2", "Orders held: 4, of which 3 released, 1 cancelled (worth 100.00 USD)", "Test: 4 held, 75% released")
	kit.Equal(t, subjectsAfter(15*day), []string{"Daily digest for Tuesday, 15 December 2026", "Weekly digest for the week of 7 December 2026"})
	kit.Equal(t, subjectsAfter(time.Hour), nil)
	g.Do(`{ reports(kind: MONTHLY) { nodes { from cancelledValue } } report(kind: MONTHLY) { rules { holds { releasedShare } } } }`).Is(t,
		`{"reports": {"nodes": [{"from": "2026-11-01T05:00:00Z", "cancelledValue": "100.00"}]}, "report": {"rules": [{"holds": {"releasedShare": 75}}]}}`)
}

func TestSuggestionsForAShopWithManySmallRefunds(t *testing.T) {
	t.Parallel()
	g := small(t, kit.SQLiteState)
	kit.Contains(t, g.Do(`{ suggestedSettings { summary } }`).String(), "Start from a preset")
	g.Sync(func(w *mockshop.Writer) {
		for i := range 40 {
			order := kit.Order(fmt.Sprintf("p%d@example.com", i))
			placed := kit.PlaceMany(w, 3, order)
			if order.Lines[0].Cents = 900_00; i == 0 { // one large order, all of it back
				kit.PlaceMany(w, 2, kit.Order(order.Email))
				w.Return(w.Place(order), "")
			} else if i < 20 {
				w.Refund(placed[0], 3_00, "Postage")
			}
		}
	})
	suggested := g.Do(`{ suggestedSettings { input changes { field after reason } } }`).Get("suggestedSettings")
	suggested.Get("changes.field").Is(t, `["returns.minimumRefundPercent", "returns.refundSharePercent"]`)
	kit.Contains(t, suggested.Get("changes.reason").String(), "95% of refunded orders", "1 of 40 scored customers")
	g.Do(`query($s: SettingsInput!) { previewSettings(input: $s) { segments { before after } } settings { returns { refundSharePercent } } }`, "s", suggested.Get("input").Raw).Get("previewSettings.segments.3").Is(t,
		`{"before": 19, "after": 1}`)
	for _, preset := range g.Do(`{ presets { input } }`).Get("presets.input").List() {
		g.Do(`mutation($s: SettingsInput!) { updateSettings(input: $s) { minimumOrders } }`, "s", preset.Raw)
	}
	g.Do(`{ settings { returns { criticalRate highRate } } }`).Get("settings.returns").Is(t, `{"criticalRate": 40, "highRate": 20}`)
}
