package language

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/goodfaith-dev/goodfaith/models"
)

func problemsOf(trigger models.Trigger, source string) string {
	described, _ := DescribeTrigger(trigger)
	_, problems := CompileCondition(source, described, []string{"disposable"})
	var lines []string
	for _, p := range problems {
		lines = append(lines, fmt.Sprintf("%d:%d %s. %s", p.Line, p.Column, p.Message, p.Suggestion))
	}
	return strings.Join(lines, "\n")
}

func TestBadConditionsGetAPlaceAndASuggestion(t *testing.T) {
	for source, want := range map[string]string{
		` `:                          "1:1 the condition is empty",
		`customer.score = 3`:         "1:16 .*Compare with ==",
		`customer.score < (3`:        "1:19 .*each bracket",
		`customer.segment == “RISK”`: "1:21 .*straight quotes",
		`customer.score < "30"`:      "1:16 .*mismatched types",
		`customer.score`:             "expected bool",
		"customer.email == \"é\" &&\n  customer.scroe < 3": `2:3 there is no field customer.scroe. Did you mean customer.score\?`,
		`score < 30`:                                                `1:1 .*Did you mean customer.score\?`,
		`custmer.score < 30`:                                        `Did you mean customer.score\?`,
		`order.total > 5`:                                           "1:1 the trigger SCORE_CHANGED has no order",
		`event.outcome == "WON"`:                                    "has no event.outcome. It is there on DISPUTE_CLOSED",
		`customer.segment == RISK`:                                  `Put it in quotes: "RISK"`,
		`customer.segment == "RISKY"`:                               `1:21 .*Did you mean "RISK"\?`,
		`event.previousSegment not in ["VIP", "risk"]`:              `1:38 .*Did you mean "RISK"\?`,
		`"WARDROBE" in customer.signals`:                            `1:1 .*Did you mean "WARDROBING"\?`,
		`customer.emailDomain in lists.disposible`:                  `Did you mean lists.disposable\?`,
		`customer.score in lists.disposable`:                        "only text can be looked up",
		`len(lists.disposable) > 0`:                                 "only stand after `in`",
		`customer.score > 100`:                                      "1:1 customer.score > 100 can never hold. customer.score is from 0 to 100",
		`customer.blocked || -1 >= customer.orders`:                 "1:21 .*can never hold. customer.orders is 0 or more",
		`customer.score < 30 && customer.score > 50`:                `can never hold. .*\|\| in place of &&`,
		`customer.score > 29 and customer.score < 30`:               "can never hold",
		`!(customer.score >= 30 || customer.score <= 50)`:           "can never hold",
		`customer.segment == "VIP" && customer.segment in ["RISK"]`: "can never hold",
		`customer.blocked && !customer.blocked`:                     "can never hold",
		`false`:                                                     "can never hold",
		`len(1..999999999) > 0`:                                     "ranges are not allowed",
		`let a = "x"; a + a == ""`:                                  "not allowed in a rule",
		`repeat("x", 999999999) == ""`:                              "repeat is not a function that rules may use",
		`len(map(customer.tags, #)) > 0`:                            "map is not a function",
		`$env != ""`:                                                "not a value here",
		`any([1], any([1], # > 0))`:                                 "cannot be inside another",
		`"a" matches customer.email`:                                "needs a fixed pattern",
		`customer.email matches "("`:                                "error parsing regexp",
		strings.Repeat("1+", 300) + "1 > 0":                         "named list",
		strings.Repeat(" ", 2001) + "true":                          "the limit is 2000",
	} {
		if got := problemsOf(models.TriggerScoreChanged, source); !regexp.MustCompile(want).MatchString(got) {
			t.Errorf("%.60s\n got: %s\nwant: %s", source, got, want)
		}
	}
	if got := problemsOf(models.TriggerOrderPlaced, `order.status == "wc-complete"`); !strings.Contains(got, `"completed"`) {
		t.Error(got)
	}
}

func TestGoodConditionsAreAccepted(t *testing.T) {
	for _, source := range []string{
		`true`, `customer.score >= 100`, `10 < customer.score < 12`, `customer.returnRate > 29 && customer.returnRate < 30`,
		`(customer.score < 30 || customer.score > 50) && customer.score != 5`, `order.status == "shipped"`,
		`any(order.coupons, # in lists.disposable) and customer.email not in lists.disposable`,
		`order.total > 3 * customer.averageOrderValue ? order.isFirst : customer.email endsWith ".example"`,
		`customer.email matches "^[0-9]+@" || abs(customer.score - 50) > 5 || order.coupons[0] == "x"`,
		strings.Repeat(`(customer.blocked || customer.flagged) && `, 30) + `true`,
	} {
		if got := problemsOf(models.TriggerOrderPlaced, source); got != "" {
			t.Errorf("%s: %s", source, got)
		}
	}
}

func TestEachClauseIsExplained(t *testing.T) {
	trigger, _ := DescribeTrigger(models.TriggerOrderPlaced)
	c, _ := CompileCondition(`customer.score < 30 || !(order.isFirst && order.total > customer.netValue) || order.billingCountry not in lists.l || order.coupons[0] == "x"`, trigger, []string{"l"})
	var got []string
	for _, clause := range c.Explain(&Env{Customer: CustomerEnv{Score: 42}, Order: OrderEnv{Total: 9.5, BillingCountry: "US"}, Lists: map[string]map[string]bool{"l": {"us": true}}}) {
		got = append(got, DescribeClause(clause))
	}
	want := []string{
		"customer.score < 30 is false: 42", "order.isFirst is false", "order.total > customer.netValue is true: order.total is 9.5, customer.netValue is 0",
		`order.billingCountry not in lists.l is false: "US"`, `order.coupons[0] == "x" cannot be evaluated: []`,
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
