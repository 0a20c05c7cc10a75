package checkout_test

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func startWithCoupon(t *testing.T, state kit.StateKind) *kit.Instance {
	t.Helper()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), state)
	g.Sync()
	g.Do(`mutation { updateSettings(input: {coupons: {oncePerPerson: [" Welcome10"]}}) { minimumOrders } }`)
	return g
}

func withCoupon(email, line, status string) mockshop.Order {
	order := person(email, line)
	order.Coupon, order.DiscountCents, order.Status = "welcome10", 10_00, status
	return order
}

func getsCoupon(g *kit.Instance, email, line string) bool {
	g.T.Helper()
	decision := check(g, typing(withCoupon(email, line, "")))
	kit.Equal(g.T, decision.Allowed, true)
	return len(decision.RefusedCoupons) == 0
}

func TestACouponIsRefusedToWhoeverHasUsedIt(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	g.Sync(placing(withCoupon("ann@example.com", den, "processing"),
		withCoupon("failed@example.com", "2 Far Road", "failed"),
		withCoupon("off@example.com", "3 Far Road", "cancelled")))

	second := typing(person("second@example.com", "12 elm st"))
	second.Basket.Coupons = []string{"WELCOME10", "other"}
	kit.Equal(t, check(g, second).RefusedCoupons, []string{"WELCOME10"})
	kit.Equal(t, getsCoupon(g, "ann@example.com", "9 New Road"), false)
	kit.Equal(t, getsCoupon(g, "ann+2@example.com", "9 New Road"), false)
	kit.Equal(t, getsCoupon(g, "stranger@example.com", "9 New Road"), true)
	kit.Equal(t, getsCoupon(g, "failed@example.com", "2 Far Road"), true)
	kit.Equal(t, getsCoupon(g, "other@example.com", "3 Far Road"), true)
}

func TestOfCheckoutsAtOnceOnlyOneGetsTheCoupon(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := startWithCoupon(t, state)
		var got atomic.Int32
		var shoppers sync.WaitGroup
		for i := range 5 {
			shoppers.Go(func() {
				decision, err := g.Gate.Check(t.Context(),
					typing(withCoupon(fmt.Sprintf("n%d@example.com", i), den, "")))
				if err == nil && len(decision.RefusedCoupons) == 0 {
					got.Add(1)
				}
			})
		}
		shoppers.Wait()
		kit.Equal(t, got.Load(), 1)
	})
}

func TestACheckoutHoldsItsCouponOnlyWhileItMayBePaid(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	later := func(status, line string) func() {
		return func() {
			g.Clock.Advance(time.Minute)
			g.Sync(placing(withCoupon("first"+status+"@example.com", line, status)))
		}
	}
	for _, c := range []struct {
		outcome, line string
		happen        func()
		frees         bool
	}{
		{"unread", "1 A Road", func() { g.Clock.Advance(time.Minute) }, false},
		{"pending", "2 A Road", later("pending", "2 A Road"), false},
		{"failed", "3 A Road", later("failed", "3 A Road"), true},
		{"cancelled", "4 A Road", later("cancelled", "4 A Road"), true},
		{"noorder", "5 A Road", func() { g.Clock.Advance(time.Minute); g.Sync() }, true},
		{"declined", "6 A Road", func() {
			_, err := g.Gate.Decline(t.Context(), typing(withCoupon("firstdeclined@example.com", "6 A Road", "")))
			kit.Must(t, err)
		}, true},
	} {
		first := "first" + c.outcome + "@example.com"
		kit.Equal(t, getsCoupon(g, first, c.line), true)
		c.happen()
		if got := getsCoupon(g, "second"+c.outcome+"@example.com", c.line); got != c.frees {
			t.Errorf("%s: the next email got the coupon: %v", c.outcome, got)
		}
	}
}

func TestOnePerCustomerCouponsAreSuggestedWithTheirCost(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.EmptyShop(t, models.StorageHPOS), kit.SQLiteState)
	g.Sync(func(w *mockshop.Writer) {
		w.Exec("DELETE FROM {}posts WHERE post_type = 'shop_coupon'")
		w.AddCoupon("WELCOME10", 1)
		w.AddCoupon("always", 0)
	}, placing(
		withCoupon("a@example.com", den, ""), withCoupon("b@example.com", den, ""),
		withCoupon("c@example.com", den, ""),
		withCoupon("d@example.com", den, "failed"), withCoupon("e@example.com", "2 Far Road", ""),
	))
	kit.Equal(t, g.Do(`{ couponReuse { code uses reuses cost } }`).Get("couponReuse").String(),
		`[{"code":"welcome10","cost":"20.00","reuses":2,"uses":4}]`)
	kit.Contains(t, g.Do(`{ suggestedSettings { changes { field after reason } } }`).String(),
		"coupons.oncePerPerson", "2 of 4 uses were reuses, which cost 20.00 USD")
}

func keepsCoupon(g *kit.Instance, order mockshop.Order, cartID, orderID string) bool {
	g.T.Helper()
	shopper := typing(order)
	shopper.CartID, shopper.OrderID = cartID, orderID
	return len(check(g, shopper).RefusedCoupons) == 0
}

