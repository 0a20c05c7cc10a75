package checkout_test

import (
	"strings"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func letThrough(g *kit.Instance, decision checkout.Decision) {
	g.T.Helper()
	kit.Equal(g.T, decision.Allowed && len(decision.RefusedCoupons) == 0, false)
	g.Do(`mutation($reference: String!) { letThrough(reference: $reference) { reference } }`,
		"reference", decision.Reference)
}

func TestARefusalIsKeptForAWhile(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, state kit.StateKind) {
		g := startWithBad(t, state)
		blockBad(g, `ADDRESS`)
		var decision checkout.Decision
		// The write lock is taken throughout the decision.
		kit.Must(t, g.Ledger.Update(t.Context(), func(*ledger.Change) error {
			decision = check(g, typing(person("good@example.com", den)))
			return nil
		}))
		const find = `query($quoted: String!) { refusal(reference: $quoted) { reason detail email recognised { email } } }`
		quoted := strings.ToLower(strings.ReplaceAll(decision.Reference, "-", " "))
		kit.Contains(t, g.Do(find, "quoted", quoted).String(), "BLOCKED", "The address is blocked", "good@", "bad@")
		for _, email := range []string{"good@example.com", "bad@example.com"} {
			timeline := g.Customer(email, `timeline(kinds: [CHECKOUT_REFUSED]) { nodes { summary } }`)
			kit.Contains(t, timeline.String(), decision.Reference+" was refused")
		}
		listed := g.Do(`{ refusals(filter: {search: "Good@example.com", reasons: [BLOCKED]}) { totalCount } }`)
		kit.Equal(t, listed.Get("refusals.totalCount").String(), "1")

		g.Clock.Advance(31 * 24 * time.Hour)
		kit.Must(t, g.Ledger.Expire(t.Context()))
		kit.Equal(t, g.Do(find, "quoted", quoted).String(), `{"refusal":null}`)
	})
}

func TestAShopperIsLetThroughABlock(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	tenant, bad := person("tenant@example.com", den), person("bad@example.com", den)
	for _, order := range []mockshop.Order{tenant, bad} {
		letThrough(g, check(g, typing(order)))
		kit.Equal(t, refusalOf(g, order), "")
		g.Sync(placing(order))
	}
	kit.Equal(t, refusalOf(g, person("other@example.com", den)), checkout.Blocked)
	kit.Lacks(t, g.Do(`{ orders { nodes { alerts { kind } } } }`).String(), "BLOCKED")

	g.Clock.Advance(24 * time.Hour)
	kit.Equal(t, refusalOf(g, tenant), "")
	kit.Equal(t, refusalOf(g, bad), checkout.Blocked)
}

func TestAPassThroughALockoutEndsWithDeclinesAndOpensNoBlock(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	blockBad(g, `ADDRESS`)
	order := with(person("typo@example.com", "5 New Road"), func(o *mockshop.Order) { o.IP = "203.0.113.9" })
	declineThrice := func() {
		for range 3 {
			_, err := g.Gate.Decline(t.Context(), typing(order))
			kit.Must(t, err)
		}
	}
	declineThrice()
	letThrough(g, check(g, typing(order)))
	kit.Equal(t, refusalOf(g, order), "")
	kit.Equal(t, refusalOf(g, with(order, func(o *mockshop.Order) { o.Email = "x@example.com" })), checkout.LockedOut)
	kit.Equal(t, refusalOf(g, with(order, func(o *mockshop.Order) { o.Shipping = street(den) })), checkout.Blocked)
	declineThrice()
	kit.Equal(t, refusalOf(g, order), checkout.LockedOut)
}

func TestAShopperIsGivenARefusedCoupon(t *testing.T) {
	t.Parallel()
	g := startWithCoupon(t, kit.SQLiteState)
	g.Sync(placing(withCoupon("ann@example.com", den, "processing")))
	letThrough(g, check(g, typing(withCoupon("mate@example.com", den, ""))))
	kit.Equal(t, getsCoupon(g, "mate@example.com", den), true)
	kit.Equal(t, getsCoupon(g, "third@example.com", den), false)
}

func TestARulesRefusalNamesTheRuleAndYieldsToAPass(t *testing.T) {
	t.Parallel()
	g := startWithBad(t, kit.SQLiteState)
	g.Do(`mutation { createRule(input: {name: "Large", trigger: CHECKOUT, condition: "order.total > 50", mode: LIVE,
		actions: [{refuse: {reason: "Over the limit"}}]}) { id } }`)
	order := person("new@example.com", "5 New Road")
	letThrough(g, check(g, typing(order)))
	kit.Contains(t, g.Do(`{ refusals { nodes { detail rule { name } } } }`).String(),
		"Over the limit", `"name":"Large"`)
	kit.Equal(t, refusalOf(g, order), "")
	kit.Equal(t, refusalOf(g, person("other@example.com", "6 New Road")), checkout.ByRule)
}
