package scenarios_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// finishedIn is a shop whose sent orders rest in a status, while WooCommerce moves fully refunded ones to refunded.
func finishedIn(status, warning string) situation {
	return func(t *testing.T, g *kit.Instance) {
		const regular, partial = "regular@example.com", "partial@example.com"
		var latest *mockshop.Order
		g.Sync(func(w *mockshop.Writer) {
			for i := range 20 {
				latest = bought(w, 170-8*i, status, regular, 60)
				if i == 11 || i == 13 {
					w.Now = w.Now.Add(9 * day)
					w.Return(latest, "Too short")
				}
			}
			for i := range 6 {
				order := bought(w, 200-30*i, status, partial, 420)
				w.Now = w.Now.Add(5 * day)
				w.Refund(order, 400_00, "")
			}
		})
		useTemplates(g, "block-on-critical")
		g.Sync(func(w *mockshop.Writer) { w.Return(latest, "Too short") })
		rated(g, regular, "75 TRUSTED")
		g.Customer(regular, `stats { orders refundedOrders }`).Get("stats").Is(t, `{"orders": 20, "refundedOrders": 3}`)
		rated(g, partial, "10 RISK")
		nothingFired(g)
		kit.Contains(t, warningsOf(g), warning)
	}
}

func onDelivery(email string) mockshop.Order {
	order := kit.OrderIn("processing", email)
	order.Gateway = mockshop.CashOnDelivery
	return order
}

func TestWhatAStatusMeans(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"finished orders are delivered":            finishedIn("delivered", `\"delivered\" as sent`),
		"or in a status whose name we do not know": finishedIn("toimitettu", `\"toimitettu\" as sent`),
		"or stay in processing":                    finishedIn("processing", "seems not to complete its orders"),
		"notes call the statuses by labels that are nothing like them": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				w.Labels = map[string]string{"custom-1": "Csomagolás", "custom-2": "Kézbesítve"}
				for i := range 12 {
					bought(w, 170-8*i, "custom-2", stranger(i), 60)
				}
				for email, status := range map[string]string{pat: "custom-1", sam: "custom-2"} {
					for i := range 3 {
						order := bought(w, 60-10*i, status, email, 60)
						w.Now = w.Now.Add(8 * day)
						w.Return(order, "")
					}
				}
			})
			g.Customer(pat, `stats { orders refundedOrders }`).Get("stats").Is(t, `{"orders": 0, "refundedOrders": 0}`)
			g.Customer(sam, `stats { orders refundedOrders }`).Get("stats").Is(t, `{"orders": 3, "refundedOrders": 3}`)
		},
		"an old order in processing does not count where others are completed": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				onDays(w, kit.Order(sam), 90, 80, 70, 60)
				onDays(w, kit.OrderIn("processing", pat), 90, 80, 70)
			})
			g.Customer(pat, `scored stats { orders }`).Is(t, `{"scored": false, "stats": {"orders": 0}}`)
			overrule(g, `completesOrders: NO`)
			rated(g, pat, "60 NORMAL")
		},
		"an order that is never completed counts once it is old enough, and is then past holding": func(t *testing.T,
			g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) { onDays(w, kit.OrderIn("processing", pat), 80, 70, 60, 1) })
			g.AddRule("BLOCKED", "true", `actions: [{hold: {}}]`)
			g.Customer(pat, `orders { nodes { meaning } }`).Get("orders.nodes.meaning").
				Is(t, `["PAID", "SENT", "SENT", "SENT"]`)
			g.Do(`mutation { blockEmail(email: "pat@example.com") { id } }`)
			g.Do(`{ holds { totalCount } }`).Get("holds.totalCount").Is(t, `1`)
			g.Clock.Advance(2 * day)
			g.Sync()
			g.Customer(pat, `stats { orders }`).Get("stats.orders").Is(t, `4`)
		},
		"a status that comes to be understood otherwise fires nothing": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				for range 3 {
					bought(w, 1, "valmis", pat, 60)
				}
			})
			rule := g.AddRule("SCORE_CHANGED", "true", `actions: [{flag: {}}]`)
			g.Do(`{ understanding { statuses { status orders meaning } } }`).Get("understanding.statuses").Is(t,
				`[{"status": "valmis", "orders": 3, "meaning": "PAID"}]`)
			g.Clock.Advance(20 * day)
			g.Sync()
			rated(g, pat, "55 NORMAL")
			overrule(g, `statuses: [{status: "wc-Valmis", meaning: PAID}]`)
			rated(g, pat, "50 NORMAL")
			g.Do(`{ understanding { statuses { meaning inferredMeaning overruled } } status { warnings } }`).Is(t, `{"status": {"warnings": []},
				"understanding": {"statuses": [{"meaning": "PAID", "inferredMeaning": "SENT", "overruled": true}]}}`)
			g.RuleLog(rule, "outcome").Is(t, `[]`)
		},
		"countedStatuses is honoured once it is changed": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				for range 3 {
					bought(w, 40, "delivered", pat, 60)
					bought(w, 1, "packing", sam, 60)
				}
			})
			g.Do(`mutation { updateSettings(input: {countedStatuses: ["completed", "packing"]}) { minimumOrders } sync { orders } }`)
			rated(g, pat, "50 NORMAL")
			rated(g, sam, "55 NORMAL")
		},
		"refused parcels": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				for email, status := range map[string]string{pat: "rto", sam: "cancelled"} {
					for _, order := range onDays(w, onDelivery(email), 120, 100, 80, 60, 40, 20) {
						w.SetStatus(order.ID, status, "")
					}
				}
			})
			rated(g, pat, "20 RISK")
			g.Customer(pat, `stats { orders refusedParcels } concerns { reason }`).Is(t,
				`{"stats": {"orders": 0, "refusedParcels": 6}, "concerns": [{"reason": "Refused 6 cash-on-delivery parcels"}]}`)
			g.Customer(sam, `scored concerns { code }`).
				Is(t, `{"scored": false, "concerns": [{"code": "REFUSED_PARCELS"}]}`)
			g.AddRule("ORDER_ACCEPTED", "customer.refusedParcels >= 2", `actions: [{hold: {}}]`)
			g.CheckHold(g.Place(onDelivery(pat)), "HELD", "on-hold")
		},
		"orders that the stock timer cancels": func(t *testing.T, g *kit.Instance) {
			g.Sync(func(w *mockshop.Writer) {
				onDays(w, kit.Order(pat), 80, 60, 40)
				for _, order := range onDays(w, kit.OrderIn("pending", pat), 41, 41, 41) {
					w.Now = w.Now.Add(time.Hour)
					w.SetStatus(order.ID, "cancelled", "Unpaid order cancelled - time limit reached.")
				}
			})
			rated(g, pat, "55 NORMAL")
		},
		"a paid order is screened in any status": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			g.Sync(func(w *mockshop.Writer) {
				for _, status := range []string{"processing", "packing", "completed"} {
					bought(w, 0, status, status+"@example.com", 900)
				}
			})
			g.Do(`{ alerts { nodes { kind } } }`).Get("alerts.nodes.kind").Is(t,
				`["NEW_ACCOUNT_HIGH_VALUE", "NEW_ACCOUNT_HIGH_VALUE", "NEW_ACCOUNT_HIGH_VALUE"]`)
		},
	})
}
