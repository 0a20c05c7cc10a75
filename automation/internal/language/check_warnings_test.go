package language

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/domain/rulelint"
	"github.com/goodfaith-dev/goodfaith/models"
)

var sampleLists = []*models.NamedList{
	{Name: "disposable", Entries: []string{"a.example", "b.example"}},
	{Name: "pasted", Entries: []string{"*.b.example", "@a.example", "c.example"}},
	{Name: "mixed", Entries: []string{"a.example", "pat@b.example"}},
	{Name: "places", Entries: []string{"kp", "uk", "us"}},
	{Name: "far", Entries: []string{"aq"}},
	{Name: "goods", Entries: []string{"t-shirts & tops"}},
	{Name: "none"},
}

func SampleProofreader() *Proofreader {
	values := map[rulelint.Kind]string{
		rulelint.Country: "DE GB US", rulelint.Currency: "CAD EUR", rulelint.Status: "completed completed2 wc-odd",
		rulelint.Gateway: "Pay_Now cod klarna_payments ppcp-gateway stripe", rulelint.Coupon: "welcome10",
		rulelint.Category: "%d0%be%d0%b1%d1%83%d0%b2%d1%8c clothing tees", rulelint.Tag: "trade",
	}
	names := map[rulelint.Kind]map[string]string{
		rulelint.Category: {
			"Clothing": "clothing", "T-shirts & tops": "tees", "Обувь": "%d0%be%d0%b1%d1%83%d0%b2%d1%8c",
		},
	}
	known := func(kind rulelint.Kind) (rulelint.Known, error) {
		return rulelint.Known{
			Values: strings.Fields(values[kind]), Names: names[kind], Complete: values[kind] != "",
		}, nil
	}
	return NewProofreader(known, func() ([]*models.NamedList, error) { return sampleLists, nil })
}

func compileSample(source string) (*Condition, []Problem) {
	var names []string
	for _, list := range sampleLists {
		names = append(names, list.Name)
	}
	trigger, _ := DescribeTrigger(models.TriggerOrderRefunded)
	return CompileCondition(source, trigger, names)
}

// warningsOf also makes sure that the condition can be saved.
func warningsOf(t *testing.T, source string) string {
	t.Helper()
	if _, problems := compileSample(source); problems != nil {
		t.Errorf("%s is refused: %v", source, problems)
	}
	warnings, err := SampleProofreader().Warnings(source)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for _, w := range warnings {
		lines = append(lines, fmt.Sprintf("%d:%d %s. %s", w.Line, w.Column, w.Message, w.Suggestion))
	}
	return strings.Join(lines, "\n")
}

