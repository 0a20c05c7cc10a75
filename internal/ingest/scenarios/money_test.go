package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func returnAfter(w *mockshop.Writer, delay time.Duration, order *mockshop.Order) {
	w.Now = w.Now.Add(delay)
	w.Return(order, "")
}

func TestWhatAReturnIs(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"not a refund before dispatch, nor a voided authorisation": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				onDays(w, kit.Order(pat), 80, 50)
				onDays(w, kit.Order(sam), 80, 50)
				for _, days := range []int{30, 29, 28} {
					returnAfter(w, 8*day, bought(w, days, "processing", pat, 300))
					returnAfter(w, time.Hour, onDays(w, kit.OrderIn("on-hold", sam), days)[0])
				}
			})
			for _, email := range []string{pat, sam} {
				g.Customer(email, `score concerns { code } stats { orders refundedOrders cancelledOrders }`).Is(t,
					`{"score": 50, "concerns": [], "stats": {"orders": 2, "refundedOrders": 0, "cancelledOrders": 0}}`)
			}
		},
		"not an item that was out of stock when the rest was sent": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				order := bought(w, 30, "processing", pat, 100)
				w.Refund(order, 40_00, "Out of stock")
				ago(w, 29*day).SetStatus(order.ID, "completed", "")
			})
			g.Customer(pat, `stats { orders refundedOrders }`).Get("stats").Is(t, `{"orders": 1, "refundedOrders": 0}`)
		},
		"not the refund after our own hold": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) { onDays(w, kit.Order(pat), 60, 40) })
			g.AddRule("ORDER_ACCEPTED", "true", `actions: [{hold: {}}]`)
			for range 2 {
				order := g.Place(kit.OrderIn("processing", pat))
				g.CheckHold(order, "HELD", "on-hold")
				g.DecideHold("cancelHold", order)
				g.CheckHold(order, "CANCELLED", "cancelled")
				g.Sync(func(w *mockshop.Writer) { w.Return(order, "Cancelled after review") })
			}
			g.Customer(pat, `score stats { orders returnRate }`).
				Is(t, `{"score": 50, "stats": {"orders": 2, "returnRate": 0}}`)
		},
		"a return stays one in any later status": func(t *testing.T, g *kit.Instance) {
			statuses := []string{"cancelled", "completed", "processing", "on-hold", "failed", "archived"}
			g.Sync(func(w *mockshop.Writer) {
				for _, status := range statuses {
					order := bought(w, 60, "completed", pat, 100)
					returnAfter(w, 9*day, order)
					ago(w, 40*day).SetStatus(order.ID, status, "")
				}
			})
			g.Customer(pat, `stats { orders refundedOrders cancelledOrders }`).Get("stats").Is(t,
				`{"orders": 6, "refundedOrders": 6, "cancelledOrders": 0}`)
		},
	})
}

// splitBasket is a parent order of 180, with a child for each of two vendors.
func splitBasket(w *mockshop.Writer, status, email string) (parent, lamp *mockshop.Order) {
	order := kit.OrderIn(status, email)
	order.Lines = []mockshop.Line{{Product: 1, Quantity: 1, Cents: 100_00}, {Product: 2, Quantity: 1, Cents: 80_00}}
	parent = w.Place(order)
	child := order
	child.Parent, child.CreatedVia, child.Lines = parent.ID, "dokan", order.Lines[:1]
	lamp = w.Place(child)
	child.Lines = order.Lines[1:]
	w.Place(child)
	return parent, lamp
}

