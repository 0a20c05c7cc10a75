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

func TestTheLifeOfAHold(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := kit.StartWithREST(t, kind, kit.Orders(3, kit.Order(pat)))
		rule := g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {reason: "Look"}}]`)
		again := g.AddRule("ORDER_STATUS_CHANGED", `order.status == "processing"`, `actions: [{hold: {}}]`)
		move := func(order *mockshop.Order, status string) {
			g.Change(func(w *mockshop.Writer) { w.SetStatus(order.ID, status, "") })
		}

		unpaid := g.Place(kit.OrderIn("pending", pat))
		g.CheckHold(unpaid, "WAITING", "pending")
		move(unpaid, "on-hold") // a bank transfer, which is not our hold
		g.CheckHold(unpaid, "WAITING", "on-hold")
		move(unpaid, "processing")
		g.CheckHold(unpaid, "HELD", "on-hold")
		g.Clock.Advance(time.Hour)
		g.HoldOf(unpaid, `reason value secondsInHold shopChanged`).Is(t, `{"reason": "Look", "value": "100.00", "secondsInHold": 3600, "shopChanged": true}`)
		g.Sync()
		g.DecideHold("releaseHold", unpaid).Is(t, `{"status": "RELEASED", "detail": "The order is back in processing.", "decision": {"by": "admin", "reason": "Checked"}}`)
		g.CheckHold(unpaid, "RELEASED", "processing")
		kit.Contains(t, g.RuleLog(again, `actions { detail }`).Get("0").String(), "a reviewer has released")
		g.Fail(`mutation($id: ID!) { cancelHold(id: $id) { id } }`, "id", g.HoldOf(unpaid, "id").Get("id").Raw).Is(t, "CONFLICT", "id", "RELEASED")

		for range 3 {
			cancelled := g.Place(kit.OrderIn("processing", pat))
			g.CheckHold(cancelled, "HELD", "on-hold")
			g.DecideHold("cancelHold", cancelled)
			g.CheckHold(cancelled, "CANCELLED", "cancelled")
		}
		g.Customer(pat, `score stats { cancelledOrders }`).Is(t, `{"score": 55, "stats": {"cancelledOrders": 0}}`)

		shipped := g.Place(kit.OrderIn("processing", pat))
		move(shipped, "completed") // before the job runs
		g.CheckHold(shipped, "OVERTAKEN", "completed")

		undone := g.Place(kit.OrderIn("processing", pat))
		g.Deliver()
		move(undone, "processing") // by an app, between two polls
		g.Clock.Advance(time.Minute)
		g.CheckHold(undone, "OVERTAKEN", "processing")

		trashed := g.Place(kit.OrderIn("processing", pat))
		g.CheckHold(trashed, "HELD", "on-hold")
		move(trashed, "trash")
		kit.Contains(t, g.DecideHold("releaseHold", trashed).String(), "OVERTAKEN", "trashed or deleted")
		kit.Equal(t, g.Shop.Status(t, trashed.ID), "trash")

		first, second := g.Place(kit.OrderIn("processing", sam)), g.Place(kit.OrderIn("processing", sam))
		g.CheckHold(second, "HELD", "on-hold")
		g.DecideHold("allowlistHold", first)
		g.CheckHold(second, "RELEASED", "processing")
		g.HoldOf(g.Place(kit.OrderIn("processing", sam)), "id").Is(t, `null`)
		g.Do(`{ rule(id: `+rule+`) { holds { held released cancelled open } } }`).Get("rule.holds").Is(t, `{"held": 9, "released": 3, "cancelled": 3, "open": 0}`)
	})
}

func TestAHoldSaysWhenTheShopWasNotChanged(t *testing.T) {
	t.Parallel()
	for key, why := range map[string]string{"": "no REST key", mockshop.RESTReadOnlyKey: "does not have write permissions"} {
		shop := kit.SQLiteShop(t, models.StorageHPOS)
		var options []func(*app.Config)
		if key != "" {
			options = append(options, kit.WithREST(t, shop.ServeREST(t, clock.System{}), key))
		}
		g := kit.Start(t, shop, kit.SQLiteState, options...)
		g.Sync()
		g.AddRule("ORDER_PLACED", "true", `actions: [{hold: {}}]`)
		order := g.Place(kit.OrderIn("processing", pat))
		g.CheckHold(order, "REVIEW_ONLY", "processing")
		kit.Contains(t, g.HoldOf(order, "detail open").String(), "The shop was not changed", why, `"open":true`)
		g.DecideHold("releaseHold", order).Get("status").Is(t, `"RELEASED"`)
	}
}

func TestALostAnswerDoesNotRepeatAChange(t *testing.T) {
	t.Parallel()
	shop, now := kit.SQLiteShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime)
	var writes atomic.Int32
	address := shop.ServeREST(t, now, func(next http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method != http.MethodGet { // the change is made, but the answer is a proxy's
				writes.Add(1)
				w.WriteHeader(http.StatusGatewayTimeout)
				w = httptest.NewRecorder()
			}
			next.ServeHTTP(w, r)
		})
	})
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, kit.WithREST(t, address, mockshop.RESTKey))
	g.Sync()
	g.AddRule("ORDER_PLACED", `customer.email == "pat@example.com"`, `actions: [{hold: {}}]`)
	g.AddRule("ORDER_PLACED", `customer.email == "sam@example.com"`, `actions: [{orderNote: {text: "Odd"}}, {cancel: {}}]`)
	held, cancelled := g.Place(kit.OrderIn("processing", pat)), g.Place(kit.OrderIn("processing", sam))
	for range 4 {
		g.Deliver()
		g.Clock.Advance(10 * time.Second)
	}
	g.CheckHold(held, "HELD", "on-hold")
	kit.Equal(t, []any{shop.Status(t, cancelled.ID), writes.Load(), len(shop.Notes(t, cancelled.ID))}, []any{"cancelled", int32(5), 3})
	g.Customer(sam, `stats { cancelledOrders }`).Get("stats.cancelledOrders").Is(t, `0`)
}
