package e2e

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// wpWithPayPal gives a guarded shop with the real PayPal Payments, and the email of a customer.
func wpWithPayPal(t *testing.T) (*wpShop, *kit.Instance, string) {
	t.Helper()
	shop, email := openWordPress(t), wpEmail()
	shop.switchGatewaysOn()
	shop.orders("place", email, "completed")
	g := shop.start()
	shop.connect(g)
	return shop, g, email
}

// callPayPal calls an endpoint of PayPal Payments as its script does for a guest.
func (b *wpShopper) callPayPal(endpoint string, body map[string]any) kit.Value {
	b.t.Helper()
	var nonce string
	b.shop.php(&nonce, "staff.php", "nonce", "", endpoint)
	body["nonce"] = nonce
	text, err := json.Marshal(body)
	kit.Must(b.t, err)
	return b.send(http.MethodPost, b.shop.URL+"/?wc-ajax="+endpoint, "application/json", string(text)).JSON(b.t)
}

func TestWordPressKeepsPayPalsWebhookFromCapturingARefusedOrder(t *testing.T) {
	shop, g, email := wpWithPayPal(t)
	order, shopper := shop.orders("place", email, "pending")[0], shop.shopper(t, "192.0.2.1")
	pressButton := func() string {
		opened := shopper.callPayPal("ppc-create-order", map[string]any{
			"context": "pay-now", "order_id": order.ID, "order_key": order.Key, "payment_method": "ppcp-gateway",
		})
		if opened.Get("success").True() {
			return "opened"
		}
		return shopper.verdict(shopper.last, false)
	}
	afterWebhook := func() string {
		var orders []paidOrder
		shop.php(&orders, "gateways.php", "approve", fmt.Sprint(order.ID))
		return orders[0].Status + " " + orders[0].Money
	}
	form := shopper.form(order.PayURL, "woocommerce-pay-nonce")
	form.Set("woocommerce_pay", "1")
	form.Set("payment_method", "ppcp-gateway")

	kit.Equal(t, pressButton(), "opened")
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(email))
	kit.Equal(t, shopper.verdict(shopper.submit(order.PayURL, form), false), "refused")
	kit.Equal(t, afterWebhook(), "pending none")
	kit.Equal(t, pressButton(), "refused")

	g.Do(`mutation($id: ID!) { unblockCustomer(id: $id) { id } }`, "id", g.ID(email))
	kit.Equal(t, afterWebhook(), "pending none")
	kit.Equal(t, pressButton(), "opened")
	kit.Equal(t, afterWebhook(), "processing captured")
}

func TestWordPressShowsItsOwnRefusalAfterPayPalsExpressButton(t *testing.T) {
	shop, g, email := wpWithPayPal(t)
	g.Do(`mutation($id: ID!) { blockCustomer(id: $id) { id } }`, "id", g.ID(email))
	shopper := shop.shopper(t, "192.0.2.1")
	shopper.submit(shop.URL+"/?wc-ajax=add_to_cart", url.Values{"product_id": {fmt.Sprint(shop.ProductID)}})

	approved := shopper.callPayPal("ppc-approve-order",
		map[string]any{"order_id": "EXPRESS" + hex.EncodeToString([]byte(email)), "should_create_wc_order": true})
	page := shopper.get(approved.Get("data.order_received_url").String())
	kit.Equal(t, shopper.verdict(page, false), "refused")
	kit.Lacks(t, page.Body, "originating bank", "pay_for_order=true")
}

func TestWordPressGuardsSavingACardWithPayPal(t *testing.T) {
	shop, _, _ := wpWithPayPal(t)
	shopper := shop.shopper(t, "203.0.113.1")
	setUp := func() kit.Value {
		card := map[string]any{"payment_method": "ppcp-credit-card-gateway"}
		return shopper.callPayPal("ppc-create-setup-token", card)
	}
	for range 3 {
		token := setUp().Get("data.id").String()
		kit.Equal(t, token, "SETUPTOKEN")
		shopper.callPayPal("ppc-create-payment-token", map[string]any{"vault_setup_token": token}).
			Is(t, `{"success": false}`)
	}
	kit.Equal(t, wpVerdict(t, setUp().Get("data.message").String(), false), "refused")
}
