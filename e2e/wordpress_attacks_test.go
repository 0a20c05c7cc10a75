package e2e

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
)

// wpWay leads somebody to the point of paying, with nothing left of whoever came before but the browser.
type wpWay func(buying wpBuying, ip, email string) wpPay

// wpEachWay runs a test through the Store API and through the block checkout in Chromium, each on a new Goodfaith.
func wpEachWay(t *testing.T, test func(*testing.T, *wpShop, *kit.Instance, wpWay)) {
	t.Helper()
	requireWordPress(t) // Go reports a test as passed if only its subtests skip.
	begin := func(t *testing.T) (*wpShop, *kit.Instance) {
		t.Helper()
		shop := openWordPress(t)
		g := shop.start()
		shop.connect(g)
		return shop, g
	}
	t.Run("Store API", func(t *testing.T) {
		shop, g := begin(t)
		test(t, shop, g, func(buying wpBuying, ip, email string) wpPay {
			shopper := shop.shopper(t, ip)
			shopper.wpBuying = buying
			return shopper.storeAPI(email)
		})
	})
	t.Run("block checkout", func(t *testing.T) {
		shop, g := begin(t)
		visitor := shop.visitor(t)
		test(t, shop, g, func(buying wpBuying, ip, email string) wpPay {
			hasForm := `async () => String(!!document.querySelector('.wc-block-checkout__form'))`
			onThePage := visitor.run(hasForm, nil) == "true"
			sameCart := buying.product == visitor.product && buying.coupon == "" && visitor.coupon == ""
			visitor.wpBuying = buying
			if onThePage && sameCart {
				return visitor.from(ip).blockAgain(email)
			}
			return visitor.from(ip).block(email)
		})
	})
}

// wpStranger has an address and a phone that nobody else has.
func wpStranger(product int) wpBuying {
	address := maps.Clone(wpAddress)
	var number uint32
	_, _ = fmt.Sscanf(secret.RandomHex(3), "%x", &number)
	address["address_1"], address["phone"] = fmt.Sprint(number, " Oak St"), fmt.Sprintf("5122%06d", number%1_000_000)
	return wpBuying{product: product, address: address}
}

func TestWordPressStopsCardTesting(t *testing.T) {
	wpEachWay(t, func(t *testing.T, shop *wpShop, g *kit.Instance, as wpWay) {
		t.Helper()
		sticker, before := shop.make("product", "1").ID, shop.cardsTried()
		customers := g.Do(`{ status { customers } }`).Get("status.customers").Int()
		verdicts := map[string]int{}
		attempts := 100
		if strings.HasSuffix(t.Name(), "block_checkout") {
			attempts = 25 // a browser takes seconds for each
		}
		for i := range attempts {
			outcome := map[bool]string{true: "approve", false: "decline"}[i == 3]
			verdicts[as(wpStranger(sticker), fmt.Sprint("203.0.113.", 1+i), wpEmail())(outcome)]++
		}
		t.Logf("the attack's attempts were %v", verdicts)
		reached := shop.cardsTried() - before
		kit.Equal(t, verdicts, map[string]int{"paid": 1, "declined": reached - 1, "refused": attempts - reached})
		kit.Equal(t, reached <= 20, true)

		newcomer := wpEmail()
		kit.Equal(t, as(wpStranger(shop.ProductID), "198.51.100.1", newcomer)("approve"), "paid")
		wpCatchUp(g)
		g.Do(`{ attacks { nodes { scope } } shopAttack { marks payments { total } } }`).Is(t,
			`{"attacks": {"nodes": [{"scope": "SHOP"}]},
			"shopAttack": {"marks": ["BASKET"], "payments": [{"total": "1.00"}]}}`)
		kit.Equal(t, g.Do(`{ status { customers } }`).Get("status.customers").Int(), customers+2)

		id := g.Do(`{ shopAttack { payments { id } } }`).Get("shopAttack.payments.id").Strings()[0]
		paid := shop.orders("show", id)[0]
		manager := shop.user("shop_manager")
		kit.Contains(t, manager.freshPage(paid.EditURL), "has detected a card-testing attack")
		kit.Contains(t, manager.box(paid), "Paid during an attack")
		kit.Contains(t, manager.get(shop.OrdersURL+"&s="+id).Body, ">Paid during an attack<")
	})
}

func TestWordPressStopsABlockedPersonUnderANewEmail(t *testing.T) {
	wpEachWay(t, func(t *testing.T, shop *wpShop, g *kit.Instance, as wpWay) {
		t.Helper()
		person, email := wpStranger(shop.ProductID), wpEmail()
		kit.Equal(t, as(person, "198.51.100.1", email)("approve"), "paid")
		wpCatchUp(g)
		g.Do(`mutation($id: ID!) { blockCustomer(id: $id, also: [ADDRESS, PHONE]) { id } }`, "id", g.ID(email))

		before := shop.cardsTried()
		kit.Equal(t, as(person, "198.51.100.2", wpEmail())("approve"), "refused")
		kit.Equal(t, shop.cardsTried(), before)
		kit.Equal(t, as(wpStranger(shop.ProductID), "198.51.100.3", wpEmail())("approve"), "paid")
	})
}

func TestWordPressGivesACouponOnceToFiveEmailsAtOneAddress(t *testing.T) {
	wpEachWay(t, func(t *testing.T, shop *wpShop, g *kit.Instance, as wpWay) {
		t.Helper()
		person := wpStranger(shop.ProductID)
		person.coupon = shop.make("coupon", "10").Name
		g.Do(`mutation($code: String!) {
			updateSettings(input: { coupons: { oncePerPerson: [$code] } }) { minimumOrders } }`, "code", person.coupon)

		var totals []string
		for i := range 5 {
			email := wpEmail()
			person.address["phone"] = wpStranger(0).address["phone"]
			pay := as(person, fmt.Sprint("198.51.100.", 1+i), email)
			if i > 0 {
				kit.Equal(t, pay("approve"), "coupon refused")
			}
			kit.Equal(t, pay("approve"), "paid")
			wpCatchUp(g)
			placed := g.Customer(email, "orders { nodes { total } }")
			totals = append(totals, placed.Get("orders.nodes.total").Strings()...)
		}
		kit.Equal(t, totals, strings.Fields("18.00 20.00 20.00 20.00 20.00"))
	})
}
