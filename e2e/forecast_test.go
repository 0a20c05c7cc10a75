package e2e

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// shoeShop has 500 orders over 150 days. Most shoes come back, and few hats do.
type shoeShop struct {
	shoes, hats int64 // categories
	boot, cap   int64
	placed      []*mockshop.Order
}

func (s *shoeShop) fill(w *mockshop.Writer) {
	s.shoes, s.hats = w.AddCategory("shoes", "Shoes", 0), w.AddCategory("hats", "Hats", 0)
	s.boot, s.cap = w.AddProduct("Boot", s.shoes), w.AddProduct("Cap", s.hats)
	random, today := rand.New(rand.NewPCG(1, 1)), w.Now
	for i := range 500 {
		product, chance := s.cap, 0.1
		if i%2 == 0 {
			product, chance = s.boot, 0.8
		}
		w.Now = today.Add(-160*day + 150*day/500*time.Duration(i))
		order := w.Place(orderFor(fmt.Sprintf("c%d@example.com", i%199), product))
		s.placed = append(s.placed, order)
		if random.Float64() < chance {
			w.Now = w.Now.Add(5 * day)
			w.Return(order, "")
		}
	}
}

func orderFor(email string, product int64) mockshop.Order {
	order := kit.Order(email)
	order.Lines[0].Product = product
	return order
}

const (
	forecastFields = `probability learned expectedValue modelVersion reasons { code points reason }`
	askForecast    = `query($email: String, $basket: BasketInput!) {
		f: forecastReturn(email: $email, basket: $basket) { ` + forecastFields + ` } }`
)

func forecastFor(g *kit.Instance, email string, product int64) kit.Value {
	g.T.Helper()
	line := map[string]any{"productId": fmt.Sprint(product), "quantity": 1, "total": "100.00"}
	return g.Do(askForecast, "email", email, "basket", map[string]any{"lines": []any{line}}).Get("f")
}

func forecastOfOrder(g *kit.Instance, order *mockshop.Order) kit.Value {
	g.T.Helper()
	query := `query($id: ID!) { order(id: $id) { returnForecast { ` + forecastFields + ` } } }`
	return g.Do(query, "id", strconv.FormatInt(order.ID, 10)).Get("order.returnForecast")
}

func hasChance(t *testing.T, forecast kit.Value, lowest, highest int) {
	t.Helper()
	if got := forecast.Get("probability").Int(); got < lowest || got > highest || !forecast.Get("learned").True() {
		t.Errorf("want a learned forecast from %d to %d, got %s", lowest, highest, forecast)
	}
}

func TestTheForecastIsLearnedVersionedAndShared(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		var shop shoeShop
		g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kind)
		kit.Contains(t, forecastFor(g, pat, 999).String(), `"learned":false`, `"modelVersion":0`, "PLAIN_RATE")
		g.Fail(`mutation { trainForecast { version } }`).Is(t, "CONFLICT", "", "first import")

		g.Sync(shop.fill)
		hasChance(t, forecastFor(g, pat, shop.boot), 70, 90)
		hasChance(t, forecastFor(g, pat, shop.cap), 4, 20)
		var sandal int64
		g.Change(func(w *mockshop.Writer) { sandal = w.AddProduct("Sandal", shop.shoes) })
		kit.Contains(t, forecastFor(g, "", sandal).String(), "Goods in Shoes come back more often")
		kit.Contains(t, kit.SignIn(g.Client).Page("/forecast"), "Forecast against outcome", "The riskiest tenth cost")

		first, last := shop.placed[0], shop.placed[498]
		kit.Equal(t, forecastOfOrder(g, first).IsNull(), true)
		then := forecastOfOrder(g, last)
		hasChance(t, then, 70, 90)
		orders := kit.SignIn(g.Client).Page("/customers/" + g.ID(last.Email) + "/orders")
		kit.Contains(t, orders, "chance of a return, when placed", "come back more often")

		replica := kit.StartOn(t, g.Shop, g.State, g.Clock)
		kit.Equal(t, forecastFor(replica, last.Email, shop.boot), forecastFor(g, last.Email, shop.boot))

		const model = `{ forecastModel { version orders } }`
		before := g.Do(model)
		g.Do(`mutation($id: ID!) { eraseCustomer(id: $id) { orders } }`, "id", g.ID(first.Email))
		kit.Must(t, g.Forecasts.RunDue(t.Context()))
		kit.Equal(t, g.Do(model), before)

		g.Clock.Advance(training.Interval)
		kit.Must(t, g.Forecasts.RunDue(t.Context()))
		after := replica.Do(model).Get("forecastModel")
		kit.Equal(t, after.Get("orders").Int(), 497)
		kit.Equal(t, after.Get("version").Int() > before.Get("forecastModel.version").Int(), true)
		kit.Equal(t, forecastFor(replica, pat, shop.boot).Get("modelVersion"), after.Get("version"))
		kit.Equal(t, forecastOfOrder(replica, last), then)
	})
}

