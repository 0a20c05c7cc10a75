package e2e

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/vektah/gqlparser/v2"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/validator"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/protect/checkout"
	"github.com/goodfaith-dev/goodfaith/internal/ui/web"
)

// wpJudge stands in for the merchant's rules, and keeps the attempts that it sees.
type wpJudge struct {
	mu     sync.Mutex
	seen   []*checkout.Attempt
	decide func(*checkout.Attempt)
}

func wpJudged(t *testing.T, decide func(*checkout.Attempt)) (*wpShop, *kit.Instance, *wpJudge) {
	t.Helper()
	shop, judge := openWordPress(t), &wpJudge{decide: decide}
	g := shop.start()
	g.JudgeWith(func(a *checkout.Attempt) {
		if a.Browsing {
			return
		}
		judge.mu.Lock()
		defer judge.mu.Unlock()
		judge.seen = append(judge.seen, a)
		judge.decide(a)
	})
	shop.connect(g)
	return shop, g, judge
}

// take gives the attempts since it was last called.
func (j *wpJudge) take() (seen []*checkout.Attempt) {
	j.mu.Lock()
	defer j.mu.Unlock()
	seen, j.seen = j.seen, nil
	return seen
}

func TestWordPressDescribesTheOrder(t *testing.T) {
	shop, _, judge := wpJudged(t, func(*checkout.Attempt) {})
	coupon := shop.make("coupon", "10").Name
	for i, way := range wpCheckouts[:2] {
		shopper, email := shop.shopper(t, fmt.Sprint("192.0.2.", 1+i)), wpEmail()
		shopper.coupon = coupon
		kit.Equal(t, way.begin(shopper, email)("approve"), "paid")
		order := shopper.find(shopper.last.Body, `"order_id":(\d+)`)

		attempt := judge.take()[0]
		sent, basket := attempt.Shopper, attempt.Shopper.Basket
		total, _ := basket.Total.Value()
		discount, _ := basket.Discount.Value()
		kit.Equal(t, *sent.Billing,
			checkout.Address{Name: "Pat Doe", Line1: "1 Elm St", City: "Austin", Postcode: "78701", Country: "US"})
		kit.Equal(t,
			[]string{sent.Email, sent.Phone, total.String(), discount.String(), basket.Currency, basket.Coupons[0]},
			[]string{email, "5125550100", "18", "2", "USD", coupon})
		line := basket.OrderLines()[0]
		kit.Equal(t, fmt.Sprint(line.ProductID, line.Quantity, line.Total, basket.Lines[0].SKU),
			fmt.Sprint(shop.ProductID, " 1 18goodfaith-test"))
		kit.Equal(t, shop.orders("show", order)[0].Reference, attempt.Decision.Reference)
	}

	account := shop.make("account", wpEmail())
	shopper := shop.shopper(t, "192.0.2.9")
	shopper.signIn(account)
	kit.Equal(t, shopper.classic(wpEmail())("approve"), "paid")
	kit.Equal(t, judge.take()[0].Shopper.AccountID, fmt.Sprint(account.ID))
}

// wpEveryWay has the ways of paying for a cart: by HTTP alone, and in Chromium.
func wpEveryWay(t *testing.T, shop *wpShop, buying wpBuying, test func(name string, pay wpPay, shown func() string)) {
	t.Helper()
	for i, way := range wpCheckouts[:2] {
		shopper := shop.shopper(t, fmt.Sprint("192.0.2.", 1+i))
		shopper.wpBuying = buying
		test(way.name, way.begin(shopper, wpEmail()), func() string { return shopper.last.Body })
	}
	visitor := shop.visitor(t)
	visitor.wpBuying = buying
	shown := func() string { return visitor.Text("body") }
	test("classic in Chromium", visitor.from("192.0.2.3").classic(wpEmail()), shown)
	test("block in Chromium", visitor.from("192.0.2.4").block(wpEmail()), shown)
}

func TestWordPressTakesARefusedCouponOff(t *testing.T) {
	shop, _, judge := wpJudged(t, func(a *checkout.Attempt) {
		for _, code := range a.Shopper.Basket.Coupons {
			a.RefuseCoupon(code)
		}
	})
	buying := shop.buying()
	buying.coupon = shop.make("coupon", "10").Name
	wpEveryWay(t, shop, buying, func(name string, pay wpPay, shown func() string) {
		kit.Equal(t, name+": "+pay("approve"), name+": coupon refused")
		kit.Contains(t, shown(), "The coupon "+buying.coupon+" is for one use per person")
		kit.Equal(t, name+": "+pay("approve"), name+": paid")
		total, _ := judge.take()[1].Shopper.Basket.Total.Value()
		kit.Equal(t, total.String(), "20")
	})
}

