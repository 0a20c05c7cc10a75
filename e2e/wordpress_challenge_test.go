package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
)

func TestWordPressChallengesTheClassicFormHoweverItIsSent(t *testing.T) {
	shop, _, _ := wpJudged(t, (*checkout.Attempt).AskForChallenge)
	bot, before := shop.shopper(t, "192.0.2.1"), shop.cardsTried()
	for address, more := range map[string]url.Values{
		shop.ClassicCheckoutURL:               {"woocommerce_checkout_place_order": {"1"}},
		shop.URL + "/wp-admin/admin-ajax.php": {"action": {"woocommerce_checkout"}},
		shop.URL + "/?wc-ajax=checkout%20":    {},
	} {
		form := bot.classicForm(wpEmail()).Encode() + "&" + more.Encode()
		sent := bot.send(http.MethodPost, address, "application/x-www-form-urlencoded", form)
		kit.Equal(t, address+": "+bot.verdict(sent, false), address+": challenged")
	}
	kit.Equal(t, shop.cardsTried(), before)

	// A theme may send the form without AJAX. Its shopper gets through with the second press.
	visitor := shop.visitor(t).from("192.0.2.2")
	visitor.classic(wpEmail())
	const send = `async ([billing, email]) => {
		jQuery('#billing_country').val(billing.country).trigger('change')
		for (const [field, value] of Object.entries({ ...billing, email })) jQuery('#billing_' + field).val(value)
		const form = jQuery('form.checkout').attr('action', location.href) // the shop's own checkout is the block
		form.append('<input name="woocommerce_checkout_place_order">')[0].submit()
	}`
	typed := []any{visitor.address, wpEmail()}
	visitor.run(send, typed)
	visitor.Await("form.checkout:has([name=goodfaith_solution])")
	visitor.run(send, typed)
	visitor.Await("body.woocommerce-order-received")
}

func TestWordPressLetsAChallengedShopperPayWithTurnstile(t *testing.T) {
	folder := filepath.Join(requireWordPress(t), "wp-content/plugins/simple-cloudflare-turnstile")
	if _, err := os.Stat(folder); err != nil {
		t.Skip("install Simple Cloudflare Turnstile in the shop")
	}
	shop, _, judge := wpJudged(t, (*checkout.Attempt).AskForChallenge)
	t.Cleanup(func() { shop.php(nil, "turnstile.php", "off") })
	shop.php(nil, "turnstile.php", "on")

	visitor := shop.visitor(t)
	for i, begin := range []func(string) wpPay{visitor.classic, visitor.block} {
		visitor.from(fmt.Sprint("192.0.2.", 1+i))
		pay := begin(wpEmail())
		visitor.Await(".cf-turnstile:has([name=cf-turnstile-response])")
		kit.Equal(t, fmt.Sprint(pay("approve"), " ", len(judge.take())), "paid 2")
	}
	withoutToken := shop.shopper(t, "192.0.2.3")
	withoutToken.classic(wpEmail())("approve")
	kit.Contains(t, withoutToken.last.Body, "Please verify that you are human.")
}

func TestWordPressMakesAnAccountOnlyForAShopperWhoMayPay(t *testing.T) {
	refused, challenged := wpEmail(), wpEmail()
	shop, _, judge := wpJudged(t, func(a *checkout.Attempt) {
		if a.Shopper.Email == refused {
			a.Refuse(checkout.CardTesting)
		}
		a.AskForChallenge()
	})
	outcome := func(pay wpPay, email string) string {
		verdict, hasAccount := pay("approve"), false
		shop.php(&hasAccount, "staff.php", "has-account", email)
		return fmt.Sprintf("%s, asked %d, account %t", verdict, len(judge.take()), hasAccount)
	}
	visitor := shop.visitor(t).from("192.0.2.1")
	visitor.setCookie("test_needs_account", "1")
	kit.Equal(t, outcome(visitor.block(refused), refused), "refused, asked 1, account false")
	kit.Equal(t, outcome(visitor.blockAgain(challenged), challenged), "paid, asked 2, account true")
}
