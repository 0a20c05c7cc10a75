package screening_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func start(t *testing.T, storage models.Storage, settings string) *kit.Instance {
	t.Helper()
	shop, now := kit.SQLiteShop(t, storage), clock.NewManual(kit.SampleTime)
	rest := kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, rest)
	g.Sync()
	screenWith(g, settings)
	return g
}

func screenWith(g *kit.Instance, settings string) {
	g.Do(`mutation { updateSettings(input: {screening: {` + settings + `}}) { minimumOrders } }`)
}

func buy(g *kit.Instance, email, status string, cents int64) (id int64) {
	order := kit.Order(email)
	order.Status, order.Lines[0].Cents = status, cents
	if status != "pending" {
		order.Dates = &mockshop.Dates{Paid: g.Clock.Now()}
	}
	g.Change(func(w *mockshop.Writer) { id = w.Place(order).ID })
	return id
}

// found gives an order's alerts and its status in the shop, once all is done.
func found(g *kit.Instance, id int64) string {
	g.Sync()
	g.Deliver()
	alerts := g.Do(`query($id: ID!) { order(id: $id) { alerts { kind } } }`, "id", id).Get("order.alerts.kind")
	return alerts.String() + " " + g.Shop.Status(g.T, id)
}

func TestAPaidOrderIsScreenedInAnyStatus(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := start(t, storage, `holdsEnabled: true, holdNewAccounts: true`)
		becomes := map[string]string{"processing": "on-hold", "packing": "on-hold", "completed": "completed"}
		for status, want := range becomes {
			kit.Equal(t, found(g, buy(g, status+"@example.com", status, 900_00)), `["NEW_ACCOUNT_HIGH_VALUE"] `+want)
		}
		kit.Equal(t, found(g, buy(g, "unpaid@example.com", "pending", 900_00)), `[] pending`)
	})
}

func TestABlockedCustomersOrderIsNoticed(t *testing.T) {
	t.Parallel()
	g := start(t, models.StorageHPOS, `holdsEnabled: true`)
	earlier := buy(g, "pat@example.com", "processing", 60_00)
	g.Clock.Advance(time.Minute)
	g.Do(`mutation { blockEmail(email: "pat@example.com") { id } }`)
	kit.Equal(t, found(g, earlier), `[] processing`)

	g.Clock.Advance(3 * 24 * time.Hour)
	whileDown := buy(g, "pat@example.com", "processing", 60_00)
	g.Clock.Advance(3 * 24 * time.Hour)
	kit.Equal(t, found(g, whileDown), `["BLOCKED_CUSTOMER"] on-hold`)
	kit.Equal(t, found(g, buy(g, "pat@example.com", "processing", 5_00)), `["BLOCKED_CUSTOMER"] processing`)

	forgiven := buy(g, "pat@example.com", "processing", 60_00)
	g.Sync()
	g.Do(`mutation($id: ID!) { unblockCustomer(id: $id) { id } }`, "id", g.ID("pat@example.com"))
	kit.Equal(t, found(g, forgiven), `["BLOCKED_CUSTOMER"] processing`)

	screenWith(g, `enabled: false`)
	g.Do(`mutation { blockEmail(email: "sam@example.com") { id } }`)
	kit.Equal(t, found(g, buy(g, "sam@example.com", "processing", 60_00)), `["BLOCKED_CUSTOMER"] processing`)
}

// buyExpress pays for an order that no checkout was asked about, unless edit adds a reference.
func buyExpress(g *kit.Instance, email string, edit func(*mockshop.Order)) (id int64) {
	order := kit.OrderIn("processing", email)
	order.Lines[0].Cents, order.Dates = 60_00, &mockshop.Dates{Paid: g.Clock.Now()}
	if edit != nil {
		edit(&order)
	}
	g.Change(func(w *mockshop.Writer) { id = w.Place(order).ID })
	return id
}

func TestAnOrderThatGotAroundAFreezeIsHeld(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := start(t, storage, `holdsEnabled: true, recipients: ["desk@example.com"]`)
		const held, passed = `["PLACED_DURING_FREEZE"] on-hold`, `[] processing`
		want := map[int64]string{buyExpress(g, "", nil): passed}
		g.Clock.Advance(time.Second)
		g.Do(`mutation { freezeCheckout { orders } }`)
		noEmail := buyExpress(g, "", nil)
		asked := func(o *mockshop.Order) { o.Meta = map[string]string{"_goodfaith_reference": "K7QM-2XWD"} }
		want[noEmail] = held
		want[buyExpress(g, "pat@example.com", nil)] = held
		want[buyExpress(g, "", asked)] = passed
		want[buyExpress(g, "sam@example.com", asked)] = passed
		want[buyExpress(g, "", func(o *mockshop.Order) { o.CreatedVia = "admin" })] = passed
		g.Clock.Advance(time.Second)
		g.Do(`mutation { unfreezeCheckout { orders } }`)
		want[buyExpress(g, "", nil)] = passed
		for id, outcome := range want {
			kit.Equal(t, found(g, id), outcome)
		}

		console := kit.SignIn(g.Client)
		kit.Contains(t, console.Page("/holds"), "while the checkout was frozen")
		kit.Contains(t, console.Page("/alerts"), "Placed during freeze")
		console.Page(fmt.Sprint("/orders/", noEmail))
		g.DecideHold("releaseHold", &mockshop.Order{ID: noEmail})
		kit.Equal(t, found(g, noEmail), `["PLACED_DURING_FREEZE"] processing`)
	})
}

func TestAFreezeThatIsNotEnforcedRaisesNoAlert(t *testing.T) {
	t.Parallel()
	g := start(t, models.StorageHPOS, `holdsEnabled: false`)
	g.Do(`mutation { freezeCheckout { orders } }`)
	kit.Equal(t, found(g, buyExpress(g, "", nil)), `["PLACED_DURING_FREEZE"] processing`)
	g.Do(`mutation { updateSettings(input: {checkout: {enforce: false}}) { minimumOrders } }`)
	kit.Equal(t, found(g, buyExpress(g, "", nil)), `[] processing`)
}

func TestAnOrderThatGotAroundABlockIsHeld(t *testing.T) {
	t.Parallel()
	g := start(t, models.StorageHPOS, `holdsEnabled: true`)
	g.Do(`mutation { blockEmail(email: "pat@example.com") { id }
		ip: addBlock(kind: IP_RANGE, value: "198.51.100.0/24") { id }
		home: addBlock(kind: ADDRESS, value: "12 Elm Street, Austin, 78701, US") { id } }`)
	fromRange := func(o *mockshop.Order) { o.IP = "198.51.100.9" }
	toHome := func(o *mockshop.Order) { o.Billing = kit.LivingAt("", "12 Elm St").Billing }
	kit.Equal(t, found(g, buyExpress(g, "pat+2@example.com", nil)), `["BLOCKED_CUSTOMER"] on-hold`)
	kit.Equal(t, found(g, buyExpress(g, "", fromRange)), `["BLOCKED_VALUE"] on-hold`)
	kit.Equal(t, found(g, buyExpress(g, "", toHome)), `["BLOCKED_VALUE"] on-hold`)
	kit.Equal(t, found(g, buyExpress(g, "", nil)), `[] processing`)
}
