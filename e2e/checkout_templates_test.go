package e2e

import (
	"fmt"
	"maps"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/woo/mockshop"
)

func init() { maps.Copy(templateStories, checkoutStories) }

// checksOutAndPays leaves an order even where it was refused, so that the log has a customer to name.
func checksOutAndPays(g *kit.Instance, wanted ...mockshop.Order) {
	for _, order := range wanted {
		g.Clock.Advance(time.Minute)
		decisionOn(g, order, "canChallenge", true)
		kit.Must(g.T, g.Checkouts.Flush(g.T.Context()))
		order.Status = "processing"
		g.Place(order)
	}
}

func withWelcome(order mockshop.Order) mockshop.Order {
	order.Coupon = "welcome"
	return order
}

var checkoutStories = map[string]func(*kit.Instance){
	"refuse-blocked-under-new-email": func(g *kit.Instance) {
		g.Sync(kit.Orders(1, kit.LivingAt("crook@example.com", "1 Elm St")), kit.Orders(1, kit.LivingAt(sam, "1 Elm St")))
		g.Do(`mutation { blockEmail(email: "crook@example.com") { id } }`)
		checksOutAndPays(g, kit.LivingAt(pat, "1 Elm Street"), kit.LivingAt(sam, "1 Elm St"))
	},
	"hold-coupon-reuse": func(g *kit.Instance) {
		g.Sync(kit.Orders(1, withWelcome(kit.LivingAt("first@example.com", "1 Elm St"))))
		checksOutAndPays(g, withWelcome(kit.LivingAt(pat, "1 Elm St")), withWelcome(kit.LivingAt(sam, "2 Elm St")))
	},
	"refuse-many-emails": func(g *kit.Instance) {
		for _, email := range []string{"first@example.com", sam, pat} {
			checksOutAndPays(g, withWelcome(kit.LivingAt(email, "1 Elm St")))
		}
	},
	"refuse-after-declines": func(g *kit.Instance) {
		for i := range 9 {
			order := kit.LivingAt(fmt.Sprintf("tester%d@example.com", i), fmt.Sprint(1+i%2, " Elm St"))
			g.Do(`mutation($input: CheckoutInput!) { recordDecline(input: $input) { allowed } }`, "input",
				formOf(order))
		}
		g.Clock.Advance(50 * time.Minute) // the watch over the whole shop has calmed down
		checksOutAndPays(g, kit.LivingAt(pat, "1 Elm St"), kit.LivingAt(sam, "2 Elm St"))
	},
	"challenge-small-first-orders": func(g *kit.Instance) {
		checksOutAndPays(g, costing(pat, 1_00), costing(sam, 20_00), costing(sam, 1_00))
	},
	"withhold-cod": func(g *kit.Instance) {
		refused := kit.OrderIn("refused", pat)
		refused.Gateway, refused.Dates = "cod", &mockshop.Dates{}
		g.Sync(kit.Orders(1, refused), kit.Orders(1, kit.Order(sam)))
		checksOutAndPays(g, kit.Order(pat), kit.Order(sam))
	},
	"hold-disposable-email": func(g *kit.Instance) {
		g.Do(`mutation { setList(name: "disposable", entries: ["example.com"]) { size } }`)
		for email, street := range map[string]string{pat: "2 Oak St", sam: "1 Elm Street",
			"a@example.org": "2 Oak St"} {
			order := kit.LivingAt(email, "1 Elm St")
			order.Shipping, order.Lines[0].Cents = kit.LivingAt(email, street).Billing, 150_00
			checksOutAndPays(g, order)
		}
	},
	"hold-failed-card-checks": func(g *kit.Instance) {
		for email, result := range map[string]string{pat: "failed", sam: "authenticated"} {
			order := kit.LivingAt(email, "1 Elm St")
			order.Gateway, order.Meta = "woocommerce_payments", map[string]string{
				"_wcpay_payment_method_details": `{"card": {"checks": {"cvc_check": "fail"}, "three_d_secure": {"result": "` + result + `"}}}`,
			}
			checksOutAndPays(g, order)
		}
	},
}
