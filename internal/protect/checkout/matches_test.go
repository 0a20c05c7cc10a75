package checkout_test

import (
	"fmt"
	"slices"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func street(line string) mockshop.Address {
	return mockshop.Address{Line1: line, City: "Springfield", Postcode: "62701", Country: "US"}
}

// person is an order with an address, and nothing else that could be shared.
func person(email, line string) mockshop.Order {
	order := kit.Order(email)
	order.Billing, order.Shipping = street(line), street(line)
	return order
}

// typing is the checkout that would make an order.
func typing(order mockshop.Order) checkout.Shopper {
	address := func(a mockshop.Address) *checkout.Address {
		return &checkout.Address{
			Name: order.FirstName + " " + order.LastName, Company: a.Company, Line1: a.Line1, Line2: a.Line2,
			City: a.City, Postcode: a.Postcode, Country: a.Country,
		}
	}
	shopper := checkout.Shopper{
		Email: order.Email, Phone: order.Phone, IP: order.IP, UserAgent: order.UserAgent, Gateway: "stripe",
		Billing: address(order.Billing), Shipping: address(order.Shipping), ShippingPhone: order.ShippingPhone,
		Basket: &checkout.Basket{Total: checkout.ParseAmount("100"), ShippingMethod: order.ShippingMethod},
	}
	if order.Account != 0 {
		shopper.SignedIn, shopper.AccountID = true, fmt.Sprint(order.Account)
	}
	if order.Coupon != "" {
		shopper.Basket.Coupons = []string{order.Coupon}
	}
	return shopper
}

func placing(orders ...mockshop.Order) func(*mockshop.Writer) {
	return func(w *mockshop.Writer) {
		for _, order := range orders {
			w.Place(order)
		}
	}
}

func with(order mockshop.Order, edit func(*mockshop.Order)) mockshop.Order {
	edit(&order)
	return order
}

func check(g *kit.Instance, shopper checkout.Shopper) checkout.Decision {
	g.T.Helper()
	decision, err := g.Gate.Check(g.T.Context(), shopper)
	kit.Must(g.T, err)
	return decision
}

func TestACheckoutMatchesWhomItsOrderIsLinkedTo(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), state)
		g.Do(`mutation { updateSettings(input: {links: {commonAbove: 3}}) { minimumOrders } }`)
		g.Sync(placing(
			with(person("ann@example.com", "12 North Street"), func(o *mockshop.Order) {
				o.Phone, o.Account, o.IP, o.UserAgent = "(217) 555-0134", 7, "203.0.113.5", "Firefox"
			}),
			person("a@example.com", "1 Tower Road"), person("b@example.com", "1 Tower Road"),
			person("c@example.com", "1 Tower Road"),
			with(person("unpaid@example.com", "9 Elm Road"), func(o *mockshop.Order) { o.Status = "failed" }),
		))
		var matched []string
		g.JudgeWith(func(a *checkout.Attempt) {
			links, err := a.Matches()
			kit.Must(t, err)
			matched = nil
			for _, link := range links {
				matched = append(matched, link.LinkedID)
			}
		})
		cases := []struct {
			name  string
			edit  func(*mockshop.Order)
			links bool
		}{
			{"address", func(o *mockshop.Order) { o.Shipping = street("12 N. ST") }, true},
			{"phone", func(o *mockshop.Order) { o.Phone = "+1 217 555 0134" }, true},
			{"account", func(o *mockshop.Order) { o.Account = 7 }, true},
			{"alias", func(o *mockshop.Order) { o.Email = "ann+2@example.com" }, true},
			{"device", func(o *mockshop.Order) { o.IP, o.UserAgent = "203.0.113.5", "Firefox" }, true},
			{"IP alone", func(o *mockshop.Order) { o.IP, o.UserAgent = "203.0.113.5", "Safari" }, false},
			{"common address", func(o *mockshop.Order) { o.Shipping = street("1 Tower Road") }, false},
			{"unpaid order's address", func(o *mockshop.Order) { o.Shipping = street("9 Elm Road") }, false},
		}
		for i, c := range cases {
			order := with(person(fmt.Sprintf("new%d@example.com", i), fmt.Sprintf("%d Own Lane", i+1)), c.edit)
			check(g, typing(order))
			g.Sync(placing(order))
			stored, err := g.Store.View(t.Context()).Links([]string{g.ID(order.Email)})
			kit.Must(t, err)
			var linked []string
			for _, link := range stored[g.ID(order.Email)] {
				linked = append(linked, link.LinkedID)
			}
			if !slices.Equal(matched, linked) || (len(matched) > 0) != c.links {
				t.Errorf("%s: matched %v, and was then linked to %v", c.name, matched, linked)
			}
		}
	})
}
