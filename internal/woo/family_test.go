package woo_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

var (
	lamp  = mockshop.Line{Product: 1, Name: "Lamp", Quantity: 1, Cents: 100_00}
	scarf = mockshop.Line{Product: 2, Name: "Scarf", Quantity: 1, Cents: 80_00}
)

func basket(lines ...mockshop.Line) mockshop.Order { return mockshop.Order{Lines: lines} }

func childOf(parent *mockshop.Order, via string, lines ...mockshop.Line) mockshop.Order {
	return mockshop.Order{Parent: parent.ID, CreatedVia: via, Status: parent.Status, Lines: lines}
}

// split places a basket of 180, with a child for each of its two lines.
func split(w *mockshop.Writer, via, status string) (parent, first, second *mockshop.Order) {
	parent = place(w, mockshop.Order{Status: status, Lines: []mockshop.Line{lamp, scarf}})
	return parent, place(w, childOf(parent, via, lamp)), place(w, childOf(parent, via, scarf))
}

// purchases tells of each order that is no part of another, oldest first.
func purchases(orders []*models.Order) (told []string) {
	for _, order := range orders {
		if order.PartOf != 0 {
			continue
		}
		text := fmt.Sprintf("%s in %d lines and %d parts", order.Total, len(order.Lines), len(order.Parts))
		for _, refund := range order.Refunds {
			text += fmt.Sprintf(", %s back", refund.Amount)
			if refund.Unsent {
				text += " unsent"
			}
		}
		told = append(told, text)
	}
	return told
}

var families = map[string]struct {
	write func(w *mockshop.Writer)
	want  []string
}{
	"vendors' parts, with a refund copied to the parent": {func(w *mockshop.Writer) {
		parent, first, _ := split(w, "dokan", "completed")
		w.Return(first, "")
		w.Return(parent, "", parent.Lines[0])
	}, []string{"180 in 2 lines and 2 parts, 100 back"}},
	"parts that no plugin names, with a refund on one": {func(w *mockshop.Writer) {
		_, _, second := split(w, "checkout", "completed")
		w.Return(second, "")
	}, []string{"180 in 2 lines and 2 parts, 80 back"}},
	"a refund of the parent that is shared out": {func(w *mockshop.Writer) {
		parent, first, second := split(w, "dokan", "completed")
		w.Return(parent, "")
		w.Return(first, "")
		w.Return(second, "")
	}, []string{"180 in 2 lines and 2 parts, 180 back"}},
	"one vendor sends, and the other is out of stock": {func(w *mockshop.Writer) {
		_, first, second := split(w, "dokan", "processing")
		w.SetStatus(first.ID, "completed", "")
		w.Return(second, "")
	}, []string{"180 in 2 lines and 2 parts, 80 back unsent"}},
	"an email that is corrected on the parent alone": {func(w *mockshop.Writer) {
		parent, _, _ := split(w, "dokan", "completed")
		w.SetEmail(parent.ID, "sam@example.com")
	}, []string{"180 in 2 lines and 2 parts"}},
	"a part in the trash": {func(w *mockshop.Writer) {
		_, first, _ := split(w, "dokan", "completed")
		w.SetStatus(first.ID, "trash", "")
	}, []string{"180 in 2 lines and 1 parts"}},
	"an upsell": {func(w *mockshop.Writer) {
		w.Return(place(w, childOf(place(w, basket(lamp)), "checkout", scarf)), "")
	}, []string{"180 in 2 lines and 1 parts, 80 back"}},
	"an upsell that names its parent in meta": {func(w *mockshop.Writer) {
		upsell := basket(lamp)
		upsell.Meta = meta{"_wfocu_primary_order": fmt.Sprint(place(w, basket(lamp)).ID)}
		place(w, upsell)
	}, []string{"200 in 2 lines and 1 parts"}},
	"an upsell that was not paid": {func(w *mockshop.Writer) {
		upsell := childOf(place(w, basket(lamp)), "checkout", scarf)
		upsell.Status = "failed"
		place(w, upsell)
	}, []string{"100 in 1 lines and 1 parts"}},
	"a deposit and its balance": {func(w *mockshop.Writer) {
		deposit := place(w, basket(lamp))
		w.Now = w.Now.Add(9 * day)
		place(w, childOf(deposit, "wc_deposits", lamp))
	}, []string{"200 in 1 lines and 1 parts"}},
	"a renewal is a purchase of its own": {func(w *mockshop.Writer) {
		place(w, childOf(place(w, basket(lamp)), "subscription", lamp))
	}, []string{"100 in 1 lines and 0 parts", "100 in 1 lines and 0 parts"}},
	"and so is somebody else's order": {func(w *mockshop.Writer) {
		other := childOf(place(w, basket(lamp)), "checkout", scarf)
		other.Email = "sam@example.com"
		place(w, other)
	}, []string{"100 in 1 lines and 0 parts", "80 in 1 lines and 0 parts"}},
	"orders that name each other stay apart": {func(w *mockshop.Writer) {
		first := place(w, basket(lamp))
		second := place(w, childOf(first, "checkout", scarf))
		w.SetMeta(first.ID, "_wfocu_primary_order", fmt.Sprint(second.ID))
	}, []string{"100 in 1 lines and 0 parts", "80 in 1 lines and 0 parts"}},
}

func TestAFamilyIsOnePurchase(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		seen := map[int64]bool{}
		for name, family := range families {
			s.write(family.write)
			for id := range s.read() {
				if !seen[id] { // any one member brings the others
					same(t, name, purchases(s.byID(id)), family.want)
				}
				seen[id] = true
			}
		}
	})
}

func TestAPartBelongsToItsParentsCustomer(t *testing.T) {
	onBothStorages(t, func(t *testing.T, s shop) {
		var parent, part *mockshop.Order
		s.write(func(w *mockshop.Writer) {
			parent, part, _ = split(w, "dokan", "completed")
			w.SetEmail(parent.ID, "sam@example.com")
		})
		same(t, "its customer", s.read()[part.ID].CustomerID, hasher.CustomerID("sam@example.com"))
		s.write(func(w *mockshop.Writer) { w.Anonymize(parent.ID) })
		read := s.read()[part.ID]
		same(t, "once the parent is erased", []any{read.PartOf, read.Email, read.Name}, []any{parent.ID, "", ""})
	})
}

func TestAFamilyAcrossPages(t *testing.T) {
	s := newShop(t, testkit.SQLiteShop(t, models.StorageHPOS))
	var parent, balance *mockshop.Order
	s.write(func(w *mockshop.Writer) {
		parent = place(w, basket(lamp))
		testkit.PlaceMany(w, woo.BatchSize, mockshop.Order{Status: "pending"})
		w.Now = w.Now.Add(time.Hour)
		balance = place(w, childOf(parent, "checkout", scarf))
	})
	orders := s.read()
	same(t, "the total", orders[parent.ID].Total.String(), "180")
	same(t, "the part's parent", orders[balance.ID].PartOf, parent.ID)
}
