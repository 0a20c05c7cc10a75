package holds_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/app"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

// eachHoldingDesk runs a test in both storages, with a rule that holds every order.
func eachHoldingDesk(t *testing.T, test func(*testing.T, *desk)) {
	t.Helper()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		d := newDesk(t, storage)
		d.mutate(`updateSettings(input: {screening: {enabled: false}}) { minimumOrders }`)
		d.rule("ORDER_ACCEPTED", "true", holdAction)
		test(t, d)
	})
}

// restoreState replaces Goodfaith's database with a copy of a backup.
func (d *desk) restoreState(backup app.StateConfig) {
	d.t.Helper()
	kit.Must(d.t, d.Close())
	d.Instance = kit.StartOn(d.t, d.Shop, kit.CopyState(d.t, backup), d.Clock, d.options...)
}

// standsLater is stands after the time by which the shop's database may lag.
func (d *desk) standsLater(order *mockshop.Order, hold, inShop string) {
	d.t.Helper()
	d.Clock.Advance(time.Minute)
	d.stands(order, hold, inShop)
}

func (d *desk) releases(order *mockshop.Order) {
	d.t.Helper()
	d.decide("releaseHold(", order).Is(d.t, `{"status": "RELEASED", "detail": "The order is back in processing."}`)
	d.standsLater(order, "RELEASED", "processing")
}

func TestAHoldComesBackWhenItsDisputeIsTakenBackOrWon(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		for _, end := range []string{
			`revertDispute(orderId: %d)`, `voidDispute(orderId: %d)`, `enterDispute(input: {orderId: %d, status: WON})`,
		} {
			placed := d.held(mockshop.Stripe)
			d.mutate(fmt.Sprintf(`enterDispute(input: {orderId: %d, status: LOST}) { id }`, placed.ID))
			d.standsLater(placed, "OVERTAKEN", "on-hold")
			d.mutate(fmt.Sprintf(end+` { id }`, placed.ID))
			d.hold(placed, "status reason").Is(t, `{"status": "HELD", "reason": "Look"}`)
			d.releases(placed)
		}
		d.Do(`{ holds { totalCount } }`).Get("holds.totalCount").Is(t, `3`)
	})
}

func TestAnOrderThatAStaleScreenPutsBackOnHoldIsInTheQueue(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		soon, late := d.held(mockshop.Stripe), d.held(mockshop.Stripe)
		putBack := func(order *mockshop.Order) {
			d.Change(func(w *mockshop.Writer) { w.Move(order.ID, "on-hold", "Alex") })
		}
		d.decide("allowlistHold(", soon)
		d.Deliver()
		releasedAt := d.Clock.Now()
		putBack(soon)
		d.standsLater(soon, "HELD", "on-hold")
		kit.Contains(t, d.hold(soon, "detail").String(), "put on hold again in WooCommerce")
		d.standsLater(soon, "HELD", "on-hold")
		d.releases(soon)

		d.Clock.Advance(releasedAt.Add(day).Sub(d.Clock.Now()))
		putBack(late) // for a reason of the shop's own
		d.standsLater(late, "RELEASED", "on-hold")
	})
}

func TestAnOrderThatLeftTheHoldIsSomebodyElsesWhenItIsOnHoldAgain(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(_ *testing.T, d *desk) {
		placed := d.held(mockshop.Stripe)
		d.Change(func(w *mockshop.Writer) { // as the plugin does
			w.Move(placed.ID, "processing", "Alex")
			w.SetMeta(placed.ID, plugins.HoldKey, w.Meta(placed.ID, plugins.HoldKey)+" left")
		})
		d.stands(placed, "OVERTAKEN", "processing")
		d.Change(func(w *mockshop.Writer) { w.Move(placed.ID, "on-hold", "Alex") })
		d.standsLater(placed, "OVERTAKEN", "on-hold")
	})
}

func TestARestoredQueueFollowsTheHoldMeta(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		releasedSince := d.held(mockshop.Stripe)
		paidSince := d.place(order("pending", sam))
		d.rule("ORDER_PLACED", "true", holdAction)
		waiting := d.place(order("pending", sam))
		holding, holdingThenReleased := d.place(order("processing", sam)), d.place(order("processing", sam))
		backup := kit.CopyState(t, d.State)

		d.Change(func(w *mockshop.Writer) {
			w.SetStatus(waiting.ID, "processing", "")
			w.SetStatus(paidSince.ID, "processing", "")
		})
		unknown, unknownReleased, family := d.held(mockshop.Stripe), d.held(mockshop.Stripe), d.basket()
		d.settle()
		released := []*mockshop.Order{releasedSince, holdingThenReleased, unknownReleased}
		for _, order := range released {
			d.releases(order)
		}

		d.restoreState(backup)
		d.Sync()
		d.releases(holding) // before its job has run again
		for _, order := range []*mockshop.Order{waiting, paidSince, unknown, family[0]} {
			d.stands(order, "HELD", "on-hold")
			d.releases(order)
		}
		kit.Equal(t, d.statuses(slices.Concat(released, family)), slices.Repeat([]string{"processing"}, 6))
		d.Do(`{ holds(filter: {open: true}) { totalCount } }`).Get("holds.totalCount").Is(t, `0`)
		d.hold(releasedSince, "status").Is(t, `{"status": "RELEASED"}`)
		d.alerts().Is(t, `[]`)
	})
}

