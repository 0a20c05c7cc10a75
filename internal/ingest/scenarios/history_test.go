package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

// migrated is a large order that an importer adds, each time with another address.
func migrated(via, status, email string, number int) mockshop.Order {
	order := kit.OrderIn(status, email)
	order.CreatedVia, order.Lines[0].Cents = via, 200_00
	order.Shipping = mockshop.Address{Line1: fmt.Sprint(10+number%3, " Orchard Lane"), Postcode: email, Country: "US"}
	return order
}

func importInOnePoll(via string) situation {
	return func(t *testing.T, g *kit.Instance) {
		g.Sync()
		useTemplates(g, "hold-low-score", "block-on-critical")
		g.Sync(func(w *mockshop.Writer) {
			for i := range 5 {
				w.Place(migrated(via, "completed", pat, i))
			}
			kit.Returner(migrated(via, "completed", sam, 0))(w)
			kit.PlaceMany(w, 3, migrated(via, "processing", "open@example.com", 0))
		})
		nothingFired(g)
		kit.Lacks(t, g.Customer(pat, `signals { code }`).String(), "ADDRESS_VELOCITY")
		rated(g, sam, "0 CRITICAL")
		kit.Contains(t, warningsOf(g), "look like an import", "8 in a row")

		// A shopper who checks out meanwhile is no part of it.
		g.CheckHold(g.Place(kit.OrderIn("processing", sam)), "HELD", "on-hold")
	}
}

func TestWhatAnImporterAddsIsHistory(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"through the REST API, dated today": importInOnePoll("rest-api"),
		"under no name that we know":        importInOnePoll("admin"),
		"one row at a time": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			useTemplates(g, "block-on-critical")
			for i := range 3 {
				order := g.Place(migrated("rest-api", "completed", pat, i))
				g.Clock.Advance(10 * time.Minute)
				g.Sync(func(w *mockshop.Writer) { w.Return(order, "") })
			}
			rated(g, pat, "0 CRITICAL")
			nothingFired(g)
		},
		"with its true dates, and the refunds in a later poll": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			useTemplates(g, "block-on-critical")
			var placed []*mockshop.Order
			g.Sync(func(w *mockshop.Writer) { placed = onDays(w, kit.Order(pat), 80, 70, 60) })
			g.Sync(func(w *mockshop.Writer) {
				for _, order := range placed {
					ago(w, 50*day).Refund(order, order.Cents(), "")
				}
			})
			rated(g, pat, "0 CRITICAL")
			nothingFired(g)
		},
		"but a headless storefront's order is news": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			g.Place(migrated("rest-api", "processing", pat, 0))
			overrule(g, `detectImports: false`)
			g.Place(migrated("rest-api", "completed", sam, 0))
			g.Do(`{ alerts { totalCount } }`).Get("alerts.totalCount").Is(t, `2`)
		},
	})
}

func TestDatesAndNumbers(t *testing.T) {
	t.Parallel()
	runSituations(t, map[string]situation{
		"a date in the far future": func(t *testing.T, g *kit.Instance) {
			var edited *mockshop.Order
			g.Sync(func(w *mockshop.Writer) {
				edited = bought(w, 5, "processing", sam, 60)
				for _, order := range onDays(w, kit.Order(pat), 30, 20, 10) {
					w.Exec("UPDATE {}wc_orders SET date_created_gmt = '2647-01-10 10:00:00' WHERE id = ?", order.ID)
					w.Exec("UPDATE {}posts SET post_date = ?, post_date_gmt = ? WHERE ID = ?", "2647-01-10 10:00:00",
						"2647-01-10 10:00:00", order.ID)
				}
			})
			g.Do(`{ status { malformedOrders } understanding { impossibleDates } customers(orderBy: LAST_ORDER_DESC) { nodes { email } } }`).Is(t,
				`{"status": {"malformedOrders": 3}, "understanding": {"impossibleDates": 3},
				"customers": {"nodes": [{"email": "sam@example.com"}, {"email": "pat@example.com"}]}}`)
			g.Sync(func(w *mockshop.Writer) { w.SetStatus(edited.ID, "completed", "") })
			g.Customer(sam, `stats { orders }`).Get("stats.orders").Is(t, `1`)
			rated(g, pat, "55 NORMAL")
			overrule(g, `countMisdated: false`)
			rated(g, pat, "50 NORMAL")
		},
		"the number that the merchant sees": func(t *testing.T, g *kit.Instance) {
			g.Sync()
			numbered := kit.Order(pat)
			numbered.Meta = map[string]string{"_order_number": "1207", "_order_number_formatted": "WEB-1207"}
			plain := g.Place(kit.Order(sam))
			g.Place(numbered)
			for _, search := range []string{"#1207", "WEB-1207", "#web-1207", "1207"} {
				found := g.Do(`query($s: String) { customers(filter: {search: $s}) { nodes { email } }
					orders(filter: {number: $s}) { nodes { number } } }`, "s", search)
				found.Is(t,
					`{"customers": {"nodes": [{"email": "pat@example.com"}]}, "orders": {"nodes": [{"number": "WEB-1207"}]}}`)
			}
			kit.Equal(t, g.Customer(sam, `orders { nodes { number } }`).Get("orders.nodes.0.number").String(),
				fmt.Sprint(plain.ID))
			kit.Contains(t, g.Customer(pat, `timeline { nodes { summary } }`).String(), "Placed order WEB-1207")

			g.AddRule("ORDER_PLACED",
				`order.number startsWith "WEB"`, `actions: [{hold: {}}, {email: {to: ["owner@example.com"]}}]`)
			numbered.Status, numbered.Meta["_order_number_formatted"] = "processing", "WEB-1208"
			g.Place(numbered)
			kit.Contains(t, g.Do(`{ deliveries { nodes { payload } } }`).String(), "Order: WEB-1208", "Score: 50 (New)")
			kit.Contains(t, g.Customer(pat, `timeline { nodes { summary } }`).String(),
				"Order WEB-1208: hold asked for")
		},
	})
}
