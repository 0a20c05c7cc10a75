package e2e

import (
	"encoding/json"
	"fmt"
	"maps"
	"testing"

	"github.com/chromedp/chromedp"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// wpVisitor is a shopper in Chromium.
type wpVisitor struct {
	*kit.Browser
	t    *testing.T
	shop *wpShop
	wpBuying
}

func (s *wpShop) visitor(t *testing.T) *wpVisitor {
	t.Helper()
	// Chromium reports each refusal and decline as a resource that failed to load.
	v := &wpVisitor{kit.NewBrowser(t, "Failed to load resource"), t, s, s.buying()}
	v.Open(s.URL + "/?wc-api=goodfaith_test_cards")
	return v
}

// run calls an async function in the page.
func (v *wpVisitor) run(function string, argument any) string {
	v.t.Helper()
	text, err := json.Marshal(argument)
	kit.Must(v.t, err)
	call := fmt.Sprintf("(%s)(%s).then(result => result ?? '', failure => 'failed: ' + JSON.stringify(failure))",
		function, text)
	return kit.Ask(v.Browser, chromedp.Evaluate[string](call, chromedp.EvalAwaitPromise))
}

func (v *wpVisitor) setCookie(name, value string) {
	v.run(`async cookie => { document.cookie = cookie + '; path=/' }`, name+"="+value)
}

// from gives the browser another IP address.
func (v *wpVisitor) from(ip string) *wpVisitor {
	v.setCookie("test_ip", ip)
	return v
}

// fillCart leaves the product and the coupon in the cart, and nothing else.
func (v *wpVisitor) fillCart() {
	v.t.Helper()
	kit.Equal(v.t, v.run(`async ([product, coupon]) => {
		const api = '/wp-json/wc/store/v1/cart'
		const headers = { Nonce: (await fetch(api)).headers.get('Nonce'), 'Content-Type': 'application/json' }
		const send = (method, path, body) => fetch(api + path, { method, headers, body: JSON.stringify(body) })
		await send('DELETE', '/items')
		await send('POST', '/add-item', { id: product, quantity: 1 })
		if (coupon) await send('POST', '/apply-coupon', { code: coupon })
	}`, []any{v.product, v.coupon}), "")
}

// block opens the block checkout, and fills it in.
func (v *wpVisitor) block(email string) wpPay {
	v.t.Helper()
	v.fillCart()
	v.Open(v.shop.CheckoutURL)
	v.Await("#radio-control-wc-payment-method-options-goodfaith_test")
	return v.blockAgain(email)
}

// blockAgain changes who is paying on the page that is open.
func (v *wpVisitor) blockAgain(email string) wpPay {
	billing := maps.Clone(v.address)
	billing["email"] = email
	setAddress := `async billing => { await wp.data.dispatch('wc/store/cart').setBillingAddress(billing) }`
	kit.Equal(v.t, v.run(setAddress, billing), "")
	return func(outcome string) string {
		v.setCookie("test_outcome", outcome)
		v.run(`async () => {
			const notices = wp.data.select('core/notices')
			for (const context of ['wc/checkout', 'wc/checkout/payments', 'wc/cart'])
				for (const notice of notices.getNotices(context))
					wp.data.dispatch('core/notices').removeNotice(notice.id, context)
		}`, nil)
		const button = ".wc-block-components-checkout-place-order-button"
		v.Await("body:not(:has(.wc-block-components-notice-banner.is-error)) " +
			button + ":not([disabled], [aria-disabled=true])")
		v.run(`async button => { document.querySelector(button).click() }`, button)
		return v.verdict(".wc-block-components-notice-banner.is-error")
	}
}

func (v *wpVisitor) classic(email string) wpPay {
	v.t.Helper()
	v.fillCart()
	v.Open(v.shop.ClassicCheckoutURL)
	billing := maps.Clone(v.address)
	billing["email"] = email
	return func(outcome string) string {
		v.setCookie("test_outcome", outcome)
		v.Await("form.checkout:not(:has(.blockUI))")
		v.run(`async billing => {
			jQuery('.woocommerce-NoticeGroup').remove()
			jQuery('#billing_country').val(billing.country).trigger('change')
			for (const [field, value] of Object.entries(billing)) jQuery('#billing_' + field).val(value)
			document.querySelector('#place_order').click()
		}`, billing)
		return v.verdict(".woocommerce-NoticeGroup")
	}
}

func (v *wpVisitor) verdict(notice string) string {
	v.t.Helper()
	v.Await("body.woocommerce-order-received, " + notice)
	shown := v.run(`async notice => document.querySelector(notice)?.textContent`, notice)
	return wpVerdict(v.t, shown, shown == "")
}
