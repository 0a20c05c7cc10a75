package overview_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/shopspring/decimal"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestReturnsOnAProfileAndInTheOverview(t *testing.T) {
	t.Parallel()
	g := kit.StartSample(t, kit.SQLiteState)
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
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) {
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

func TestTheOverviewAddsUpLostDisputes(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	dispute := func(order int64, details string) {
		g.Do(fmt.Sprintf(`mutation { enterDispute(input: {orderId: %d, %s}) { id } }`, order, details))
	}
	twice := g.Place(kit.Order(pat)).ID
	dispute(twice, "status: LOST")
	dispute(twice, "status: LOST, number: 2")
	dispute(g.Place(kit.Order(sam)).ID, `status: LOST, amount: "12.50"`)
	dispute(g.Place(kit.Order(sam)).ID, "status: WON")
	g.Do(`{ overview { lostDisputes { disputes value } } }`).Get("overview.lostDisputes").
		Is(t, `{"disputes": 3, "value": "112.50"}`)
	kit.Contains(t, kit.SignIn(g.Client).Page("/"), "$112.50", "3 disputes, before fees", "0 reuses")
}
