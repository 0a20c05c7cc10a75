package scenarios_test

import (
	"fmt"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Each case is a shape of data that somebody has reported on the tracker of WooCommerce or of a plugin.
var reportedShapes = map[string]func(*testing.T, *kit.Instance){
	"a partial refund that leaves the modified time alone (WooCommerce 28969)": func(t *testing.T, g *kit.Instance) {
		var order *mockshop.Order
		g.Sync(func(w *mockshop.Writer) { w.Now = w.Now.Add(-9 * day); order = w.Place(kit.Order(pat)) })
		g.Sync(func(w *mockshop.Writer) { w.Now = w.Now.Add(-5 * day); w.Refund(order, 10_00, "") })
		g.Customer(pat, `stats { refundedOrders fullRefunds refundValue unitsReturned }`).Get("stats").Is(t,
			`{"refundedOrders": 1, "fullRefunds": 0, "refundValue": "10.00", "unitsReturned": 0}`)
	},
	"a full refund with no lines (WooCommerce 53019)": func(t *testing.T, g *kit.Instance) {
		order := kit.Order(pat)
		order.Lines = []mockshop.Line{{Quantity: 2, Cents: 10_00}, {Quantity: 3, Cents: 5_00}}
		g.Sync(func(w *mockshop.Writer) { w.Refund(w.Place(order), 35_00, "Order fully refunded.") })
		g.Customer(pat, `orders { nodes { lines { returnedQuantity } } }`).Get("orders.nodes.0.lines.returnedQuantity").Is(t, `[2, 3]`)
	},
	"a refund of 3 whose lines add up to 30,000 (WooCommerce 68172)": func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			order := w.Place(kit.Order(pat))
			w.Refund(order, 3_00, "", mockshop.Line{ID: order.Lines[0].ID, Quantity: 1, Cents: 30_000_00})
		})
		g.Customer(pat, `stats { refundValue fullRefunds }`).Get("stats").Is(t, `{"refundValue": "3.00", "fullRefunds": 0}`)
	},
	"one refund recorded twice (Stripe plugin 2724)": func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			order := w.Place(kit.Order(pat))
			w.Return(order, "")
			w.Return(order, "")
		})
		g.Customer(pat, `stats { refundedOrders refundValue returnRate unitsReturned }`).Get("stats").Is(t,
			`{"refundedOrders": 1, "refundValue": "100.00", "returnRate": 100, "unitsReturned": 1}`)
	},
	"a lost dispute that creates a full refund (WooPayments 6196)": func(t *testing.T, g *kit.Instance) {
		order := kit.Order(pat)
		order.Gateway = mockshop.WooPayments
		g.Sync(func(w *mockshop.Writer) {
			placed := w.Place(order)
			w.OpenDispute(placed)
			w.CloseDispute(placed, false)
		})
		g.Customer(pat, `stats { refundedOrders refundValue disputesLost disputes }`).Get("stats").Is(t,
			`{"refundedOrders": 0, "refundValue": "0.00", "disputesLost": 1, "disputes": 1}`)
	},
	"many shoppers behind a wallet's server (WooPayments 11428)": func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			for i := range 11 {
				order := kit.Order(fmt.Sprintf("wallet%d@example.com", i))
				order.IP, order.UserAgent = "198.51.100.1", "WooPay"
				w.Place(order)
			}
		})
		g.Do(`{ customers(filter: {linked: false}) { totalCount } rings { totalCount } }`).Is(t, `{"customers": {"totalCount": 11}, "rings": {"totalCount": 0}}`)
	},
	"a guest who registers later (WooCommerce 63989)": func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			w.Place(kit.Order(" Pat@Example.COM"))
			registered := w.Place(kit.Order(pat))
			w.Exec("UPDATE {}wc_orders SET customer_id = 3 WHERE id = ?", registered.ID)
			w.SetMeta(registered.ID, "_customer_user", "3")
		})
		g.Do(`{ customers { nodes { email stats { orders } } } }`).Get("customers.nodes").Is(t, `[{"email": "pat@example.com", "stats": {"orders": 2}}]`)
	},
	"guests with no email (woocommerce_fusion 117)": func(t *testing.T, g *kit.Instance) {
		g.Sync(kit.Orders(2, kit.LivingAt("", "1 Elm St")), kit.Orders(1, kit.LivingAt("n/a", "1 Elm St")), kit.Orders(1, kit.LivingAt(pat, "1 Elm St")))
		g.Do(`{ status { orders customers } }`).Get("status").Is(t, `{"orders": 4, "customers": 1}`)
		g.Customer(pat, `linkedAccounts { via }`).Is(t, `{"linkedAccounts": []}`)
	},
	"a zero date (WooCommerce 68783)": func(t *testing.T, g *kit.Instance) {
		var id int64
		g.Sync(func(w *mockshop.Writer) {
			w.Now = w.Now.Add(-100 * day)
			id = kit.PlaceMany(w, 3, kit.Order(pat))[0].ID
			w.Exec("UPDATE {}wc_orders SET date_created_gmt = '0000-00-00 00:00:00' WHERE id = ?", id)
			w.Exec("UPDATE {}posts SET post_date = '0000-00-00 00:00:00', post_date_gmt = '0000-00-00 00:00:00' WHERE ID = ?", id)
		})
		g.Customer(pat, `score stats { orders firstOrderAt }`).Is(t, `{"score": 60, "stats": {"orders": 3, "firstOrderAt": "2026-08-23T00:00:00Z"}}`)
		g.Do(`{ status { malformedOrders warnings } }`).Get("status").Is(t,
			fmt.Sprintf(`{"malformedOrders": 1, "warnings": ["Order %d has a zero or unreadable creation date, so another of its dates is used."]}`, id))
	},
	"stale rows in the other storage (WooCommerce 45783)": func(t *testing.T, g *kit.Instance) {
		other := &kit.Shop{Shop: &mockshop.Shop{DB: g.Shop.DB, Prefix: g.Shop.Prefix, Storage: models.StorageHPOS}}
		if g.Shop.Storage == models.StorageHPOS {
			other.Storage = models.StoragePosts
		}
		other.Change(t, g.Clock.Now(), kit.Orders(2, kit.Order("stale@example.com")))
		g.Sync(kit.Orders(1, kit.Order(pat)))
		g.Do(`{ orders { nodes { customer { email } } } }`).Get("orders.nodes.customer.email").Is(t, `["pat@example.com"]`)
	},
	"orders in several currencies (WooCommerce 38250)": func(t *testing.T, g *kit.Instance) {
		euros, yen := kit.Order(pat), kit.Order(pat)
		euros.Currency, euros.Meta, yen.Currency = "EUR", map[string]string{"_wcpay_multi_currency_order_exchange_rate": "0.8"}, "JPY"
		g.Sync(kit.Orders(1, kit.Order(pat)), kit.Orders(1, euros), kit.Orders(1, yen))
		g.Customer(pat, `stats { orders orderValue ordersWithoutValue }`).Get("stats").Is(t, `{"orders": 3, "orderValue": "225.00", "ordersWithoutValue": 1}`)
		kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "JPY")
		g.Do(`mutation { updateSettings(input: {exchangeRates: [{currency: "jpy", rate: "160"}, {currency: "EUR", rate: "2"}]}) { minimumOrders } }`)
		g.Do(`mutation { sync { warnings } }`).Is(t, `{"sync": {"warnings": []}}`)
		g.Customer(pat, `stats { orderValue }`).Get("stats.orderValue").Is(t, `"225.63"`)
	},
	"no currency, and a deleted product (Mailchimp plugin 554)": func(t *testing.T, g *kit.Instance) {
		g.Sync(func(w *mockshop.Writer) {
			order := kit.Order(pat)
			order.Lines[0].Product = w.AddProduct("Gone", w.AddCategory("toys", "Toys", 0))
			id := w.Place(order).ID
			w.Exec("DELETE FROM {}posts WHERE ID = ?", order.Lines[0].Product)
			w.Exec("UPDATE {}wc_orders SET currency = NULL WHERE id = ?", id)
			w.Exec("DELETE FROM {}postmeta WHERE post_id = ? AND meta_key = '_order_currency'", id)
		})
		g.Customer(pat, `stats { orderValue } categoryStats { orders } orders { nodes { currency } }`).Is(t,
			`{"stats": {"orderValue": "100.00"}, "categoryStats": [], "orders": {"nodes": [{"currency": "USD"}]}}`)
	},
	"a renewal with no cart, IP or browser (WooPayments 7806)": func(t *testing.T, g *kit.Instance) {
		renewal := func(email string) mockshop.Order {
			return mockshop.Order{
				Shopper: mockshop.Shopper{Email: email}, Lines: kit.Order(email).Lines, CreatedVia: "subscription",
			}
		}
		g.Sync(kit.Orders(3, renewal(pat)), kit.Orders(3, renewal(sam)))
		g.Customer(pat, `score name devices { id } linkedAccounts { via }`).Is(t, `{"score": 55, "name": null, "devices": [], "linkedAccounts": []}`)
	},
}

