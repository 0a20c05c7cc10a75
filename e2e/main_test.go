// Package e2e tests Goodfaith from outside: a shop's tables go in, and GraphQL comes out.
package e2e

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day = 24 * time.Hour
	pat = "pat@example.com"
	sam = "sam@example.com"
)

func TestMain(m *testing.M) { kit.Main(m) }

// sample gives an instance that has imported the HPOS sample shop.
func sample(t *testing.T, kind kit.StateKind) *kit.Instance {
	t.Helper()
	g := kit.Start(t, kit.SampleShop(t, models.StorageHPOS), kind)
	g.Sync()
	return g
}

// small gives an instance that has imported what fill wrote to a shop in SQLite.
func small(t *testing.T, kind kit.StateKind, fill ...func(*mockshop.Writer)) *kit.Instance {
	t.Helper()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kind)
	g.Sync(fill...)
	return g
}

// livingAt is an order that is billed to a street.
func livingAt(email, street string) mockshop.Order {
	order := kit.Order(email)
	order.Billing = mockshop.Address{Line1: street, Postcode: "78701", Country: "US"}
	return order
}

func orders(count int, order mockshop.Order) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) { kit.PlaceMany(w, count, order) }
}

// returner places three orders and sends them all back, which is CRITICAL.
func returner(order mockshop.Order) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for _, placed := range kit.PlaceMany(w, 3, order) {
			w.Return(placed, "")
		}
	}
}
