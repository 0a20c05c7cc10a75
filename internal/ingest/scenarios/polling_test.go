package scenarios_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestBackgroundWorkKeepsUpWithTheShop(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.EmptyShop(t, storage), kit.SQLiteState)
		var placed []*mockshop.Order
		g.Change(func(w *mockshop.Writer) { w.Now = w.Now.Add(-10 * day); placed = kit.PlaceMany(w, 3, kit.Order(pat)) })
		kit.Equal(t, g.HTTP("GET", "/readyz", nil).Status, http.StatusServiceUnavailable)
		kit.Equal(t, g.HTTP("GET", "/healthz", nil).Status, http.StatusOK)
		scoreIs := func(score int) func() bool {
			return func() bool { return g.Customer(pat, "score").Get("score").Int() == score }
		}

		g.RunJobs(50 * time.Millisecond)
		g.Await("the import", func() bool { return g.HTTP("GET", "/readyz", nil).Status == http.StatusOK })
		kit.Equal(t, scoreIs(55)(), true)

		var refund int64
		g.Change(func(w *mockshop.Writer) { refund = w.Refund(placed[0], 30_00, "") })
		g.Await("a poll finds the refund", scoreIs(40))
		// Polls read an order again for some seconds after they first see its change. That time must start now.
		g.Sync()

		g.Clock.Advance(10 * time.Minute)
		g.Sync()
		g.Change(func(w *mockshop.Writer) { w.Delete(refund) })
		g.Sync()
		kit.Equal(t, scoreIs(40)(), true)
		g.Clock.Advance(time.Hour)
		g.Await("the comparison finds the refund gone", scoreIs(55))

		g.Do(`mutation { updateSettings(input: {minimumOrders: 4}) { minimumOrders } }`)
		g.Await("the rescoring", func() bool { return !g.Do(`{ status { rescoring } }`).Get("status.rescoring").True() })
		g.Customer(pat, `scoreHistory { nodes { score cause } }`).Get("scoreHistory.nodes").Is(t,
			`[{"score": 50, "cause": "SETTINGS"}, {"score": 55, "cause": "REFUND"}, {"score": 40, "cause": "REFUND"}, {"score": 55, "cause": "ORDER"}]`)
	})
}

func TestAnOrderThatIsWrittenInStepsIsReadAgain(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState)
	var id int64
	g.Sync(func(w *mockshop.Writer) { id = w.Place(kit.Order("")).ID })
	g.Clock.Advance(time.Minute)
	g.Sync(func(w *mockshop.Writer) { w.Exec("UPDATE {}wc_orders SET billing_email = ? WHERE id = ?", pat, id) })
	g.Customer(pat, `stats { orders }`).Get("stats.orders").Is(t, `1`)
}

func TestAChangeOfStorageIsFollowed(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StoragePosts), kit.SQLiteState)
	g.Sync(kit.Orders(2, kit.Order(pat)))
	g.Shop.Storage = models.StorageHPOS
	g.Sync(func(w *mockshop.Writer) {
		w.Now = w.Now.Add(-5 * day)
		w.Place(kit.Order(sam))
		w.SetOption("woocommerce_custom_orders_table_enabled", "yes")
	})
	g.Do(`{ status { shop { storage } } customers { nodes { email } } }`).Is(t,
		`{"status": {"shop": {"storage": "HPOS"}}, "customers": {"nodes": [{"email": "sam@example.com"}]}}`)
}

func TestTheAPIServesWhatItHasWhileTheShopIsDown(t *testing.T) {
	t.Parallel()
	shop := kit.SampleShop(t, models.StorageHPOS)
	proxy := kit.NewProxy(t, shop.DSN)
	shop.DSN = proxy.DSN
	g := kit.Start(t, shop, kit.SQLiteState)
	g.Sync()

	proxy.SetDown(true)
	g.Clock.Advance(90 * time.Second)
	g.Fail(`mutation { sync(full: true) { orders } }`).Is(t, "INTERNAL", "", "cannot reach", "GOODFAITH_SHOP_DSN")
	kit.CheckSample(t, g.Client)
	g.Do(`{ status { shopReadable dataAgeSeconds lastSyncAt } }`).Get("status").Is(t, `{"shopReadable": false, "dataAgeSeconds": 90, "lastSyncAt": "2026-12-01T00:00:00Z"}`)
	kit.Contains(t, g.Do(`{ status { warnings } }`).String(), "The data is from 2026-12-01T00:00:00Z, and 1m30s old")
	g.Do(`mutation($id: ID!) { recalculateCustomer(id: $id) { score } }`, "id", g.ID("loyal@example.com")).Get("recalculateCustomer.score").Is(t, `90`)

	proxy.SetDown(false)
	g.Do(`mutation { sync { shopReadable dataAgeSeconds } }`).Get("sync").Is(t, `{"shopReadable": true, "dataAgeSeconds": 0}`)
}