// corrections has conditions with one slip, marked as «wrong→right».
var corrections = []string{
	`«"WELCOME10"→"welcome10"» in order.coupons`,
	`«" welcome10"→"welcome10"» not in order.coupons`,
	`«"welcom10"→"welcome10"» in order.coupons`,
	`«"welcome-10"→"welcome10"» in order.coupons`,
	`any(order.coupons, # startsWith «"WELCOME"→"welcome"»)`,
	`none(order.coupons, hasPrefix(#, «"welcome*"→"welcome"»))`,
	`count(order.coupons, upper(#) in [«"welcome10"→"WELCOME10"»]) > 0`,
	`all(order.coupons, # matches «"^WELCOME[0-9]+$"→"(?i)^WELCOME[0-9]+$"»)`,
	`any(order.coupons, # matches «"^[A-Z]{7}"→"(?i)^[A-Z]{7}"»)`,
	`order.coupons[0] == «"Welcome10"→"welcome10"»`,
	`order.billingCountry == «"us"→"US"»`,
	`«"UK"→"GB"» != order.shippingCountry`,
	`order.billingCountry in ["US", «"United Kingdom (UK)"→"GB"»]`,
	`order.billingCountry not in [«"USA"→"US"»]`,
	`order.billingCountry == «"Deutschland"→"DE"»`,
	`order.billingCountry contains «"Germany"→"DE"»`,
	`lower(order.billingCountry) == «"US"→"us"»`,
	`lower(trim(order.billingCountry)) == «"uk"→"gb"»`,
	`any(["DE", «"us"→"US"»], # == order.billingCountry)`,
	`«"us de"→"US DE"» contains order.billingCountry`,
	`(order.isFirst ? order.billingCountry : "US") == «"gb"→"GB"»`,
	`order.currency == «"eur"→"EUR"»`,
	`order.currency == «"€"→"EUR"»`,
	`order.currency == «"Euros"→"EUR"»`,
	`order.currency == «"$"→"CAD"»`,
	`order.currency == «"CAN"→"CAD"»`,
	`order.gateway == «"Stripe"→"stripe"»`,
	`order.gateway startsWith «"Str"→"str"»`,
	`order.gateway == «"Cash on delivery"→"cod"»`,
	`order.gateway == «"PayPal"→"ppcp-gateway"»`,
	`order.gateway == «"paypal"→"ppcp-gateway"»`,
	`order.gateway == «"Klarna"→"klarna_payments"»`,
	`order.gateway == «"pay_now"→"Pay_Now"»`,
	`«"Clothing"→"clothing"» in order.categories`,
	`«"T-shirts & tops"→"tees"» in order.categories`,
	`«"Clothing > T-shirts & tops"→"tees"» in order.categories`,
	`«"обувь"→"%d0%be%d0%b1%d1%83%d0%b2%d1%8c"» in order.categories`,
	`customer.emailDomain == «"@example.com"→"example.com"»`,
	`customer.emailDomain in [«"*@Example.com"→"example.com"»]`,
	`customer.emailDomain == «"https://www.example.com/"→"example.com"»`,
	`customer.emailDomain endsWith «"*.example"→".example"»`,
	`hasSuffix(customer.emailDomain, «"@example.com"→"example.com"»)`,
	`customer.email == «"Pat@Example.com "→"pat@example.com"»`,
	`customer.email == «"pat@example.com\u200b"→"pat@example.com"»`,
	`customer.email == «"Pat <pat@example.com>"→"pat@example.com"»`,
	`customer.email endsWith «"*@example.com"→"@example.com"»`,
	`«"Trade"→"trade"» in customer.tags`,
	`order.status == «"complted"→"completed"»`,
	`order.status == «"on_hold"→"on-hold"»`,
	`order.status == «"Pending payment"→"pending"»`,
	`order.status startsWith «"wc-comp"→"comp"»`,
	`lower(order.status) == «"On hold"→"on-hold"»`,
	`any(customer.signals, # == «"wardrobing"→"WARDROBING"»)`,
	`any(customer.signals, # == «"WARDROBE"→"WARDROBING"»)`,
	`customer.segment startsWith «"cri"→"CRI"»`,
	`lower(customer.segment) == «"RISK"→"risk"»`,
	`lower(event.reason) contains «"Too big"→"too big"»`,
	`customer.returnRate > «0.4→40»`,
	`«0.07→7» <= round(customer.bracketingLikelihood)`,
	`order.refundedPercent >= «1.0→100»`,
	`customer.score < «0.3→30»`,
	`customer.orders >= «2.5→3»`,
	`«2.5→2» < customer.orders`,
	`len(order.coupons) == «1.2→1»`,
}

var correctionMark = regexp.MustCompile(`«(.*)→(.*)»`)

func TestEachSlipGetsItsPlaceAndTheRightSpelling(t *testing.T) {
	for _, marked := range corrections {
		before, _, _ := strings.Cut(marked, "«")
		right := correctionMark.FindStringSubmatch(marked)[2]
		source := correctionMark.ReplaceAllString(marked, "$1")
		want := fmt.Sprintf(`^1:%d .*\. Did you mean %s\?$`, len(before)+1, regexp.QuoteMeta(right))
		if got := warningsOf(t, source); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%s\n got: %s\nwant: %s", source, got, right)
		}
		if got := warningsOf(t, correctionMark.ReplaceAllString(marked, "$2")); got != "" {
			t.Errorf("%s is still warned of when mended: %s", source, got)
		}
	}
}

