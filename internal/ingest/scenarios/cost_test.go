package scenarios_test

import (
	"fmt"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BenchmarkNewOrder takes in one order of a customer who has shipped to many addresses, as a reseller does. The time
// for each address should not grow with their number.
func BenchmarkNewOrder(b *testing.B) {
	for _, addresses := range []int{2_000, 20_000} {
		b.Run(fmt.Sprint(addresses, " addresses"), func(b *testing.B) {
			placed := 0
			place := func(w *mockshop.Writer) {
				placed++
				order := kit.LivingAt(pat, "1 Depot Road")
				order.Shipping = order.Billing
				order.Shipping.Line1 = fmt.Sprint(placed, " Elm Street")
				w.Place(order)
			}
			g := kit.Start(b, kit.SQLiteShop(b, models.StorageHPOS), kit.SQLiteState)
			g.Sync(func(w *mockshop.Writer) {
				w.Now = w.Now.Add(-21 * day)
				for range addresses {
					w.Now = w.Now.Add(20 * day / time.Duration(addresses))
					place(w)
					if placed%10 == 0 { // some recipients are customers too, and so are linked
						w.Place(kit.LivingAt(fmt.Sprintf("p%d@example.com", placed), fmt.Sprint(placed, " Elm Street")))
					}
				}
			})
			for b.Loop() {
				g.Change(place)
				kit.Must(b, runJob(g, "poll"))
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*addresses), "ns/address")
		})
	}
}