func TestWordPressShowsAReferenceAndDropsAWithheldMethod(t *testing.T) {
	shop, _, judge := wpJudged(t, func(a *checkout.Attempt) { a.Withhold("goodfaith_test") })
	shopper := shop.shopper(t, "192.0.2.1")
	kit.Equal(t, shopper.classic(wpEmail())("approve"), "refused")
	kit.Contains(t, shopper.last.Body, "Your reference is "+judge.take()[0].Decision.Reference)
	kit.Lacks(t, shopper.get(shop.ClassicCheckoutURL).Body, `value="goodfaith_test"`)

	visitor := shop.visitor(t)
	kit.Equal(t, visitor.from("192.0.2.2").block(wpEmail())("approve"), "refused")
	kit.Contains(t, visitor.Text("body"), "Your reference is "+judge.take()[0].Decision.Reference)
	visitor.Await("body:not(:has(#radio-control-wc-payment-method-options-goodfaith_test))")
}

func TestWordPressChallengesWhereItCan(t *testing.T) {
	shop, g, judge := wpJudged(t, (*checkout.Attempt).AskForChallenge)
	// What each is told, and how often Goodfaith is asked.
	want := map[string]string{
		"classic": "challenged 1", "Store API": "paid 1",
		"classic in Chromium": "paid 2", "block in Chromium": "paid 2",
	}
	wpEveryWay(t, shop, shop.buying(), func(name string, pay wpPay, _ func() string) {
		kit.Equal(t, fmt.Sprint(name, ": ", pay("approve"), " ", len(judge.take())), name+": "+want[name])
	})
	kit.Equal(t, shop.shopper(t, "192.0.2.5").payForOrder(wpEmail())("approve"), "paid")

	shop.connectThrough(g, web.Handler(g.App, nil), map[string]any{"challenge_store_api": 1})
	shopper := shop.shopper(t, "192.0.2.6")
	pay := shopper.storeAPI(wpEmail())
	kit.Equal(t, pay("decline"), "challenged")
	var answer struct {
		Data struct{ Challenge checkout.Challenge }
	}
	kit.Must(t, json.Unmarshal([]byte(shopper.last.Body), &answer))
	shopper.header.Set("Goodfaith-Solution", kit.Solve(t, answer.Data.Challenge))
	kit.Equal(t, []string{pay("decline"), pay("decline")}, []string{"declined", "challenged"})
}

func TestWordPressGuardsAddingACard(t *testing.T) {
	shop := openWordPress(t)
	shop.connect(shop.start())
	shopper, page := shop.shopper(t, "203.0.113.1"), shop.URL+"/my-account/add-payment-method/"
	shopper.signIn(shop.make("account", wpEmail()))
	form := shopper.form(page, "woocommerce-add-payment-method-nonce")
	form.Set("woocommerce_add_payment_method", "1")
	add := func(outcome string) string {
		form.Set("test_outcome", outcome)
		return shopper.submit(page, form).Body
	}
	before := shop.cardsTried()
	kit.Contains(t, add("approve"), "successfully added")
	for range 3 {
		kit.Contains(t, add("decline"), "Unable to add payment method")
	}
	kit.Equal(t, wpVerdict(t, add("approve"), true), "refused")
	kit.Equal(t, shop.cardsTried()-before, 4)
}

// asReleased lets through only what the first release's schema takes.
func asReleased(t *testing.T, next http.Handler) http.Handler {
	t.Helper()
	text, err := os.ReadFile(kit.Path("testdata/released/1/schema.graphql"))
	kit.Must(t, err)
	schema := gqlparser.MustLoadSchema(&ast.Source{Input: string(text)})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		var request struct {
			Query     string
			Variables map[string]any
		}
		_ = json.Unmarshal(body, &request)
		query, problems := gqlparser.LoadQueryWithRules(schema, request.Query, nil)
		var err error
		if problems == nil {
			_, err = validator.VariableValues(schema, query.Operations[0], request.Variables)
		}
		if problems != nil || err != nil {
			_, _ = io.WriteString(w,
				`{"errors": [{"message": "unknown field", "extensions": {"code": "INVALID_INPUT"}}]}`)
			return
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(w, r)
	})
}

func TestWordPressWorksWithTheFirstRelease(t *testing.T) {
	shop := openWordPress(t)
	g := shop.start()
	shop.connectThrough(g, asReleased(t, web.Handler(g.App, nil)), nil)
	shopper := shop.shopper(t, "203.0.113.1")
	pay := shopper.storeAPI(wpEmail())
	kit.Equal(t, []string{pay("decline"), pay("decline"), pay("decline"), pay("approve")},
		strings.Fields("declined declined declined refused"))
	kit.Lacks(t, shopper.last.Body, "Your reference")
}