func onAPhone(order mockshop.Order) mockshop.Order {
	order.IP, order.UserAgent = "203.0.113.9", "Mozilla/5.0 (iPhone) Safari"
	return order
}

func TestOneEmailGetsACouponInOneOfTwoCarts(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	for i, c := range []struct {
		carts, orders [2]string
		isRetry       bool
	}{
		{},
		{carts: [2]string{"a", "b"}},
		{orders: [2]string{"901", "902"}},
		{orders: [2]string{"903", ""}},
		{carts: [2]string{"c", "c"}, isRetry: true},
		{orders: [2]string{"904", "904"}, isRetry: true},
		{orders: [2]string{"", "905"}, isRetry: true},
	} {
		order := withCoupon(fmt.Sprintf("n%d@example.com", i), fmt.Sprint(i+1, " A Road"), "")
		kit.Equal(t, keepsCoupon(g, order, c.carts[0], c.orders[0]), true)
		if got := keepsCoupon(g, order, c.carts[1], c.orders[1]); got != c.isRetry {
			t.Errorf("%+v: the second try got the coupon: %v", c, got)
		}
	}
}

func TestAShopperWhoLeftAnOrderUnpaidMayStartAgain(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	order := withCoupon("ann@example.com", den, "pending")
	kit.Equal(t, keepsCoupon(g, order, "", ""), true)
	g.Clock.Advance(14 * time.Second)
	g.Sync(placing(order))
	kit.Equal(t, keepsCoupon(g, order, "", ""), false) // the gateway may still be taking the payment
	g.Clock.Advance(2 * time.Second)
	g.Sync()
	kit.Equal(t, keepsCoupon(g, order, "", ""), true)
}

func TestAShopperWhoCorrectsTheirEmailKeepsTheCoupon(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	kit.Equal(t, keepsCoupon(g, withCoupon("bob@exmaple.com", "2 Far Road", ""), "cart", ""), true)
	kit.Equal(t, keepsCoupon(g, withCoupon("bob@example.com", "2 Far Road", ""), "cart", ""), true)

	typo := onAPhone(withCoupon("ann@exmaple.com", den, "pending"))
	kit.Equal(t, keepsCoupon(g, typo, "", ""), true)
	g.Clock.Advance(time.Minute)
	g.Sync(placing(typo))
	kit.Equal(t, getsCoupon(g, "mate@example.com", den), false)
	kit.Equal(t, keepsCoupon(g, onAPhone(withCoupon("ann@example.com", den, "")), "", ""), true)
}

func TestStrangersOnOneNetworkEachGetTheCoupon(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	g.Sync(placing(onAPhone(withCoupon("ann@example.com", den, "processing"))))
	kit.Equal(t, keepsCoupon(g, onAPhone(withCoupon("bob@example.com", "2 Far Road", "")), "", ""), true)
	kit.Equal(t, keepsCoupon(g, onAPhone(withCoupon("cy@example.com", "3 Far Road", "")), "", ""), true)
	g.Do(`mutation { updateSettings(input: {links: {weakMatchesLink: true}}) { minimumOrders } }`)
	kit.Equal(t, keepsCoupon(g, onAPhone(withCoupon("di@example.com", "4 Far Road", "")), "", ""), false)
}

func TestARefusedCouponDoesNotCostTheBasketItsOtherCoupon(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	g.Do(`mutation { updateSettings(input: {coupons: {oncePerPerson: ["welcome10", "spring"]}}) { minimumOrders } }`)
	kit.Equal(t, getsCoupon(g, "mate@example.com", den), true)
	shopper := typing(person("ann@example.com", den))
	shopper.Basket.Coupons = []string{"spring", "welcome10"}
	kit.Equal(t, check(g, shopper).RefusedCoupons, []string{"welcome10"})
	shopper.Basket.Coupons = []string{"spring"}
	kit.Equal(t, len(check(g, shopper).RefusedCoupons), 0)
}

func TestACouponRefusalNamesTheOrderAndTheDetail(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	used := g.Place(withCoupon("ann@example.com", den, "processing"))
	kit.Equal(t, getsCoupon(g, "ann@example.com", "9 New Road"), false)
	kit.Equal(t, getsCoupon(g, "mate@example.com", den), false)
	kit.Equal(t, getsCoupon(g, "bob@example.com", "2 Far Road"), true)
	kit.Equal(t, getsCoupon(g, "cy@example.com", "2 Far Road"), false)
	found := g.Do(`{ refusals { nodes { couponMatches { code kinds order { id } } } } }`)
	found.Get("refusals.nodes.couponMatches").Is(t, fmt.Sprintf(`[
		[{"code": "welcome10", "kinds": ["SHIPPING_ADDRESS", "BILLING_ADDRESS"], "order": null}],
		[{"code": "welcome10", "kinds": ["SHIPPING_ADDRESS", "BILLING_ADDRESS"], "order": {"id": "%d"}}],
		[{"code": "welcome10", "kinds": ["EMAIL_ALIAS"], "order": {"id": "%[1]d"}}]]`, used.ID))
	kit.Contains(t, kit.SignIn(g.Client).Page("/refusals"), fmt.Sprintf(`href="/orders/%d"`, used.ID),
		"in an earlier checkout", "with the same address.", "with the same email.")
}
