package checkout_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
	"github.com/goodfaith-dev/goodfaith/models"
)

func from(ip string, shopper checkout.Shopper) checkout.Shopper {
	shopper.IP, shopper.UserAgent, shopper.CanChallenge = ip, "Firefox", true
	return shopper
}

func addCheckoutRule(g *kit.Instance, condition, action string) {
	g.T.Helper()
	g.Do(`mutation($condition: String!) { createRule(input: {name: "Test", mode: LIVE, trigger: CHECKOUT,
		condition: $condition, actions: [{`+action+`}]}) { id } }`, "condition", condition)
}

func TestProtectionGoesOnWhileNothingCanBeWritten(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		g := startWithCoupon(t, kind)
		g.Gate.ChallengeNumbers = 10
		g.Do(`mutation { blockEmail(email: "blocked@example.com") { id } }`)
		addCheckoutRule(g, `customer.email == "ruled@example.com"`, `refuse: {}`)
		addCheckoutRule(g, `customer.email == "robot@example.com"`, `challenge: {}`)
		asks := func(ip, email string) checkout.Decision { return check(g, from(ip, typing(person(email, ip)))) }
		kit.Equal(t, asks("203.0.113.1", "ann@example.com").Allowed, true)

		restore := g.FailWrites()
		kit.Equal(t, asks("203.0.113.1", "ann@example.com").Allowed, true)
		kit.Equal(t, asks("203.0.113.2", "blocked@example.com").Refusal, checkout.Blocked)
		kit.Equal(t, asks("203.0.113.3", "ruled@example.com").Refusal, checkout.ByRule)
		for range 3 {
			_, err := g.Gate.Decline(t.Context(), from("203.0.113.4", checkout.Shopper{}))
			kit.Must(t, err)
		}
		kit.Equal(t, g.Flush(t.Context()) != nil, true)
		kit.Equal(t, g.CardTesting.Sync(t.Context()) != nil, true)
		kit.Equal(t, asks("203.0.113.4", "tester@example.com").Refusal, checkout.LockedOut)

		coupons := []bool{getsCoupon(g, "one@example.com", den), getsCoupon(g, "two@example.com", den)}
		kit.Equal(t, coupons, []bool{true, false})

		robot := from("203.0.113.5", typing(person("robot@example.com", "5 Bot Road")))
		robot.Solution = kit.Solve(t, *check(g, robot).Challenge)
		kit.Equal(t, []bool{check(g, robot).Allowed, check(g, robot).Allowed}, []bool{true, false})

		restore()
		kit.Must(t, g.Flush(t.Context()))
		kit.Equal(t, []bool{check(g, robot).Allowed, getsCoupon(g, "two@example.com", den)}, []bool{false, false})
		g.Do(`{ refusals { totalCount } lockouts { network } }`).
			Is(t, `{"refusals": {"totalCount": 5}, "lockouts": [{"network": "203.0.113.0/24"}]}`)
	})
}

func TestAFreezeAndALockoutHoldWhileNothingCanBeRead(t *testing.T) {
	t.Parallel()
	state := kit.NewState(t, kit.MySQLState)
	proxy := kit.NewProxy(t, state.DSN)
	state.DSN = proxy.DSN
	g := kit.StartOn(t, kit.SQLiteShop(t, models.StorageHPOS), state, clock.NewManual(kit.SampleTime))
	g.Do(`mutation { freezeCheckout(minutes: 1) { orders } }`)
	tester, shopper := from("203.0.113.4", checkout.Shopper{}), from("203.0.113.5", checkout.Shopper{})
	for range 3 {
		_, err := g.Gate.Decline(t.Context(), tester)
		kit.Must(t, err)
	}
	proxy.SetDown(true)
	defer proxy.SetDown(false)
	kit.Equal(t, check(g, shopper).Refusal, checkout.Frozen)
	g.Clock.Advance(time.Minute)
	kit.Equal(t, check(g, tester).Refusal, checkout.LockedOut)
	_, err := g.Gate.Check(t.Context(), shopper)
	kit.Equal(t, err != nil, true) // the shopper could be a blocked customer, so this is not an approval
}

func TestARepeatedAttemptKeepsItsHoldInARush(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	g.Sync()
	addCheckoutRule(g, `customer.email == "ann@example.com"`, `hold: {}`)
	order := person("ann@example.com", den)
	shopper := typing(order)
	shopper.Gateway = "cod"
	for range 1400 { // past both allowances of the log
		order.Meta = map[string]string{"_goodfaith_reference": check(g, shopper).Reference}
	}
	kit.Must(t, g.Flush(t.Context()))
	order.Status = models.StatusProcessing
	g.Sync(placing(order))
	g.Do(`{ holds { totalCount } }`).Is(t, `{"holds": {"totalCount": 1}}`)
}

func TestAReturningCustomersCheckoutReadsThreeTimesAndWritesNothing(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.MySQLState)
	order := with(person("ann@example.com", den), func(o *mockshop.Order) { o.Account, o.IP = 7, "203.0.113.1" })
	g.Sync(placing(order, order, order, order, order, person("bob@example.com", den)))
	addCheckoutRule(g, `customer.score < 5 || "x" in customer.tags || ip.ordersLastDay > 50`, `refuse: {}`)
	check(g, typing(order))
	defer g.FailWrites()()
	before := g.Store.Queries()
	kit.Equal(t, check(g, typing(order)).Allowed, true)
	kit.Equal(t, g.Store.Queries()-before, 3)
}

func TestCountsAndRefusalsOutlastACleanStop(t *testing.T) {
	t.Parallel()
	g := kit.Start(t, kit.SQLiteShop(t, models.StorageHPOS), kit.SQLiteState)
	tester := from("203.0.113.4", checkout.Shopper{})
	for range 3 {
		_, err := g.Gate.Decline(t.Context(), tester)
		kit.Must(t, err)
	}
	check(g, tester)
	kit.Must(t, g.Close())
	next := kit.StartOn(t, g.Shop, g.State, g.Clock)
	kit.Equal(t, check(next, tester).Refusal, checkout.LockedOut)
	next.Do(`{ refusals { totalCount } }`).Is(t, `{"refusals": {"totalCount": 2}}`)
}