func TestOtherSlipsGetAdvice(t *testing.T) {
	for source, want := range map[string]string{
		`customer.email == "*@example.com"`:                    `Use customer.emailDomain == "example.com".`,
		`customer.email == "example.com"`:                      `Use customer.emailDomain == "example.com".`,
		`customer.emailDomain == "*.example"`:                  `Use endsWith ".example".`,
		`customer.emailDomain == "gmail"`:                      `Use startsWith "gmail.".`,
		`customer.emailDomain matches "@example\\.com$"`:       `Write "example.com" in place of "@example.com".`,
		`"summer*" in order.coupons`:                           `Use startsWith "summer".`,
		`order.billingCountry == "US,DE"`:                      "each country's code in a list",
		`order.billingCountry == "XY"`:                         "two-letter ISO code",
		`order.billingCountry matches "^(US|UK)$"`:             `Write "GB" in place of "UK".`,
		`order.status matches "^wc-completed"`:                 `Write "completed" in place of "wc-completed".`,
		`order.gateway == "Pay by invoice"`:                    "goes by its id. The shop's gateways are Pay_Now, cod,",
		`order.id in [11, "12"]`:                               "Leave out the quotes.",
		`order.gateway in ["cod", 2]`:                          `Put it in quotes: "2".`,
		`lower(order.billingCountry) != order.shippingCountry`: "order.shippingCountry is in capitals",
		`customer.segment <= "RISK"`:                           "go by the alphabet",
		`customer.segment matches "^BAD"`:                      "has no such value",

		`order.billingCountry == "FR"`:    `"FR" does not yet match order.billingCountry: no order has had that country`,
		`order.currency == "JPY"`:         "does not yet match order.currency",
		`order.gateway == "bacs"`:         "does not yet match order.gateway",
		`order.gateway == "stripe_sepa"`:  "does not yet match order.gateway",
		`order.gateway matches "^mollie"`: "does not yet match order.gateway",
		`"spring" in order.coupons`:       "does not yet match order.coupons",
		`"shoes" in order.categories`:     "does not yet match order.categories",
		`"staff" in customer.tags`:        "does not yet match customer.tags",
		`order.status == "shipped"`:       "does not yet match order.status",

		`customer.emailDomain in lists.pasted`:    `1:25 lists.pasted has 2 entries that will not match`,
		`customer.email not in lists.disposable`:  `Use customer.emailDomain == "a.example".`,
		`order.billingCountry in lists.places`:    `order.billingCountry. Write "gb" for "uk".`,
		`any(order.categories, # in lists.goods)`: `Write "tees" for "t-shirts & tops".`,
		`order.billingCountry in lists.far`:       "has no entry that matches order.billingCountry",
		`customer.email in lists.none`:            "lists.none is empty",
	} {
		if got := warningsOf(t, source); !strings.Contains(got, want) || strings.Contains(got, "\n") {
			t.Errorf("%s\n got: %s\nwant: %s", source, got, want)
		}
	}
}

func TestWhatCanMatchGetsNoWarning(t *testing.T) {
	for _, source := range []string{
		`order.status in ["completed2", "failed"]`, `order.shippingCountry == ""`, `order.gateway == "Pay_Now"`,
		`upper(order.gateway) == "STRIPE"`, `order.billingCountry == upper("us")`,
		`order.billingCountry != order.shippingCountry`,
		`customer.returnRate > 0 && customer.returnRate >= 1 && customer.returnRate < 12.5`,
		`customer.returnRate / 100 > 0.4`,
		`order.total > 0.5 * customer.averageOrderValue || order.total < 0.5`,
		`customer.refundedOrders / customer.orders > 0.4`,
		`customer.email matches "^[a-z]+[0-9]{4,}@(gmail|yahoo)\\.com$"`, `customer.email matches "(?i)^TEST\\d*\\+"`,
		`customer.email matches "^\\S+@\\w+\\.[A-Za-z]{2}$"`, `order.billingCountry matches "(?i)^(us|gb)$"`,
		`customer.emailDomain matches "^(mail|temp).*\\.(ru|cn)$"`, `order.billingCountry matches "^[A-Z]{2}$"`,
		`customer.email contains "+" || customer.email startsWith "test@" || customer.email endsWith "@example.com"`,
		`event.reason contains "Too big *" || event.reason contains " fraud "`,
		`customer.emailDomain in lists.disposable`,
		`customer.email in lists.mixed || customer.emailDomain in lists.mixed`, `"US DE" contains order.billingCountry`,
	} {
		if got := warningsOf(t, source); got != "" {
			t.Errorf("%s: %s", source, got)
		}
	}
}

func TestEveryTextFieldIsProofread(t *testing.T) {
	for _, field := range allFields() {
		source := map[string]string{"string": `lower(%s) == "X"`,
			"list of strings": `any(%s, lower(#) == "X")`}[field.Type]
		if source == "" {
			continue
		}
		if warnings, err := SampleProofreader().Warnings(fmt.Sprintf(source, field.Name)); len(warnings) != 1 {
			t.Errorf("%s: %v, %v", field.Name, warnings, err)
		}
	}
}

func TestAFailureToReadTheShopIsNoWarning(t *testing.T) {
	failure := errors.New("the state is gone")
	p := NewProofreader(func(rulelint.Kind) (rulelint.Known, error) { return rulelint.Known{}, failure }, nil)
	if _, err := p.Warnings(`order.gateway == "cod"`); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
