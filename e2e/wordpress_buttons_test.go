package e2e

import (
	"fmt"
	"net/url"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

// button pays as PayPal's button on a product does.
func (b *wpShopper) button(email string) wpPay {
	b.submit(b.shop.URL+"/?wc-ajax=add_to_cart", url.Values{"product_id": {fmt.Sprint(b.product)}})
	return func(outcome string) string {
		response := b.submit(b.shop.URL+"/?wc-ajax=goodfaith_test_button",
			url.Values{"email": {email}, "test_outcome": {outcome}})
		return b.verdict(response, strings.Contains(response.Body, `"result":"success"`))
	}
}

func TestWordPressGuardsPayPalsButtons(t *testing.T) {
	shop, blocked := openWordPress(t), wpEmail()
	shop.orders("place", blocked, "completed")
	g := shop.start()
	shop.connect(g)
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(blocked))

	before := shop.cardsTried()
	kit.Equal(t, shop.shopper(t, "192.0.2.1").button(blocked)("approve"), "refused")
	kit.Equal(t, shop.shopper(t, "192.0.2.2").button(wpEmail())("approve"), "paid")
	pay := shop.shopper(t, "192.0.2.3").button(wpEmail())
	kit.Equal(t, []string{pay("decline"), pay("decline"), pay("decline"), pay("approve")},
		strings.Fields("declined declined declined refused"))
	kit.Equal(t, shop.cardsTried()-before, 4)
}

func TestWordPressCountsAnAttemptOnceThatIsValidatedTwice(t *testing.T) {
	shop := openWordPress(t)
	g := shop.start()
	shop.connect(g)
	g.Do(`mutation { updateSettings(input: { cardTesting: { attempts: 2 } }) { cardTesting { attempts } } }`)
	shopper, email := shop.shopper(t, "192.0.2.1"), wpEmail()
	pay := shopper.classic(email)
	validate := func() string {
		form := url.Values{"billing_email": {email}, "payment_method": {shop.Gateway}}
		return shopper.submit(shop.URL+"/?wc-ajax=goodfaith_test_validate", form).Body
	}
	kit.Equal(t, []string{validate(), pay("decline"), validate(), pay("approve")},
		[]string{"[]", "declined", "[]", "refused"})
	kit.Equal(t, wpVerdict(t, validate(), false), "refused")
}

func TestWordPressTakesWooPaysServersForNoDevice(t *testing.T) {
	shop, _, _ := wpJudged(t, (*checkout.Attempt).AskForChallenge)
	fourShoppers := func(ip string, signed bool) (verdicts []string) {
		for _, outcome := range strings.Fields("decline decline decline approve") {
			shopper := shop.shopper(t, ip)
			shopper.header.Set("User-Agent", "WooPay")
			if signed {
				shopper.header.Set("Test-WooPay", "1")
			}
			verdicts = append(verdicts, shopper.storeAPI(wpEmail())(outcome))
		}
		return verdicts
	}
	kit.Equal(t, fourShoppers("192.0.2.1", true), strings.Fields("declined declined declined paid"))
	kit.Equal(t, fourShoppers("192.0.2.2", false), strings.Fields("declined declined declined refused"))
}
