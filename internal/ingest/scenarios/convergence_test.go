package scenarios_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

// shuffler changes a shop at random, among few enough people and values that links come, go and become common.
type shuffler struct {
	*rand.Rand
	products, categories []int64
	placed               []*mockshop.Order
	refunds              []int64
}

func (s *shuffler) email() string {
	return fmt.Sprintf(kit.OneOf(s, "p%d@example.com", "p%d@example.com", "P%d@example.com", "p%d+x@example.com"), s.IntN(6))
}

func (s *shuffler) place(w *mockshop.Writer) {
	order := kit.LivingAt(s.email(), fmt.Sprint(s.IntN(25), kit.OneOf(s, " Elm St", " elm street")))
	order.Shipping = mockshop.Address{Line1: fmt.Sprint(s.IntN(40), " Elm St"), Postcode: "78701", Country: kit.OneOf(s, "US", "US", "CA")}
	order.IP, order.UserAgent = fmt.Sprint("203.0.113.", 1+s.IntN(15)), kit.OneOf(s, "Firefox", "Safari", "Edge", "")
	order.Status = kit.OneOf(s, "completed", "completed", "completed", "processing", "pending", "checkout-draft")
	order.Gateway, order.Coupon, order.Currency = kit.OneOf(s, "stripe", mockshop.WooPayments), kit.OneOf(s, "", "", "save"), kit.OneOf(s, "USD", "USD", "USD", "EUR")
	order.Lines = []mockshop.Line{{Product: kit.OneOf(s, s.products...), Quantity: 2, Cents: int64(s.IntN(300_00))}, {Product: kit.OneOf(s, s.products...), Quantity: 1, Cents: 9_99}}
	s.placed = append(s.placed, w.Place(order))
}

// change reports whether a poll can see what it did.
func (s *shuffler) change(w *mockshop.Writer, hpos bool) (leavesTrace bool) {
	order := kit.OneOf(s, s.placed...)
	if w.Status(order.ID) == "" {
		return true
	}
	switch s.IntN(16) {
	case 0, 1:
		s.refunds = append(s.refunds, w.Return(order, "", order.Lines[:1+s.IntN(2)]...))
	case 2:
		s.refunds = append(s.refunds, w.Refund(order, int64(s.IntN(50_00)), "Goodwill"))
	case 3:
		w.Delete(kit.OneOf(s, append(s.refunds, order.ID)...))
		return false
	case 4, 5:
		w.SetStatus(order.ID, kit.OneOf(s, "trash", "completed", "cancelled", "on-hold", "failed"), "")
	case 6:
		w.SetEmail(order.ID, kit.OneOf(s, s.email(), s.email(), ""))
		return hpos
	case 7:
		w.Anonymize(order.ID)
	case 8:
		w.OpenDispute(order)
		return hpos
	case 9:
		w.CloseDispute(order, s.IntN(2) == 0)
	case 10:
		w.SetCategories(kit.OneOf(s, s.products...), kit.OneOf(s, s.categories...))
		return false
	default:
		s.place(w)
	}
	return true
}

func TestASyncedStateEqualsAFreshImport(t *testing.T) {
	t.Parallel()
	for seed := range uint64(6) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			storage, makeShop, kind := kit.Storages[seed%2], kit.SQLiteShop, kit.SQLiteState
			if seed >= 2 {
				makeShop, kind = kit.EmptyShop, kit.MySQLState
			}
			converge(t, kit.Start(t, makeShop(t, storage), kind), &shuffler{Rand: rand.New(rand.NewPCG(seed, 1))})
		})
	}
}

func converge(t *testing.T, g *kit.Instance, s *shuffler) {
	t.Helper()
	g.Sync(func(w *mockshop.Writer) {
		for _, slug := range []string{"electronics", "toys"} {
			s.categories = append(s.categories, w.AddCategory(slug, slug, 0))
			s.products = append(s.products, w.AddProduct(slug, s.categories[len(s.categories)-1]))
		}
		for range 15 {
			s.place(w)
		}
	})
	const configure = `mutation($s: SettingsInput!) { updateSettings(input: $s) { minimumOrders } }`
	var settings map[string]any
	for round := range 16 {
		if round%5 == 0 { // the polls that follow run while the rescoring is still due
			settings = map[string]any{
				"minimumOrders": 1 + s.IntN(3), "countedStatuses": kit.OneOf(s, []string{"completed", "refunded"}, []string{"completed", "pending"}),
				"links": map[string]any{"commonAbove": 2 + s.IntN(2), "commonIpAbove": 2 + s.IntN(2), "weakMatchesLink": s.IntN(3) == 0},
			}
			g.Do(configure, "s", settings)
		}
		g.Clock.Advance(time.Duration(1+s.IntN(20*24)) * time.Hour)
		pollSuffices := true
		g.Change(func(w *mockshop.Writer) {
			for range 1 + s.IntN(7) {
				pollSuffices = s.change(w, g.Shop.Storage == models.StorageHPOS) && pollSuffices
			}
		})
		g.Do(`mutation($full: Boolean) { sync(full: $full) { orders } }`, "full", !pollSuffices)
		if round%4 == 3 {
			fresh := kit.StartOn(t, g.Shop, kit.NewState(t, kit.SQLiteState), g.Clock)
			fresh.Do(configure, "s", settings)
			fresh.Sync()
			kit.Equal(t, g.Do(kit.Everything), fresh.Do(kit.Everything))
		}
	}
}
