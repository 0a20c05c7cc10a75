package e2e

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

const checkInFull = `mutation($input: CheckoutInput!) {
	d: checkCheckout(input: $input) { allowed reason refusedCoupons withheldGateways reference } }`

func TestWhatIsMalformedOrOversizedIsStillDecided(t *testing.T) {
	t.Parallel()
	type object = map[string]any
	g := kit.StartSmall(t, kit.SQLiteState, kit.Orders(1, kit.Order(pat)))
	g.Do(`mutation { blockEmail(email: "sam@example.com") { id }
		updateSettings(input: {checkout: {hiddenGateways: [{segment: NORMAL, gateway: "cod"}]}}) { minimumOrders } }`)
	shop, long := g.As("CHECKOUT"), strings.Repeat("é ", 20_000)
	line := object{"productId": "x", "variationId": "", "quantity": -1, "total": "1,5"}
	for name, input := range map[string]object{
		"blank": {
			"accountId": "", "phone": "", "billing": object{}, "shipping": nil, "basket": object{"total": ""},
		},
		"malformed": {"accountId": "me", "phone": "?", "basket": object{"total": "1e999999999", "lines": []any{line}}},
		"oversized": {
			"phone": long, "userAgent": long, "billing": object{"line1": long, "country": long},
			"basket": object{"lines": slices.Repeat([]any{line}, 2001), "coupons": slices.Repeat([]string{"a"}, 2001)},
		},
	} {
		input["ip"] = "203.0.113.1"
		for email, want := range map[string]string{pat: "true null", strings.Repeat(" ", 2000) + sam: "false BLOCKED"} {
			input["email"] = email
			d := shop.Do(checkInFull, "input", input).Get("d")
			kit.Equal(t, name+" "+d.Get("allowed").String()+" "+d.Get("reason").String(), name+" "+want)
			d.Get("withheldGateways").Is(t, `["cod"]`)
			d.Get("refusedCoupons").Is(t, `[]`)
			kit.Equal(t, regexp.MustCompile(`^\w{4}-\w{4}$`).MatchString(d.Get("reference").String()), true)
		}
	}
}