func TestWhatAPurchaseIs(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"a marketplace's child orders repeat the parent": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				parent, lamp := splitBasket(ago(w, 20*day), "completed", pat)
				returnAfter(w, 6*day, lamp)
				w.Return(parent, "", parent.Lines[0])
			})
			g.Customer(pat, `scored stats { orders orderValue refundValue } orders { totalCount }`).Is(t, `{"scored": false,
				"stats": {"orders": 1, "orderValue": "180.00", "refundValue": "100.00"}, "orders": {"totalCount": 1}}`)
			g.AddRule("ORDER_ACCEPTED", "order.total > 50", `actions: [{hold: {}}]`)
			g.Sync(func(w *mockshop.Writer) { splitBasket(w, "processing", sam) })
			g.Do(`{ holds { totalCount } alerts { nodes { kind } } orders { totalCount } status { orders } }`).Is(t,
				`{"holds": {"totalCount": 1}, "alerts": {"nodes": [{"kind": "NEW_ACCOUNT_HIGH_VALUE"}]},
				"orders": {"totalCount": 2}, "status": {"orders": 2}}`)
		},
		"an upsell adds to it": func(t *testing.T, g *kit.Instance) {
			upsell := kit.Order(pat)
			upsell.Parent = g.Place(kit.Order(pat)).ID
			upsell.Lines = []mockshop.Line{{Product: 7, Quantity: 1, Cents: 30_00}}
			part := g.Place(upsell)
			g.Customer(pat, `stats { orders orderValue }`).Get("stats").Is(t, `{"orders": 1, "orderValue": "130.00"}`)
			g.Do(`mutation($id: ID!) { enterDispute(input: {orderId: $id, status: LOST}) { id } }`, "id", part.ID)
			g.Customer(pat, `stats { orders disputesLost }`).Get("stats").Is(t, `{"orders": 1, "disputesLost": 1}`)
		},
		"free orders and test payments dilute nothing": func(t *testing.T, g *kit.Instance) {
			tested := kit.Order(pat)
			tested.Gateway, tested.Meta = mockshop.WooPayments, map[string]string{"_wcpay_mode": "test"}
			g.Sync(func(w *mockshop.Writer) {
				for _, days := range []int{80, 60, 40} {
					returnAfter(w, 10*day, bought(w, days, "completed", pat, 300))
				}
				for days := range 10 {
					bought(w, 15-days, "completed", pat, 0)
				}
				onDays(w, tested, 5, 4, 3)
			})
			rated(g, pat, "0 CRITICAL")
			g.Customer(pat, `stats { orders returnRate }`).Get("stats").Is(t, `{"orders": 3, "returnRate": 100}`)
		},
		"a subscription's standing discount was entered once": func(t *testing.T, g *kit.Instance) {
			first := kit.Order(pat)
			first.Coupon = "member10"
			renewal := first
			renewal.CreatedVia, renewal.Meta = "subscription", map[string]string{"_subscription_renewal": "49000"}
			g.Sync(func(w *mockshop.Writer) {
				onDays(w, first, 170)
				late := onDays(w, renewal, 140, 110, 80, 50, 20)[3]
				ago(w, 45*day).Refund(late, 4_00, "Late delivery")
			})
			rated(g, pat, "65 NORMAL")
			g.Sync(kit.Orders(3, renewal))
			nothingFired(g)
		},
		"store credit is no coupon once a setting names it": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				onDays(w, kit.Order(pat), 170, 150, 130, 110, 90, 70, 50)
				for i := range 2 {
					order := kit.Order(pat)
					order.Coupon = fmt.Sprint("credit-", i)
					placed := onDays(w, order, 40)[0]
					ago(w, 30*day).Refund(placed, 20_00, "Too short")
				}
			})
			rated(g, pat, "50 NORMAL")
			overrule(g, `storeCredit: ["Credit-*"]`)
			rated(g, pat, "65 NORMAL")
		},
		"a currency plugin's rate is used": func(t *testing.T, g *kit.Instance) {
			fox, aelia := kit.OrderIn("processing", pat), kit.Order(sam)
			fox.Currency, fox.Meta = "EUR", map[string]string{
				"_woocs_order_rate": "0.4", "_woocs_order_base_currency": "USD",
			}
			aelia.Currency, aelia.Meta = "EUR", map[string]string{"_base_currency_exchange_rate": "1.25"}
			g.Sync(kit.Orders(1, aelia))
			g.Customer(sam, `stats { orderValue }`).Get("stats.orderValue").Is(t, `"125.00"`)
			g.AddRule("ORDER_ACCEPTED", "order.total > 200", `actions: [{hold: {}}]`)
			g.CheckHold(g.Place(fox), "HELD", "on-hold")
			kit.Lacks(t, warningsOf(g), "EUR")
		},
		"a paid PayPal order that was cancelled is offered as a chargeback": func(t *testing.T, g *kit.Instance) {
			order := kit.Order(pat)
			order.Gateway = "ppcp-gateway"
			var placed []*mockshop.Order
			g.Sync(func(w *mockshop.Writer) {
				placed = onDays(w, order, 50, 40, 30)
				w.Return(placed[2], "")
				for _, cancelled := range placed {
					w.SetStatus(cancelled.ID, "cancelled", "")
				}
			})
			const offered = `{ orders(filter: {possibleChargeback: true}) { totalCount } }`
			g.Do(offered).Get("orders.totalCount").Is(t, `2`)
			g.Customer(pat, `stats { disputes }`).Get("stats.disputes").Is(t, `0`)
			g.Do(`mutation($a: ID!, $b: ID!) { enterDispute(input: {orderId: $a, status: LOST}) { id } voidDispute(orderId: $b) { id } }`,
				"a", placed[0].ID, "b", placed[1].ID)
			g.Do(offered).Get("orders.totalCount").Is(t, `0`)
			g.Customer(pat, `concerns { code }`).Get("concerns.code").Is(t, `["DISPUTE_LOST"]`)
		},
	})
}
