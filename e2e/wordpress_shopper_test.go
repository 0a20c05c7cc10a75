package e2e

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

// wpShopper is a browser behind the shop's proxy.
type wpShopper struct {
	t      *testing.T
	shop   *wpShop
	client http.Client
	header http.Header
	wpBuying
	last kit.Response
}

// wpBuying is what a shopper buys and types. It starts as the test product, for wpAddress.
type wpBuying struct {
	product int
	address map[string]string
	coupon  string
}

func (s *wpShop) buying() wpBuying { return wpBuying{product: s.ProductID, address: wpAddress} }

// wpPay makes one attempt, with an outcome for the test gateway, and gives "paid", "declined", "refused",
// "challenged" or "coupon refused".
type wpPay func(outcome string) string

// wpCheckouts lead a shopper to the point of paying.
var wpCheckouts = []struct {
	name  string
	begin func(*wpShopper, string) wpPay
}{
	{"classic", (*wpShopper).classic},
	{"Store API", (*wpShopper).storeAPI},
	{"pay for order", (*wpShopper).payForOrder},
}

var wpAddress = map[string]string{
	"first_name": "Pat", "last_name": "Doe", "address_1": "1 Elm St", "city": "Austin", "state": "TX", "postcode": "78701", "country": "US", "phone": "5125550100",
}

func (s *wpShop) shopper(t *testing.T, ip string) *wpShopper {
	t.Helper()
	jar, err := cookiejar.New(nil)
	kit.Must(t, err)
	header := http.Header{"User-Agent": {"Firefox"}, "X-Forwarded-For": {ip}}
	return &wpShopper{t: t, shop: s, client: http.Client{Jar: jar}, header: header, wpBuying: s.buying()}
}

func (b *wpShopper) send(method, address, contentType, body string) kit.Response {
	b.t.Helper()
	request, err := http.NewRequestWithContext(b.t.Context(), method, address, strings.NewReader(body))
	kit.Must(b.t, err)
	request.Header = b.header.Clone()
	request.Header.Set("Content-Type", contentType)
	response, err := b.client.Do(request)
	kit.Must(b.t, err)
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	kit.Must(b.t, err)
	b.last = kit.Response{Status: response.StatusCode, Header: response.Header, Body: string(text)}
	return b.last
}

func (b *wpShopper) get(address string) kit.Response { return b.send(http.MethodGet, address, "", "") }

func (b *wpShopper) submit(address string, form url.Values) kit.Response {
	return b.send(http.MethodPost, address, "application/x-www-form-urlencoded", form.Encode())
}

// form begins a payment form with the nonce that a page has.
func (b *wpShopper) form(page, nonce string) url.Values {
	b.t.Helper()
	match := regexp.MustCompile(`name="` + nonce + `" value="(\w+)"`).FindStringSubmatch(b.get(page).Body)
	if match == nil {
		b.t.Fatalf("%s has no %s", page, nonce)
	}
	return url.Values{nonce: {match[1]}, "payment_method": {b.shop.Gateway}}
}

func (b *wpShopper) verdict(response kit.Response, paid bool) string {
	b.t.Helper()
	return wpVerdict(b.t, response.Body, paid)
}

func wpVerdict(t *testing.T, shown string, paid bool) string {
	t.Helper()
	switch {
	case strings.Contains(shown, "We could not process your order. Please try again later or contact us."):
		kit.Lacks(t, shown, "BLOCKED", "LOCKED_OUT", "CARD_TESTING")
		return "refused"
	case strings.Contains(shown, "We could not check your browser."):
		return "challenged"
	case strings.Contains(shown, "is for one use per person"):
		return "coupon refused"
	case strings.Contains(shown, "The test card was declined."):
		return "declined"
	case paid:
		return "paid"
	}
	return fmt.Sprintf("%.500s", shown)
}

// classicForm fills the cart, and gives the classic form as it would be sent.
func (b *wpShopper) classicForm(email string) url.Values {
	b.submit(b.shop.URL+"/?wc-ajax=add_to_cart", url.Values{"product_id": {fmt.Sprint(b.product)}})
	if b.coupon != "" {
		b.submit(b.shop.URL+"/?wc-ajax=apply_coupon",
			url.Values{"coupon_code": {b.coupon}, "security": {b.couponNonce()}})
	}
	form := b.form(b.shop.ClassicCheckoutURL, "woocommerce-process-checkout-nonce")
	form.Set("billing_email", email)
	for field, value := range b.address {
		form.Set("billing_"+field, value)
	}
	return form
}

func (b *wpShopper) classic(email string) wpPay {
	form := b.classicForm(email)
	return func(outcome string) string {
		form.Set("test_outcome", outcome)
		response := b.submit(b.shop.URL+"/?wc-ajax=checkout", form)
		return b.verdict(response, response.JSON(b.t).Get("result").String() == "success")
	}
}

func (b *wpShopper) couponNonce() string {
	b.t.Helper()
	return b.find(b.get(b.shop.ClassicCheckoutURL).Body, `"apply_coupon_nonce":"(\w+)"`)
}

func (b *wpShopper) find(text, pattern string) string {
	b.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(text)
	if match == nil {
		b.t.Fatalf("there is no %s in %.500s", pattern, text)
	}
	return match[1]
}

func (b *wpShopper) signIn(account wpGood) {
	b.submit(b.shop.URL+"/wp-login.php", url.Values{"log": {account.Name}, "pwd": {account.Password}})
}

func (b *wpShopper) storeAPI(email string) wpPay {
	api := b.shop.URL + "/wp-json/wc/store/v1/"
	post := func(path string, body map[string]any) kit.Response {
		text, err := json.Marshal(body)
		kit.Must(b.t, err)
		return b.send(http.MethodPost, api+path, "application/json", string(text))
	}
	b.header.Set("Cart-Token", b.get(api+"cart").Header.Get("Cart-Token"))
	post("cart/add-item", map[string]any{"id": b.product, "quantity": 1})
	if b.coupon != "" {
		post("cart/apply-coupon", map[string]any{"code": b.coupon})
	}
	billing := maps.Clone(b.address)
	billing["email"] = email
	return func(outcome string) string {
		response := post("checkout", map[string]any{
			"billing_address": billing, "shipping_address": b.address,
			"payment_method": b.shop.Gateway, "payment_data": []map[string]string{{"key": "test_outcome", "value": outcome}},
		})
		return b.verdict(response, response.JSON(b.t).Get("payment_result.payment_status").String() == "success")
	}
}

func (b *wpShopper) payForOrder(email string) wpPay {
	order := b.shop.orders("place", email, "pending")[0]
	form := b.form(order.PayURL, "woocommerce-pay-nonce")
	form.Set("woocommerce_pay", "1")
	return func(outcome string) string {
		form.Set("test_outcome", outcome)
		response := b.submit(order.PayURL, form)
		return b.verdict(response, strings.Contains(response.Body, "woocommerce-order-received"))
	}
}