func TestReportedShapesOfData(t *testing.T) {
	t.Parallel()
	for name, test := range reportedShapes {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
				test(t, kit.Start(t, kit.EmptyShop(t, storage), kit.SQLiteState))
			})
		})
	}
}

func TestMalformedOrdersAreNamedAndNeverStopAnImport(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.EmptyShop(t, models.StoragePosts), kit.SQLiteState)
	var placed []*mockshop.Order
	g.Sync(func(w *mockshop.Writer) {
		placed = kit.PlaceMany(w, 5, kit.Order(pat))
		w.SetMeta(placed[0].ID, "_order_total", "12,50 €")
		w.SetMeta(placed[1].ID, "_order_total", "1e999999999")
		w.Exec("UPDATE {}postmeta SET meta_value = 'x' WHERE post_id = ?", w.Refund(placed[2], 1, ""))
		w.Exec("UPDATE {}woocommerce_order_itemmeta SET meta_value = 'NaN' WHERE order_item_id = ?", placed[3].Lines[0].ID)
		w.SetMeta(placed[3].ID, "_wcpay_payment_method_details", "{broken")
		w.Exec("INSERT INTO {}postmeta (post_id, meta_key, meta_value) VALUES (?, '_order_total', '999')", placed[4].ID)
	})
	g.Customer(pat, `stats { orders orderValue ordersWithoutValue }`).Get("stats").Is(t, `{"orders": 5, "orderValue": "300.00", "ordersWithoutValue": 2}`)
	g.Do(`{ status { malformedOrders } orders(filter: {malformed: true}) { totalCount } }`).Is(t, `{"status": {"malformedOrders": 3}, "orders": {"totalCount": 3}}`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), fmt.Sprintf(`Order %d has the total \"12,50 €\"`, placed[0].ID), "no readable amount")

	g.Change(func(w *mockshop.Writer) { w.SetMeta(placed[0].ID, "_order_total", "12.50") })
	g.FullSync()
	g.Do(`{ status { malformedOrders } }`).Get("status.malformedOrders").Is(t, `2`)
}

