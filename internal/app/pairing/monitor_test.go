package pairing_test

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

const askAboutCheckout = `mutation { checkCheckout(input: {ip: "203.0.113.7"}) { allowed } }`

// checkProblem compares one of the status's problems with a part of its text. "" stands for no problem.
func checkProblem(g *kit.Instance, field, want string) {
	g.T.Helper()
	problem := g.Do(`{ status { ` + field + ` } }`).Get("status." + field)
	if problem.IsNull() != (want == "") || !strings.Contains(problem.String(), want) {
		g.T.Errorf("%s is %v, want %q", field, problem.Raw, want)
	}
}

func TestOrdersThatNoCheckoutAskedAboutRaiseAWarning(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	shop := g.As("CHECKOUT")
	ordersAfter := func(wait time.Duration, count int, via string) {
		g.Clock.Advance(wait)
		order := kit.Order("pat@example.com")
		order.CreatedVia = via
		g.Sync(kit.Orders(count, order))
	}
	ordersAfter(time.Hour, 3, "checkout")
	checkProblem(g, "checkoutProblem", "") // this shop has never asked

	shop.Do(askAboutCheckout)
	ordersAfter(3*time.Minute-time.Second, 3, "checkout")
	ordersAfter(time.Second, 3, "admin")
	ordersAfter(0, 2, "store-api")
	checkProblem(g, "checkoutProblem", "")
	ordersAfter(0, 1, "checkout")
	checkProblem(g, "checkoutProblem", "at least 3 orders")
	kit.Contains(t, kit.SignIn(g.Client).Page("/rules"), "Checkouts are not being checked")

	kit.Must(t, g.Monitor.Flush(t.Context()))
	replica := kit.StartOn(t, g.Shop, g.State, g.Clock)
	checkProblem(replica, "checkoutProblem", "at least 3 orders")
	shop.Do(askAboutCheckout)
	checkProblem(g, "checkoutProblem", "")

	ordersAfter(30*24*time.Hour-time.Second, 3, "checkout")
	checkProblem(g, "checkoutProblem", "at least 3 orders")
	g.Clock.Advance(time.Second)
	checkProblem(g, "checkoutProblem", "")
}

func TestAPairedShopIsExpectedToAskUntilItIsUnpaired(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	kit.Must(t, pair(g, mockshop.RESTKey))
	g.Clock.Advance(time.Hour)
	g.Sync(kit.Shoppers(3))
	checkProblem(g, "checkoutProblem", "no checkout has asked")
	g.Do(askAboutCheckout)
	g.Do(`mutation { unpair { pluginTold } }`)
	g.Clock.Advance(time.Hour)
	g.Sync(kit.Shoppers(3))
	checkProblem(g, "checkoutProblem", "")
}

func TestTheConsoleShowsAnInactivePluginAndARevokedKey(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	var inactive atomic.Bool
	kit.Must(t, pair(g, mockshop.RESTKey, func(shop http.Handler) http.Handler {
		return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if inactive.Load() && strings.Contains(r.URL.Path, "wc-goodfaith") {
				http.Error(w, `{"code": "rest_no_route"}`, http.StatusNotFound)
				return
			}
			shop.ServeHTTP(w, r)
		})
	}))
	admin := kit.SignIn(g.Client)
	for _, off := range []bool{false, true, false} {
		inactive.Store(off)
		admin.Submit("/wordpress/check")
		page := admin.Page("/wordpress")
		kit.Equal(t, strings.Contains(page, "but not working"), off)
		kit.Equal(t, strings.Contains(page, "not active in WordPress"), off)
	}

	kit.Contains(t, admin.Page("/keys"), "checks every checkout with this key", "reads scores with this key")
	keys := g.Do(`{ pairing { keyIds } }`).Get("pairing.keyIds").Strings()
	admin.Submit("/keys/" + keys[1] + "/revoke")
	kit.Contains(t, admin.Page("/wordpress"), "but not working", "key for scores has been revoked")
	checkProblem(g, "checkoutProblem", "")
	admin.Submit("/keys/" + keys[0] + "/revoke")
	checkProblem(g, "checkoutProblem", "checkout key has been revoked")
	admin.Submit("/freeze")
	checkProblem(g, "freezeProblem", "checkout key has been revoked")

	kit.Must(t, pair(g, mockshop.RESTKey))
	kit.Lacks(t, admin.Page("/wordpress"), "but not working", "has been revoked", "stops nobody")
}

func TestAFreezeSaysWhenNothingEnforcesIt(t *testing.T) {
	t.Parallel()
	g := kit.StartSmall(t, kit.SQLiteState, kit.Shoppers(1))
	admin := kit.SignIn(g.Client)
	checkProblem(g, "freezeProblem", "")
	admin.Submit("/freeze")
	kit.Contains(t, admin.Page("/rules"), "but it stops nobody", "is not paired")
	g.As("CHECKOUT").Do(askAboutCheckout)
	kit.Contains(t, admin.Page("/rules"), "Checkout is frozen until")
	g.Do(`mutation { updateSettings(input: {checkout: {enforce: false}}) { minimumOrders } }`)
	checkProblem(g, "freezeProblem", "Enforcement is switched off")
}