func TestAnEmptyDatabaseAdoptsTheHeldOrders(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		d := newDesk(t, models.StorageHPOS)
		d.rule("ORDER_ACCEPTED", "true", holdAction)
		held := d.held(mockshop.Stripe)
		d.Change(func(w *mockshop.Writer) { w.Place(order("on-hold", sam)) }) // a bank transfer

		d.Instance = kit.StartOn(t, d.Shop, kit.NewState(t, kind), d.Clock, d.options...)
		d.stands(held, "HELD", "on-hold")
		d.Do(`{ holds { totalCount } }`).Get("holds.totalCount").Is(t, `1`)
		d.releases(held)
	})
}

func TestARestoredShopsHeldOrderIsInTheQueueAgain(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		placed := d.held(mockshop.Stripe)
		restore := d.Shop.Backup(t)
		d.releases(placed)
		restore()
		d.FullSync() // no order was lost, so no poll can tell
		d.stands(placed, "HELD", "on-hold")
		kit.Contains(t, d.hold(placed, "detail").String(), "admin has decided about this order before")
		d.releases(placed)
	})
}

func TestADatabaseThatLagsBehindAReleaseReopensNothing(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		placed := d.held(mockshop.Stripe)
		lag := d.Shop.Backup(t)
		d.decide("releaseHold(", placed)
		lag()
		d.Clock.Advance(rest.MaxReplicaLag - 6*time.Second)
		d.stands(placed, "RELEASED", "on-hold")
	})
}

func TestANewOrderInheritsNothingFromAnEarlierOrderWithItsID(t *testing.T) {
	t.Parallel()
	for _, removedFirst := range []bool{false, true} {
		t.Run(fmt.Sprint("removed first: ", removedFirst), func(t *testing.T) {
			t.Parallel()
			kit.EachState(t, func(t *testing.T, kind kit.StateKind) { reuseIDs(t, kind, removedFirst) })
		})
	}
}

func reuseIDs(t *testing.T, kind kit.StateKind, removedFirst bool) {
	t.Helper()
	g := kit.StartWithREST(t, kind)
	g.Do(`mutation { updateSettings(input: {screening: {enabled: false}}) { minimumOrders } }`)
	rule := g.AddRule("ORDER_ACCEPTED", "true", `cooldownSeconds: 86400, actions: [`+holdAction+`]`)
	restore := g.Shop.Backup(t)
	disputed, released, held := g.Place(order("processing", pat)), g.Place(order("processing", pat)),
		g.Place(order("processing", pat))
	g.Deliver()
	g.DecideHold("releaseHold", released)
	g.Do(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: LOST}) { id } }`, "id", disputed.ID)
	queued := g.Place(order("processing", pat))

	g.Clock.Advance(time.Hour)
	restore()
	if removedFirst {
		g.Sync()
		g.Do(`{ status { orders } }`).Get("status.orders").Is(t, `0`)
	}
	g.Sync(kit.Orders(4, order("processing", sam)))
	for _, reused := range []*mockshop.Order{disputed, released, held, queued} {
		g.CheckHold(reused, "HELD", "on-hold")
		g.Do(`query($id: ID!) { order(id: $id) { disputes { id } alerts { kind }
			hold { reason customer { email } } } }`, "id", reused.ID).Get("order").
			Is(t, `{"disputes": [], "alerts": [], "hold": {"reason": "Look", "customer": {"email": "`+sam+`"}}}`)
		logged := store.EvaluationFilter{OrderID: &reused.ID}
		kit.Equal(t, kit.Checked(g.Store.View(t.Context()).CountEvaluations(logged))(t), 1)
	}
	kit.Equal(t, g.RuleLog(rule, "outcome").Get("outcome").Strings(), slices.Repeat([]string{"FIRED"}, 8))
	g.Do(`{ holds(filter: {open: false}) { nodes { status orderNumber order { id } } } }`).Get("holds.nodes").Is(t, `[
		{"status": "OVERTAKEN", "orderNumber": "4", "order": null},
		{"status": "OVERTAKEN", "orderNumber": "3", "order": null},
		{"status": "RELEASED", "orderNumber": "2", "order": null},
		{"status": "OVERTAKEN", "orderNumber": "1", "order": null}]`)
	status := g.Do(`{ status { orders customers warnings } }`).Get("status")
	kit.Equal(t, []int{status.Get("orders").Int(), status.Get("customers").Int()}, []int{4, 1})
	kit.Contains(t, status.String(), "gone back in time")
}

func TestStripesEarlierStatusIsReadAlikeWithAPrefix(t *testing.T) {
	t.Parallel()
	eachHoldingDesk(t, func(t *testing.T, d *desk) {
		placed := d.held(mockshop.Stripe)
		d.Change(func(w *mockshop.Writer) { w.SetMeta(placed.ID, plugins.HeldFromKey, "wc-on-hold") })
		kit.Equal(t, kit.Checked(d.Holds.CurrentREST().Order(t.Context(), placed.ID))(t).GatewayHeldFrom, "on-hold")
		kit.Contains(t, d.decide("releaseHold(", placed).String(), "was not released")
	})
}
