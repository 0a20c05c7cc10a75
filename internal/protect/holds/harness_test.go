package holds_test

import (
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	pat = "pat@example.com"
	sam = "sam@example.com"
	day = 24 * time.Hour

	holdAction   = `{hold: {reason: "Look"}}`
	cancelAction = `{cancel: {}}`
	noteAction   = `{orderNote: {text: "Odd"}}`
)

// desk is a Goodfaith with a REST key, whose address can be made to lead to another shop.
type desk struct {
	*kit.Instance
	t       *testing.T
	api     atomic.Pointer[http.Handler]
	options []func(*app.Config)
}

func newDesk(t *testing.T, storage models.Storage, options ...func(*app.Config)) *desk {
	t.Helper()
	d, shop, now := &desk{t: t}, kit.SQLiteShop(t, storage), clock.NewManual(kit.SampleTime)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		(*d.api.Load()).ServeHTTP(w, r)
	}))
	t.Cleanup(server.Close)
	d.options = append([]func(*app.Config){kit.WithREST(t, server.URL, mockshop.RESTKey)}, options...)
	d.Instance = kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, d.options...)
	d.leadTo(shop)
	d.Sync()
	return d
}

func (d *desk) leadTo(shop *kit.Shop) { d.api.Store(new(shop.RESTStandIn(d.Clock.Now))) }

func (d *desk) rule(trigger, condition, actions string) string {
	d.t.Helper()
	return d.Do(`mutation($condition: String!) { createRule(input: {name: "Test", mode: LIVE, trigger: `+trigger+`,
		condition: $condition, hourlyLimit: 1000, actions: [`+actions+`]}) { id } }`, "condition", condition).
		Get("createRule.id").String()
}

func order(status, email string) mockshop.Order {
	placed := kit.Order(email)
	placed.Status = status
	return placed
}

func (d *desk) place(order mockshop.Order) (placed *mockshop.Order) {
	d.t.Helper()
	d.Sync(func(w *mockshop.Writer) { placed = w.Place(order) })
	return placed
}

func (d *desk) hold(order *mockshop.Order, fields string) kit.Value {
	d.t.Helper()
	return d.Do(`query($id: ID!) { order(id: $id) { hold { `+fields+` } } }`, "id", order.ID).Get("order.hold")
}

// decide takes a mutation's name and any arguments before the id, as in "releaseHold(".
func (d *desk) decide(mutation string, order *mockshop.Order) kit.Value {
	d.t.Helper()
	id := d.hold(order, "id").Get("id").Raw
	return d.Do(`mutation($id: ID!) { h: `+mutation+` id: $id) { status detail } }`, "id", id).Get("h")
}

func (d *desk) mutate(mutation string, variables ...any) kit.Value {
	d.t.Helper()
	return d.Do(`mutation { `+mutation+` }`, variables...)
}

// settle does some seconds' background work.
func (d *desk) settle() {
	d.t.Helper()
	for range 2 {
		d.Sync()
		kit.Must(d.t, d.Holds.RefreshHeldOrders(d.t.Context()))
		d.Deliver()
		d.Clock.Advance(6 * time.Second)
	}
}

// stands checks a hold's status and its order's, once all has settled.
func (d *desk) stands(order *mockshop.Order, hold, inShop string) {
	d.t.Helper()
	d.settle()
	got := d.hold(order, "status detail")
	if got.Get("status").String() != hold || d.Shop.Status(d.t, order.ID) != inShop {
		d.t.Fatalf("the hold is %s and the order %s; want %s and %s", got, d.Shop.Status(d.t, order.ID), hold, inShop)
	}
}

func (d *desk) alerts() kit.Value {
	return d.Do(`{ alerts { nodes { kind } } }`).Get("alerts.nodes.kind")
}

func (d *desk) warnings() string {
	return d.Do(`{ status { warnings } }`).Get("status.warnings").String()
}