func TestPaymentFingerprints(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.EmptyShop(t, storage), kit.SQLiteState)
		pay := func(w *mockshop.Writer, name, key, value string) {
			order := kit.Order(name + "@example.com")
			order.Meta = map[string]string{key: value}
			w.Place(order)
		}
		g.Sync(func(w *mockshop.Writer) { // found by the import's scan
			w.SaveCard("pm_1", "same card")
			pay(w, "card-a", "_stripe_source_id", "pm_1")
			pay(w, "token-a", "_payment_tokens", fmt.Sprintf("a:1:{i:0;i:%d;}", w.SaveCard("tok_9", "")))
			pay(w, "payer-a", "_ppcp_paypal_payer_email", "Wallet@example.org")
			pay(w, "unsaved-a", "_stripe_source_id", "pm_unsaved")
		})
		g.Sync(func(w *mockshop.Writer) { // found by a poll
			w.SaveCard("pm_2", "same card")
			pay(w, "card-b", "_stripe_source_id", "pm_2")
			pay(w, "token-b", "_payment_method_id", "tok_9")
			pay(w, "payer-b", "_ppcp_paypal_payer_email", "wallet@example.org")
			pay(w, "unsaved-b", "_stripe_source_id", "pm_unsaved")
		})
		for _, name := range []string{"card", "token", "payer"} {
			g.Customer(name+"-a@example.com", `linkedAccounts { via customer { email } }`).Get("linkedAccounts").Is(t,
				`[{"via": ["PAYMENT"], "customer": {"email": "`+name+`-b@example.com"}}]`)
		}
		g.Customer("unsaved-a@example.com", `linkedAccounts { via }`).Get("linkedAccounts").Is(t, `[]`)
	})
}
