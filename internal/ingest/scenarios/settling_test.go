package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// runJob runs one of the syncer's background jobs once.
func runJob(g *kit.Instance, name string) error {
	for _, job := range g.Syncer.Jobs(time.Second, background.Schedule{}) {
		if job.Name == name {
			return job.Run(g.T.Context())
		}
	}
	return fmt.Errorf("there is no job %q", name)
}

// beginRefund leaves what WooCommerce has saved while it waits for the gateway.
func beginRefund(g *kit.Instance, order *mockshop.Order) (id int64) {
	g.Change(func(w *mockshop.Writer) {
		id = w.Refund(order, order.Cents(), "")
		w.SetMeta(id, "_refunded_payment", "")
	})
	return id
}

func refundedOrders(g *kit.Instance) int {
	return g.Customer(pat, `stats { refundedOrders }`).Get("stats.refundedOrders").Int()
}

func TestOnlyWhatHasSettledIsActedOn(t *testing.T) {
	t.Parallel()
	const flag = `actions: [{flag: {}}]`
	withHistory := func(g *kit.Instance) (order *mockshop.Order, rule string) {
		g.Sync(func(w *mockshop.Writer) { order = onDays(w, kit.Order(pat), 30, 20, 10)[0] })
		return order, g.AddRule("ORDER_REFUNDED", "true", flag)
	}
	runSituations(t, map[string]situation{
		"a refund that the gateway turns down": func(t *testing.T, g *kit.Instance) {
			order, rule := withHistory(g)
			refund := beginRefund(g, order)
			g.Sync()
			g.Clock.Advance(20 * time.Second)
			g.Sync()
			rated(g, pat, "55 NORMAL")
			g.Sync(func(w *mockshop.Writer) { w.Delete(refund) })
			g.RuleLog(rule, "outcome").Is(t, `[]`)
		},
		"a refund that the gateway makes": func(t *testing.T, g *kit.Instance) {
			order, rule := withHistory(g)
			refund := beginRefund(g, order)
			g.Sync()
			g.Clock.Advance(20 * time.Second)
			g.Sync()
			g.Sync(func(w *mockshop.Writer) { w.SetMeta(refund, "_refunded_payment", "1") })
			g.RuleLog(rule, "outcome").Is(t, `[{"outcome": "FIRED"}]`)
		},
		"a refund by hand that never touches its order": func(t *testing.T, g *kit.Instance) {
			order, rule := withHistory(g)
			beginRefund(g, order)
			for range 3 {
				g.Sync()
				g.Clock.Advance(70 * time.Second)
			}
			g.RuleLog(rule, "outcome").Is(t, `[{"outcome": "FIRED"}]`)
		},
		"a fresh refund that is deleted": func(t *testing.T, g *kit.Instance) {
			order, _ := withHistory(g)
			var refund int64
			g.Sync(func(w *mockshop.Writer) { refund = w.Refund(order, 10_00, "") })
			g.Clock.Advance(time.Minute)
			g.Sync()
			kit.Equal(t, refundedOrders(g), 1)
			g.Sync(func(w *mockshop.Writer) { w.Delete(refund) })
			kit.Equal(t, refundedOrders(g), 0)
		},
		"a poll leaves the newest rows for a moment": func(t *testing.T, g *kit.Instance) {
			order, rule := withHistory(g)
			g.Syncer.Patience = 2 * time.Second
			g.Change(func(w *mockshop.Writer) { w.Refund(order, 10_00, "") })
			g.Change(kit.Orders(1, kit.Order(sam)))
			kit.Must(t, runJob(g, "poll"))
			kit.Must(t, runJob(g, "look again"))
			g.Do(`{ status { orders } }`).Get("status.orders").Is(t, `3`)
			g.RuleLog(rule, "outcome").Is(t, `[]`)
			g.Clock.Advance(2 * time.Second)
			kit.Must(t, runJob(g, "look again"))
			g.Do(`{ status { orders } }`).Get("status.orders").Is(t, `4`)
			g.RuleLog(rule, "outcome").Is(t, `[{"outcome": "FIRED"}]`)
		},
		"an order that is seen before its email": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			placed, accepted := g.AddRule("ORDER_PLACED", "true", flag),
				g.AddRule("ORDER_ACCEPTED", "true", flag)
			order := g.Place(kit.OrderIn("processing", ""))
			for _, email := range []string{pat, "", pat} {
				g.Clock.Advance(time.Minute)
				g.Sync(func(w *mockshop.Writer) { w.SetEmail(order.ID, email) })
				g.FullSync()
			}
			for _, rule := range []string{placed, accepted} {
				kit.Equal(t, len(g.RuleLog(rule, "outcome").List()), 1)
			}
		},
		"an order that is seen before its lines": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			rule := g.AddRule("ORDER_ACCEPTED", "order.units > 0", flag)
			var late, never *mockshop.Order
			g.Sync(func(w *mockshop.Writer) {
				late, never = w.Place(kit.Order(pat)), w.Place(kit.Order(sam))
				w.Exec("UPDATE {}woocommerce_order_items SET order_id = -order_id")
			})
			g.Clock.Advance(5 * time.Second)
			g.Sync()
			g.RuleLog(rule, "outcome").Is(t, `[]`)
			g.Sync(func(w *mockshop.Writer) {
				w.Exec("UPDATE {}woocommerce_order_items SET order_id = ? WHERE order_id = ?", late.ID, -late.ID)
			})
			g.Clock.Advance(time.Minute)
			g.Sync()
			g.RuleLog(rule, "outcome orderId").Is(t, fmt.Sprintf(
				`[{"outcome": "SKIPPED", "orderId": "%d"}, {"outcome": "FIRED", "orderId": "%d"}]`, never.ID, late.ID))
		},
		"an order is accepted once": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			rule := g.AddRule("ORDER_ACCEPTED", "true", flag)
			order := g.Place(kit.OrderIn("on-hold", pat))
			for _, status := range []string{"failed", "processing", "pending", "completed"} {
				g.Sync(func(w *mockshop.Writer) { w.SetStatus(order.ID, status, "") })
			}
			g.RuleLog(rule, "outcome").Is(t, `[{"outcome": "FIRED"}]`)
		},
	})
}