func TestTheForecastIsTrainedInTheBackground(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(3, kit.Order(pat)))
	g.RunJobs(time.Hour)
	g.Await("a first version", func() bool {
		version, err := training.NewVersions(g.Store.View(t.Context())).Latest()
		return err == nil && version.Number == 1
	})
	kit.Contains(t, forecastFor(g, pat, 1).String(), `"learned":false`, `"modelVersion":1`)
}

func TestABasketThatCannotBeForecastIsRefused(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	line := map[string]any{"productId": "1", "quantity": 0}
	basket := map[string]any{"lines": []any{line}}
	g.Fail(askForecast, "basket", basket).Is(t, "INVALID_INPUT", "basket.lines.0.quantity")
}

func TestRulesSeeTheForecastThatTheOrderHad(t *testing.T) {
	t.Parallel()
	var shop shoeShop
	g := kit.StartSmall(t, kit.SQLiteState, shop.fill)
	const risky = `order.returnForecast > 60 && order.returnForecastLearned && order.returnForecastValue > 50`

	for _, trigger := range []string{"ORDER_PLACED", "CHECKOUT"} {
		backtest := g.Do(`query($trigger: Trigger!, $condition: String!) { b: backtestRule(input: {
			name: "Trial", trigger: $trigger, condition: $condition, actions: [{hold: {}}]
		}) { matches limitations } }`, "trigger", trigger, "condition", risky).Get("b")
		// A backtest that used today's model would match all 250 boots, and the early ones had no learned forecast.
		foretold := 0
		for _, order := range shop.placed {
			if order.Lines[0].Product == shop.boot && forecastOfOrder(g, order).Get("learned").True() {
				foretold++
			}
		}
		if matches := backtest.Get("matches").Int(); matches != foretold || matches == 0 || matches > 100 {
			t.Errorf("%s: %d matches, and %d orders had such a forecast", trigger, matches, foretold)
		}
		kit.Contains(t, backtest.Get("limitations").String(), "Orders before 2026-07-01 have no return forecast")
	}

	g.Do(`mutation($condition: String!) {
		a: createRule(input: {name: "Tag", trigger: ORDER_PLACED, condition: $condition, mode: LIVE,
			actions: [{tag: {tags: ["risky"]}}]}) { id }
		b: createRule(input: {name: "Refuse", trigger: CHECKOUT, condition: $condition, mode: LIVE,
			actions: [{refuse: {}}]}) { id }
		c: createRule(input: {name: "Blank", trigger: CHECKOUT, condition: "order.returnForecastValue < 1",
			mode: LIVE, actions: [{refuse: {}}]}) { id }
		updateSettings(input: {checkout: {enforce: true}}) { minimumOrders }
	}`, "condition", risky)
	boots, hat := orderFor(pat, shop.boot), orderFor(sam, shop.cap)
	kit.Equal(t, decisionOn(g, boots).Get("allowed").True(), false)
	kit.Equal(t, decisionOn(g, hat).Get("allowed").True(), true)
	kit.Equal(t, decisionOn(g, hat, "basket", nil).Get("allowed").True(), true)

	g.Sync(kit.Orders(1, boots), kit.Orders(1, hat))
	g.Customer(pat, "tags").Is(t, `{"tags": ["risky"]}`)
	g.Customer(sam, "tags").Is(t, `{"tags": []}`)
}
