package e2e

import (
	"fmt"
	"net/http"
	"net/url"
	"regexp"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

const (
	wpProcessingMail = "customer_processing_order"
	wpOnHoldMail     = "customer_on_hold_order"
)

func TestWordPressLetsOnlyReviewersDecide(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	o.holdOrdersOf(email)
	order := o.buy(wpStranger(o.ProductID), email)
	viewer := o.user("shop_manager")
	o.php(nil, "staff.php", "limit", fmt.Sprint(viewer.id))
	kit.Contains(t, viewer.box(order), "Held", "Return risk")
	kit.Lacks(t, viewer.box(order), "Release", "Block", "Allowlist")

	post, others := o.URL+wpAdminPost, []wpUser{o.user("subscriber"), o.user("customer"), viewer}
	for _, decision := range []string{"release", "block", "allowlist"} {
		form := o.manager.decisionForm(order, decision)
		kit.Equal(t, o.shopper(t, "").submit(post, form).Status, http.StatusBadRequest)
		action := "goodfaith_" + decision + "_" + form.Get("subject")
		kit.Equal(t, o.manager.nonce(action), form.Get("_wpnonce"))
		for _, wrong := range []string{"", o.manager.nonce(action + "0"), o.admin.nonce(action)} {
			form.Set("_wpnonce", wrong)
			kit.Equal(t, o.manager.submit(post, form).Status, http.StatusForbidden)
		}
		for _, user := range others {
			form.Set("_wpnonce", user.nonce(action))
			kit.Equal(t, user.submit(post, form).Status, http.StatusForbidden)
		}
	}
	stands := func(want string) { t.Helper(); o.g.Customer(email, "blocked allowlisted").Is(t, want) }
	stands(`{"blocked": false, "allowlisted": false}`)
	kit.Equal(t, o.now(order).Status, "on-hold")

	kit.Contains(t, o.manager.choose(order, "block", "reason=It%27s+him&also[]=PHONE"), "is blocked")
	o.g.Customer(email, "block { reason }").Is(t, `{"block": {"reason": "It's him"}}`)
	o.g.Do(`{ blocks { nodes { kind } } }`).Get("blocks.nodes.kind").Is(t, `["PHONE"]`)
	kit.Contains(t, o.manager.choose(order, "unblock", ""), "lifted")
	stands(`{"blocked": false, "allowlisted": false}`)

	stale := o.manager.decisionForm(order, "release")
	kit.Contains(t, o.manager.choose(order, "allowlist", ""), "is allowlisted")
	stands(`{"blocked": false, "allowlisted": true}`)
	o.g.Deliver()
	kit.Equal(t, o.now(order).Status, "processing")
	kit.Contains(t, o.manager.submit(post, stale).Body, "did not confirm that: this hold is RELEASED already")
	kit.Contains(t, o.manager.choose(order, "unlist", ""), "off the allowlist")
	stands(`{"blocked": false, "allowlisted": false}`)
}

func TestWordPressMailsAReleasedShopperOnce(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	o.holdOrdersOf(email)
	o.holdOrdersOf("bounce" + email)
	placed := o.orders("place", email, "processing", "processing")
	mailed, mistyped, bounced := placed[0], placed[1], o.orders("place", "bounce"+email, "processing")[0]
	kit.Equal(t, [][]string{mailed.Mails, bounced.Mails}, [][]string{{wpProcessingMail}, {}})
	wpCatchUp(o.g)
	o.orders("correct", fmt.Sprint(mistyped.ID))
	wpCatchUp(o.g)

	for order, want := range map[*wpOrder]int{&mailed: 1, &bounced: 1, &mistyped: 2} {
		kit.Contains(t, o.manager.box(*order), "goes back to processing", "No money moves")
		kit.Contains(t, o.release(*order, ""), "Released by Zoë O'Neil & Co", "The order is back in processing")
		kit.Equal(t, len(o.now(*order).Mails), want)
	}
}

func TestWordPressSaysWhatAReleaseDoesToTheMoney(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	o.switchGatewaysOn()
	o.holdOrdersOf(email)
	gateway := func(args ...string) paidOrder {
		var orders []paidOrder
		o.php(&orders, "gateways.php", args...)
		wpCatchUp(o.g)
		return orders[0]
	}

	authorised := o.now(wpOrder{ID: gateway("pay", email, "stripe", "authorised").ID})
	kit.Contains(t, o.manager.box(authorised), "Stripe then captures the payment")
	kit.Contains(t, o.release(authorised, ""), "its payment has been captured")
	kit.Equal(t, gateway("show", fmt.Sprint(authorised.ID)).Money, "captured")
	kit.Equal(t, o.now(authorised).Mails, []string{wpOnHoldMail, wpProcessingMail})

	disputed := o.now(wpOrder{ID: gateway("pay", email, "stripe", "captured").ID})
	kit.Lacks(t, o.manager.box(disputed), "may be disputed")
	gateway("dispute", fmt.Sprint(disputed.ID))
	kit.Contains(t, o.release(disputed, ""), "The order was not released", "may be disputed")
	kit.Contains(t, o.release(disputed, "despite_dispute=1"), "Released by")
	kit.Equal(t, o.now(disputed).Status, "processing")
}

// updateForm gives the order screen's own form as Update would send it, with the status untouched.
func (u wpUser) updateForm(order wpOrder) url.Values {
	u.t.Helper()
	page := u.find(u.get(order.EditURL).Body, `(?s)<form name="(?:order|post)"(.*?)</form>`)
	form := url.Values{"_payment_method": {u.shop.Gateway}, "order_status": {"wc-" + order.Status}}
	hidden := regexp.MustCompile(`<input[^>]* name=["'](\w+)["'][^>]* value=["']([^"']*)["']`)
	for _, field := range hidden.FindAllStringSubmatch(page, -1) {
		if !form.Has(field[1]) {
			form.Set(field[1], field[2])
		}
	}
	return form
}

func TestWordPressKeepsAReleaseWhenAnOldOrderScreenIsUpdated(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	o.holdOrdersOf(email)
	order := o.buy(wpStranger(o.ProductID), email)
	form := o.manager.updateForm(order)
	kit.Equal(t, form.Get("order_status"), "wc-on-hold")
	o.manager.choose(order, "allowlist", "")
	o.g.Deliver()

	kit.Contains(t, o.manager.submit(order.EditURL, form).Body, "Order updated", "while this page was open")
	kit.Equal(t, o.now(order).Status, "processing")

	form = o.manager.updateForm(o.now(order))
	form.Set("order_status", "wc-on-hold")
	kit.Lacks(t, o.manager.submit(order.EditURL, form).Body, "while this page was open")
	kit.Equal(t, o.now(order).Status, "on-hold")
}

// reportPayment calls payment_complete through the REST API, and gives the order's status.
func (b *wpShopper) reportPayment(order wpOrder, nonce string) string {
	b.t.Helper()
	form := url.Values{"order": {fmt.Sprint(order.ID)}, "key": {order.Key}}
	if nonce != "" {
		form.Set("_wpnonce", nonce)
	}
	return b.submit(b.shop.URL+"/wp-json/wc-goodfaith-test/v1/paid", form).JSON(b.t).String()
}

func TestWordPressLetsAPersonButNoWebhookAcceptAPayment(t *testing.T) {
	o, email := openOffice(t), wpEmail()
	o.holdOrdersOf(email)
	held, refused := o.buy(wpStranger(o.ProductID), email), o.orders("place", email, "pending")[0]
	o.g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", o.g.ID(email))
	shopper := o.shopper(t, "192.0.2.2")
	form := shopper.form(refused.PayURL, "woocommerce-pay-nonce")
	form.Set("woocommerce_pay", "1")
	kit.Equal(t, shopper.verdict(shopper.submit(refused.PayURL, form), false), "refused")

	webhook := o.shopper(t, "192.0.2.3")
	kit.Equal(t, []string{webhook.reportPayment(held, ""), webhook.reportPayment(refused, "")},
		[]string{"on-hold", "on-hold"})
	kit.Contains(t, o.manager.cell(refused), "Paid after a refusal")
	for _, order := range []wpOrder{held, refused} {
		kit.Equal(t, o.manager.reportPayment(order, o.manager.nonce("wp_rest")), "processing")
	}
}
