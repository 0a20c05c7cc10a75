package ledger_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// story is a random history of a shop.
type story struct {
	*rand.Rand
	products []int64
	placed   []*mockshop.Order
}

const (
	weekLong      = 7 * 24 * time.Hour
	compareByShop = `mutation { updateSettings(input: {returns: {compareWithShop: true}}) { minimumOrders } }`
	comparisons   = `{ customers(first: 200) { nodes {
		email score returnRisk { score } unusualReturns { usual unusualness } } } }`
)

// buyAndReturn places orders of one product, and returns the first of them in full.
func buyAndReturn(w *mockshop.Writer, email string, product int64, bought, returned int) []*mockshop.Order {
	order := kit.Order(email)
	order.Lines[0].Product = product
	placed := kit.PlaceMany(w, bought, order)
	for _, order := range placed[:returned] {
		w.Return(order, "")
	}
	return placed
}

func TestAShopWhereReturningIsUsualIsWarnedAndCured(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kind)
		var heavy []*mockshop.Order
		g.Change(func(w *mockshop.Writer) {
			dress := w.AddProduct("Dress")
			for i := range 100 {
				buyAndReturn(w, fmt.Sprintf("p%d@example.com", i), dress, 3, 1+i%2)
			}
			heavy = buyAndReturn(w, "heavy@example.com", dress, 16, 14)
			buyAndReturn(w, "keeper@example.com", dress, 2, 0)
		})
		g.Clock.Advance(4 * weekLong)
		g.Sync()
		kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "implausible share", "about 50% are under 30")
		g.Customer("heavy@example.com", `unusualReturns { summary unusualness unusual } worth { amount }`).Is(t, `{
			"unusualReturns": {"summary": "Returned 14 of 16 items, where 8 would be usual",
				"unusualness": 55, "unusual": true},
			"worth": {"amount": "-60.00"}}`)
		g.Customer("keeper@example.com", `unusualReturns { returned usual }`).Is(t,
			`{"unusualReturns": {"returned": 0, "usual": 1}}`)
		g.Do(`{ some: customers(filter: {minUnusualness: 30}) { totalCount }
			customers(orderBy: UNUSUALNESS_DESC, first: 1) { nodes { email unusualness } }
			overview { unusualReturns { customers items refundValue cost } } }`).Is(t, `{
			"some": {"totalCount": 1}, "customers": {"nodes": [{"email": "heavy@example.com", "unusualness": 55}]},
			"overview": {"unusualReturns": {"customers": 1, "items": 6.1, "refundValue": "610.00", "cost": "305.00"}}}`)

		input := g.Do(`{ suggestedSettings { input } }`).Get("suggestedSettings.input").Raw
		preview := g.Do(`query($s: SettingsInput!) { previewSettings(input: $s) { segments { after } } }`, "s", input)
		g.Do(`mutation($s: SettingsInput!) { updateSettings(input: $s) { minimumOrders } }`, "s", input)
		g.Sync()
		sizes := g.Do(`{ segments { customerCount } }`).Get("segments.customerCount")
		kit.Equal(t, preview.Get("previewSettings.segments.after"), sizes)
		g.Do(`{ status { warnings } customers(filter: {maxScore: 49}) { nodes { email returnRisk { tier } } } }`).Is(t, `{
			"status": {"warnings": []},
			"customers": {"nodes": [{"email": "heavy@example.com", "returnRisk": {"tier": "SERIAL_RETURNER"}}]}}`)
		advice := g.Do(`query($id: ID!) { order(id: $id) { returnAdvice { action reasons } } }`, "id", heavy[15].ID)
		kit.Contains(t, advice.String(), "REVIEW", "serial returner", "Returned 14 of 16 items")

		console, profile := kit.SignIn(g.Client), "/customers/"+g.ID("heavy@example.com")
		kit.Contains(t, console.Page(profile), "Compared with this shop", "Worth after returns", "−$60.00")
		kit.Contains(t, console.Page(profile+"/orders"), "If a return is asked for", "A serial returner")
		kit.Contains(t, console.Page("/customers?minUnusualness=30&sort=UNUSUALNESS_DESC"), "1 of 102 customers")
	})
}

