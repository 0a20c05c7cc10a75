package bench

import (
	"fmt"
	"net/http"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

const (
	profile = `query($id: ID) { customer(id: $id) { email name score segment signals { code points reason } stats { orders refundValue returnRate }
		linkedAccounts { via customer { email score } } } }`
	page = `query($f: CustomerFilter) { customers(first: 50, filter: $f) { pageInfo { endCursor } nodes { id email name score segment stats { orders returnRate } } } }`
)

var filters = []map[string]any{{"segments": []string{"RISK", "CRITICAL"}}, {"minScore": 60, "minOrders": 3}, {"linked": true}, {"signals": []string{"RETURN_RATE"}}}

func BenchmarkServing(b *testing.B) {
	dsn, binary, state := shopDSN(b), kit.Build(b), kit.NewState(b, kit.SQLiteState)
	http.DefaultTransport.(*http.Transport).MaxIdleConnsPerHost = 100
	importShop(b, binary, dsn, state)
	server := kit.Serve(b, binary, dsn, state)
	ticks := time.Tick(20 * time.Millisecond)
	for server.Do(`{ overview { computedAt } }`).Get("overview.computedAt").IsNull() {
		<-time.After(time.Second)
	}
	customers := server.Do(`{ a: customers(first: 200) { nodes { id email } } b: customers(first: 200, orderBy: LAST_ORDER_DESC) { nodes { id email } } }`)
	some := append(customers.Get("a.nodes").List(), customers.Get("b.nodes").List()...)
	once := func(name string, work func()) {
		b.Run(name, func(b *testing.B) { report(b, "ms", timed(work).Seconds()*1000) })
	}

	b.Run("Profile", func(b *testing.B) {
		load(b, 200, times(2000), func(n int) { server.Do(profile, "id", some[n%len(some)].Get("id").Raw) })
	})
	b.Run("Page", func(b *testing.B) {
		load(b, 200, times(2000), func(n int) { server.Do(page, "f", filters[n%len(filters)]) })
	})
	once("Search", func() { server.Do(page, "f", map[string]any{"search": "nobody has this name"}) })
	once("Overview", func() {
		server.Do(`{ segments { customerCount } overview { trend { customers } activity { activity { orders } } topReturners { email } needsAttention { email }
			categories { returnRate } products { name } } }`)
	})
	once("Backtest", func() {
		answer := server.Try(`{ backtestRule(days: 365, input: {name: "x", trigger: ORDER_PLACED, condition: "customer.score < 30", actions: [{hold: {}}]}) { matches } }`)
		kit.Equal(b, answer.Get("errors").Raw, nil)
	})
	b.Run("Checkout", func(b *testing.B) { load(b, 500, times(3000), checkOut(server, some)) })
	b.Run("CheckoutDuringComparison", func(b *testing.B) {
		var compared atomic.Bool
		go func() { defer compared.Store(true); server.Try(`mutation { sync(full: true) { orders } }`) }()
		load(b, 500, func(int) bool { return !compared.Load() }, checkOut(server, some))
	})
	once("Rescore", func() {
		server.Do(`mutation { updateSettings(input: {minimumOrders: 2}) { minimumOrders } }`)
		for server.Do(`{ status { rescoring } }`).Get("status.rescoring").True() {
			<-ticks
		}
	})
	if os.Getenv("GOODFAITH_BENCH_WRITE") != "" {
		refundToWebhook(b, server, openShop(b, dsn))
	}
}

var visitors atomic.Int64

func checkOut(server *kit.Server, customers []kit.Value) func(int) {
	return func(n int) {
		visitor := visitors.Add(1)
		server.Do(`mutation($c: CheckoutInput!) { checkCheckout(input: $c) { allowed } }`,
			"c", map[string]any{"email": customers[n%len(customers)].Get("email").Raw, "ip": fmt.Sprintf("2001:db8:%x::1", visitor%0xffff), "userAgent": "Firefox"})
	}
}

// refundToWebhook writes orders and refunds to the shop, and deletes the orders afterwards.
func refundToWebhook(b *testing.B, server *kit.Server, tables *mockshop.Shop) {
	b.Helper()
	const refunds = 40
	shop, hook := &kit.Shop{Shop: tables}, kit.NewReceiver(b, nil)
	server.Do(`mutation($url: String!) { createWebhookEndpoint(input: {url: $url, events: [ORDER_REFUNDED]}) { secret } }`, "url", hook.URL)
	for _, name := range []string{"RefundToWebhook", "RefundToWebhookDuringComparison"} {
		b.Run(name, func(b *testing.B) {
			var placed []*mockshop.Order
			shop.Change(b, time.Now(), func(w *mockshop.Writer) { placed = kit.PlaceMany(w, refunds, kit.Order("benchmark@example.com")) })
			server.Do(`mutation { sync { orders } }`)
			var done atomic.Bool
			var comparing sync.WaitGroup
			comparing.Go(func() {
				for strings.HasSuffix(name, "Comparison") && !done.Load() {
					server.Try(`mutation { sync(full: true) { orders } }`)
				}
			})
			var written []int64
			sentAt, before, waits := map[string]time.Time{}, len(hook.All()), make(chan []time.Duration)
			var mu sync.Mutex
			go func() {
				var all []time.Duration
				for i := before; i < before+refunds; i++ {
					id := hook.Await(b, i+1)[i].JSON(b).Get("data.order.id").String()
					mu.Lock()
					all = append(all, time.Since(sentAt[id]))
					mu.Unlock()
				}
				waits <- all
			}()
			for _, order := range placed {
				time.Sleep(310 * time.Millisecond) // out of step with the polls
				mu.Lock()
				shop.Change(b, time.Now(), func(w *mockshop.Writer) { written = append(written, w.Return(order, ""), order.ID) })
				sentAt[fmt.Sprint(order.ID)] = time.Now()
				mu.Unlock()
			}
			all := kit.Receive(b, waits)
			done.Store(true)
			comparing.Wait()
			report(b, "p50-ms", percentile(all, 0.5), "p95-ms", percentile(all, 0.95))
			shop.Change(b, time.Now(), func(w *mockshop.Writer) {
				for _, id := range written {
					w.Delete(id)
				}
			})
		})
	}
}