func TestAReadThatIsCutShortDeletesNothing(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		shop := kit.SampleShop(t, storage)
		proxy := kit.NewProxy(t, shop.DSN)
		shop.DSN = proxy.DSN
		g := kit.Start(t, shop, kit.SQLiteState)
		g.Sync()
		g.Clock.Advance(time.Minute)
		g.Sync()
		for _, text := range []string{"wc-failed", "Changed my mind", "lost or accepted", "_refunded_item_id"} {
			proxy.CutAt(text)
			g.Fail(`mutation { sync(full: true) { orders } }`).Is(t, "INTERNAL", "", "cannot reach")
			kit.CheckSample(t, g.Client)
		}
		proxy.CutAt("")
		before := proxy.Queries()
		g.FullSync()
		if queries := proxy.Queries() - before; queries > 40 {
			t.Errorf("comparing 333 orders took %d queries", queries)
		}
	})
}

func TestAShopThatLosesMostOrdersIsDoubtedOnce(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, func(w *mockshop.Writer) { w.Now = w.Now.Add(-day); kit.PlaceMany(w, 30, kit.Order(pat)) })
	g.Change(func(w *mockshop.Writer) { w.Exec("DELETE FROM {}wc_orders") })
	g.Clock.Advance(time.Hour)
	g.RunJobs(time.Hour)
	g.Await("the warning", func() bool {
		return strings.Contains(g.Do(`{ status { warnings } }`).String(), "30 of 30 orders are missing")
	})
	g.Customer(pat, `stats { orders }`).Get("stats.orders").Is(t, `30`)
	g.Clock.Advance(time.Hour)
	g.Await("the removal", func() bool {
		status := g.Do(`{ status { warnings orders } }`).Get("status")
		return status.Get("orders").Int() == 0 && !strings.Contains(status.String(), "are missing")
	})
}

func TestAnInterruptedImportResumes(t *testing.T) {
	t.Parallel()
	shop := kit.EmptyShop(t, models.StorageHPOS)
	shop.Change(t, kit.SampleTime, func(w *mockshop.Writer) {
		values := make([]string, 4200)
		for i := range values {
			values[i] = fmt.Sprintf("(%d, 'shop_order', 'wc-completed', 'USD', 10, 'c%d@example.com', '2026-11-01')", 1000+i, i%50)
		}
		w.Exec("INSERT INTO {}wc_orders (id, type, status, currency, total_amount, billing_email, date_created_gmt) VALUES " + strings.Join(values, ","))
		// Only the last page has a product, so only it asks for categories, and is cut off there.
		w.Exec("INSERT INTO {}woocommerce_order_items VALUES (9000, 'Last', 'line_item', 5199)")
		w.Exec("INSERT INTO {}woocommerce_order_itemmeta VALUES (90000, 9000, '_product_id', 29)")
	})
	proxy := kit.NewProxy(t, shop.DSN)
	shop.DSN = proxy.DSN
	proxy.CutAt("\x01r\x15wp_term_relationships") // how the answer names that query's table
	first := kit.Start(t, shop, kit.SQLiteState)
	first.Fail(`mutation { sync { orders } }`).Is(t, "INTERNAL", "", "cannot reach")
	first.Do(`{ status { import { phase ordersRead ordersTotal } } }`).Get("status.import").Is(t, `{"phase": "READING", "ordersRead": 3000, "ordersTotal": 4200}`)

	proxy.CutAt("")
	shop.Change(t, kit.SampleTime, func(w *mockshop.Writer) { w.Exec("UPDATE {}wc_orders SET total_amount = 11 WHERE id = 1000") })
	second := kit.StartOn(t, shop, first.State, first.Clock)
	second.Do(`mutation { sync { orders customers } }`).Get("sync").Is(t, `{"orders": 4200, "customers": 50}`)
	second.Do(`{ order(id: 1000) { total } }`).Get("order.total").Is(t, `"10.00"`) // it was not read again
	second.FullSync()
	second.Do(`{ order(id: 1000) { total } }`).Get("order.total").Is(t, `"11.00"`)
}

func TestReadingByIDGivesWhatAScanGives(t *testing.T) {
	t.Parallel()
	kit.EachStorage(t, func(t *testing.T, storage models.Storage) {
		g := kit.Start(t, kit.SampleShop(t, storage), kit.SQLiteState)
		g.Sync()
		before, err := g.Store.View(t.Context()).Progress()
		kit.Must(t, err)
		ids := make([]int64, 1000)
		for i := range ids {
			ids[i] = int64(i)
		}
		kit.Must(t, g.Syncer.RereadOrders(t.Context(), ids))
		after, err := g.Store.View(t.Context()).Progress()
		kit.Must(t, err)
		kit.Equal(t, after.Revision, before.Revision)
	})
}
