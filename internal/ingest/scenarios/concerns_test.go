package scenarios_test

import (
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func TestACustomerWithNoScoreCanHaveConcerns(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		withCoupon := func(email string) mockshop.Order {
			order := kit.LivingAt(email, "1 Elm St")
			order.Coupon = "welcome10"
			return order
		}
		g := kit.StartSmall(t, kind, func(w *mockshop.Writer) {
			onDays(w, withCoupon(sam), 9)
			lost := w.Place(kit.Order("lost@example.com"))
			w.OpenDispute(lost)
			w.CloseDispute(lost, false)
			w.OpenDispute(w.Place(kit.Order("open@example.com")))
			for _, order := range onDays(w, kit.Order("back@example.com"), 8, 7) {
				w.Return(order, "")
			}
			w.Return(w.Place(kit.Order("once@example.com")), "")
		})
		rule := g.AddRule("ORDER_ACCEPTED",
			`"COUPON_REUSED" in customer.concerns`, `actions: [{tag: {tags: ["again"]}}]`)
		g.Do(`mutation { blockEmail(email: "sam@example.com") { id } }`)
		g.Clock.Advance(time.Minute)
		g.Place(withCoupon(pat))

		g.Customer(pat, `score scored tags concerns { code reason linkedCustomers { email } }`).Is(t, `{"score": 50, "scored": false, "tags": ["again"],
			"concerns": [
				{"code": "LINKED_BLOCKED", "reason": "Linked to 1 blocked account: sam@example.com", "linkedCustomers": [{"email": "sam@example.com"}]},
				{"code": "COUPON_REUSED", "reason": "Used the coupon \"welcome10\" that a linked account had used already: sam@example.com",
					"linkedCustomers": [{"email": "sam@example.com"}]}]}`)
		for email, codes := range map[string]string{
			"lost": `["DISPUTE_LOST"]`, "open": `["DISPUTE_OPEN"]`, "back": `["ALL_RETURNED"]`, "once": `[]`,
			"sam": `[]`,
		} {
			g.Customer(email+"@example.com", `concerns { code }`).Get("concerns.code").Is(t, codes)
		}
		found := g.Do(`{ all: customers(filter: {concerned: true}) { totalCount } overview { needsAttention { id } }
			some: customers(filter: {concerns: ["DISPUTE_LOST", "ALL_RETURNED"]}) { totalCount } }`)
		kit.Equal(t, []int{found.Get("all.totalCount").Int(), found.Get("some.totalCount").Int(),
			len(found.Get("overview.needsAttention").List())}, []int{4, 2, 4})
		g.Fail(`{ customers(filter: {concerns: ["LOST"]}) { totalCount } }`).
			Is(t, "INVALID_INPUT", "filter.concerns", "DISPUTE_LOST")

		replayed := g.Do(`{ backtestRule(input: {name: "x", trigger: ORDER_ACCEPTED, condition: "'COUPON_REUSED' in customer.concerns",
			actions: [{hold: {}}]}) { matches } }`)
		kit.Equal(t, replayed.Get("backtestRule.matches").Int(), len(g.RuleLog(rule, "outcome").List()))

		g.Do(`mutation($a: ID!, $b: ID!) { dismissLink(id: $a, linkedId: $b) { id } }`, "a", g.ID(pat), "b", g.ID(sam))
		g.Customer(pat, `concerns { code }`).Get("concerns").Is(t, `[]`)
	})
}
