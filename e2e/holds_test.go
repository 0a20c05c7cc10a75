package e2e

import (
	"fmt"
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

func holdOf(g *kit.Instance, order *mockshop.Order, fields string) kit.Value {
	g.T.Helper()
	return g.Do(`query($id: ID!) { order(id: $id) { hold { `+fields+` } } }`, "id", order.ID).Get("order.hold")
}

func decide(g *kit.Instance, mutation string, order *mockshop.Order) kit.Value {
	g.T.Helper()
	return g.Do(`mutation($id: ID!) { h: `+mutation+`(id: $id, reason: "Checked") { status detail decision { by reason } } }`, "id", holdOf(g, order, "id").Get("id").Raw).Get("h")
}

// stands checks a hold's status, and its order's in the shop, once all is delivered and read back.
func stands(g *kit.Instance, order *mockshop.Order, hold, inShop string) {
	g.T.Helper()
	g.Deliver()
	g.Sync()
	g.Deliver()
	kit.Equal(g.T, []string{holdOf(g, order, "status").Get("status").String(), g.Shop.Status(g.T, order.ID)}, []string{hold, inShop})
}

func TestTheLifeOfAHold(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := automated(t, kind, orders(3, kit.Order(pat)))
		rule := addRule(g.Client, "ORDER_PLACED", "true", `actions: [{hold: {reason: "Look"}}]`)
		again := addRule(g.Client, "ORDER_STATUS_CHANGED", `order.status == "processing"`, `actions: [{hold: {}}]`)
		move := func(order *mockshop.Order, status string) {
			g.Change(func(w *mockshop.Writer) { w.SetStatus(order.ID, status, "") })
		}

		unpaid := place(g, inStatus("pending", pat))
		stands(g, unpaid, "WAITING", "pending")
		move(unpaid, "on-hold") // a bank transfer, which is not our hold
		stands(g, unpaid, "WAITING", "on-hold")
		move(unpaid, "processing")
		stands(g, unpaid, "HELD", "on-hold")
		g.Clock.Advance(time.Hour)
		holdOf(g, unpaid, `reason value secondsInHold shopChanged`).Is(t, `{"reason": "Look", "value": "100.00", "secondsInHold": 3600, "shopChanged": true}`)
		g.Sync()
		decide(g, "releaseHold", unpaid).Is(t, `{"status": "RELEASED", "detail": "The order is back in processing.", "decision": {"by": "admin", "reason": "Checked"}}`)
		stands(g, unpaid, "RELEASED", "processing")
		kit.Contains(t, logOf(g, again, `actions { detail }`).Get("0").String(), "a reviewer has released")
		g.Fail(`mutation($id: ID!) { cancelHold(id: $id) { id } }`, "id", holdOf(g, unpaid, "id").Get("id").Raw).Is(t, "CONFLICT", "id", "RELEASED")

		for range 3 {
			cancelled := place(g, inStatus("processing", pat))
			stands(g, cancelled, "HELD", "on-hold")
			decide(g, "cancelHold", cancelled)
			stands(g, cancelled, "CANCELLED", "cancelled")
		}
		g.Customer(pat, `score stats { cancelledOrders }`).Is(t, `{"score": 55, "stats": {"cancelledOrders": 0}}`)

		shipped := place(g, inStatus("processing", pat))
		move(shipped, "completed") // before the job runs
		stands(g, shipped, "OVERTAKEN", "completed")

		undone := place(g, inStatus("processing", pat))
		g.Deliver()
		move(undone, "processing") // by an app, between two polls
		g.Clock.Advance(time.Minute)
		stands(g, undone, "OVERTAKEN", "processing")

		trashed := place(g, inStatus("processing", pat))
		stands(g, trashed, "HELD", "on-hold")
		move(trashed, "trash")
		kit.Contains(t, decide(g, "releaseHold", trashed).String(), "OVERTAKEN", "trashed or deleted")
		kit.Equal(t, g.Shop.Status(t, trashed.ID), "trash")

		first, second := place(g, inStatus("processing", sam)), place(g, inStatus("processing", sam))
		stands(g, second, "HELD", "on-hold")
		decide(g, "allowlistHold", first)
		stands(g, second, "RELEASED", "processing")
		holdOf(g, place(g, inStatus("processing", sam)), "id").Is(t, `null`)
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
		addRule(g.Client, "ORDER_PLACED", "true", `actions: [{hold: {}}]`)
		order := place(g, inStatus("processing", pat))
		stands(g, order, "REVIEW_ONLY", "processing")
		kit.Contains(t, holdOf(g, order, "detail open").String(), "The shop was not changed", why, `"open":true`)
		decide(g, "releaseHold", order).Get("status").Is(t, `"RELEASED"`)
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
	addRule(g.Client, "ORDER_PLACED", `customer.email == "pat@example.com"`, `actions: [{hold: {}}]`)
	addRule(g.Client, "ORDER_PLACED", `customer.email == "sam@example.com"`, `actions: [{orderNote: {text: "Odd"}}, {cancel: {}}]`)
	held, cancelled := place(g, inStatus("processing", pat)), place(g, inStatus("processing", sam))
	for range 4 {
		g.Deliver()
		g.Clock.Advance(10 * time.Second)
	}
	stands(g, held, "HELD", "on-hold")
	kit.Equal(t, []any{shop.Status(t, cancelled.ID), writes.Load(), len(shop.Notes(t, cancelled.ID))}, []any{"cancelled", int32(5), 3})
	g.Customer(sam, `stats { cancelledOrders }`).Get("stats.cancelledOrders").Is(t, `0`)
}

func TestScreening(t *testing.T) {
	t.Parallel()
	shop, now, mails := kit.SampleShop(t, models.StorageHPOS), clock.NewManual(kit.SampleTime), kit.NewMailServer(t)
	g := kit.StartOn(t, shop, kit.NewState(t, kit.SQLiteState), now, mails.Use, kit.WithREST(t, shop.ServeREST(t, now), mockshop.RESTKey))
	g.Sync()
	g.Do(`mutation { updateSettings(input: {screening: {recipients: ["desk@example.com"], holdsEnabled: true}}) { minimumOrders } }`)
	rule := addRule(g.Client, "ORDER_ALERT", `event.alert == "BRACKETING"`, `actions: [{tag: {tags: ["brackets"]}}]`)

	three := inStatus("pending", "bracketer@example.com")
	three.Lines = nil
	for i, size := range []string{"s", "m", "l"} {
		three.Lines = append(three.Lines, mockshop.Line{Product: 9, Variation: int64(10 + i), Size: size, Quantity: 1, Cents: 80_00})
	}
	order := place(g, three)
	for _, status := range []string{"processing", "pending", "on-hold"} {
		g.Sync(func(w *mockshop.Writer) { w.SetStatus(order.ID, status, "") })
	}
	g.Do(`query($id: ID!) { order(id: $id) { hold { id } alerts { kind reason } scoresWhenPlaced { score returnRisk reconstructed } customer { flagged tags } } }`, "id", order.ID).Get("order").Is(t, `{
		"hold": null, "scoresWhenPlaced": {"score": 5, "returnRisk": 78, "reconstructed": false}, "customer": {"flagged": true, "tags": ["brackets"]}, "alerts": [
		{"kind": "RETURN_RISK", "reason": "Return risk is 78 (high). Returns 80% (4 of 5 orders)"},
		{"kind": "BRACKETING", "reason": "Bracketing is 75% likely on S+M+L: likely to keep M and return S and L. 4 of 5 earlier multi-variant orders were bracketed"}]}`)
	logOf(g, rule, "outcome").Get("outcome").Is(t, `["FIRED", "SKIPPED"]`)
	g.Deliver()
	kit.Contains(t, shop.Notes(t, order.ID)[0], "Goodfaith alert: ", "likely to keep M")

	held := place(g, inStatus("processing", "wardrober@example.com"))
	stands(g, held, "HELD", "on-hold")
	sent := mails.Await(t, 2)
	kit.Equal(t, len(sent), 2)
	kit.Contains(t, sent[1].Subject+sent[1].Body, "is held for review", fmt.Sprint("Order: ", held.ID), "wardrober@example.com", "Score: 0 (CRITICAL)", "-40 Very high", "https://goodfaith.example.com/holds")
	g.Customer("wardrober@example.com", `orders { nodes { scoresWhenPlaced { score reconstructed } } }`).Get("orders.nodes.9.scoresWhenPlaced").Is(t, `{"score": 50, "reconstructed": true}`)

	g.Do(`mutation($id: ID!) { setHoldThreshold(id: $id, threshold: 101) { id } }`, "id", g.ID("wardrober@example.com"))
	holdOf(g, place(g, inStatus("processing", "wardrober@example.com")), "id").Is(t, `null`)
}

func TestWithNoShopKeyOrMailServerNothingClaimsToBeDone(t *testing.T) {
	t.Parallel()
	g := sample(t, kit.SQLiteState)
	g.Do(`mutation { updateSettings(input: {screening: {enabled: true, holdsEnabled: true, recipients: ["owner@example.com"]}}) { minimumOrders } }`)
	place(g, inStatus("processing", "serial@example.com"))
	g.Deliver()
	kit.Contains(t, g.Do(`{ deliveries { nodes { topic } } status { warnings } }`).String(), "is not held in the shop", "A delivery of the kind EMAIL was given up")
}

func TestDoctorFailsOnAnotherShopsKey(t *testing.T) {
	t.Parallel()
	staging, live := kit.EmptyShop(t, models.StorageHPOS), kit.SQLiteShop(t, models.StorageHPOS)
	staging.Change(t, kit.SampleTime, orders(1, kit.Order(pat)))
	doctor := func(shop *kit.Shop) []string {
		return []string{
			"doctor", "--shop-dsn=" + staging.DSN, "--data-dir=" + t.TempDir(),
			"--shop-url=" + shop.ServeREST(t, clock.System{}),
			"--shop-key=" + mockshop.RESTKey, "--shop-secret=" + mockshop.RESTSecret,
		}
	}
	kit.Contains(t, fails(t, doctor(live)...), "FAIL  REST key", "are not the database's", "GOODFAITH_SHOP_DSN")
	kit.Contains(t, succeeds(t, doctor(staging)...), "the newest are the database's") // though its home is elsewhere
}