func TestARenewalOfTheNormsMovesScoresAndFiresNoRule(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	g.Do(compareByShop)
	g.Sync(func(w *mockshop.Writer) {
		dress := w.AddProduct("Dress")
		buyAndReturn(w, "many@example.com", dress, 60, 40)
		buyAndReturn(w, "few@example.com", dress, 3, 2)
	})
	g.Customer("few@example.com", `score unusualReturns { usual }`).Is(t, `{"score": 10, "unusualReturns": null}`)
	rule := g.AddRule("SCORE_CHANGED", `event.cause == "TIME"`, `actions: [{flag: {}}]`)
	g.Clock.Advance(3 * weekLong)
	g.Sync()
	g.Customer("few@example.com", `score unusualReturns { usual }`).Is(t,
		`{"score": 50, "unusualReturns": {"usual": 2}}`)
	g.Do(`query($id: ID) { evaluations(ruleId: $id) { totalCount }
		backtestRule(input: {name: "x", trigger: SCORE_CHANGED, condition: "event.cause == 'TIME'",
			actions: [{flag: {}}]}) { matches }
	}`, "id", rule).Is(t, `{"evaluations": {"totalCount": 0}, "backtestRule": {"matches": 0}}`)
}

func TestComparisonsAreTheSameLiveReplayedAndFreshlyImported(t *testing.T) {
	t.Parallel()
	g, s := kit.StartSmall(t, kit.SQLiteState), &story{Rand: rand.New(rand.NewPCG(7, 1))}
	g.Do(compareByShop)
	g.Sync(func(w *mockshop.Writer) { s.products = []int64{w.AddProduct("Dress"), w.AddProduct("Socks")} })
	rules := map[string]string{
		"ORDER_REFUNDED": `customer.unusualness >= 10`,
		"ORDER_PLACED":   `customer.unusualItems > 1`,
		"SCORE_CHANGED":  `true`,
	}
	ids := map[string]string{}
	for trigger, condition := range rules {
		ids[trigger] = g.AddRule(trigger, condition, `cooldownSeconds: 0, actions: [{flag: {}}]`)
	}
	for round := range 14 {
		g.Clock.Advance(4*24*time.Hour + time.Hour)
		g.Sync() // as the background would have, on Monday
		g.Sync(func(w *mockshop.Writer) {
			for who := range 12 {
				email := fmt.Sprintf("p%d@example.com", who)
				if earlier := len(s.placed) - 12; round%2 == 0 {
					s.placed = append(s.placed, buyAndReturn(w, email, kit.OneOf(s, s.products...), 1, 0)...)
					buyAndReturn(w, fmt.Sprintf("once%d-%d@example.com", round, who), s.products[who%2], 1, who%2)
				} else if s.IntN(12) < who {
					w.Return(s.placed[earlier+who], "")
				}
			}
		})
	}
	for trigger, condition := range rules {
		live := g.Do(`query($id: ID) { evaluations(ruleId: $id, outcome: FIRED) { totalCount } }`, "id", ids[trigger])
		replayed := g.Do(`query($t: Trigger!, $c: String!) {
			backtestRule(input: {name: "x", trigger: $t, condition: $c, cooldownSeconds: 0,
				actions: [{flag: {}}]}) { matches }
		}`, "t", trigger, "c", condition).Get("backtestRule.matches").Int()
		if fired := live.Get("evaluations.totalCount").Int(); fired == 0 || fired != replayed {
			t.Errorf("%s: fired %d times, and %d in the backtest", trigger, fired, replayed)
		}
	}

	settings := `{returns: {compareWithShop: true}}`
	for _, rewriteThePast := range []func(){
		func() {},
		func() { g.Change(func(w *mockshop.Writer) { w.Delete(s.placed[0].ID) }) },
		func() { g.Change(func(w *mockshop.Writer) { w.Anonymize(s.placed[11].ID) }) },
		func() { settings = `{countedStatuses: ["completed"], returns: {compareWithShop: true}}` },
	} {
		rewriteThePast()
		configure := `mutation { updateSettings(input: ` + settings + `) { minimumOrders } }`
		g.Do(configure)
		g.FullSync()
		fresh := kit.StartOn(t, g.Shop, kit.NewState(t, kit.SQLiteState), g.Clock)
		fresh.Do(configure)
		fresh.Sync()
		kit.Equal(t, g.Do(comparisons), fresh.Do(comparisons))
	}
}
