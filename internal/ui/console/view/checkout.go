package view

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

// personalKinds are the kinds of value that can be blocked together with a customer.
var personalKinds = []api.BlockKind{
	api.BlockKindAddress, api.BlockKindPhone, api.BlockKindAccount, api.BlockKindPayment,
}

var kindsInPlural = map[api.BlockKind]string{
	api.BlockKindAddress: "addresses", api.BlockKindPhone: "phones", api.BlockKindAccount: "accounts",
	api.BlockKindPayment: "cards and PayPal accounts",
}

func ofKind(values []api.Blockable, kind api.BlockKind) []api.Blockable {
	return slices.DeleteFunc(slices.Clone(values), func(value api.Blockable) bool { return value.Kind != kind })
}

func canBeTakenIn(value api.Blockable) bool { return value.Block == nil && !value.Common }

// takenIn names the kinds of value that are blocked together with a customer.
func takenIn(values []api.Blockable) string {
	var kinds []string
	for _, kind := range personalKinds {
		if slices.ContainsFunc(ofKind(values, kind), func(value api.Blockable) bool { return value.Block != nil }) {
			kinds = append(kinds, kindsInPlural[kind])
		}
	}
	return strings.Join(kinds, ", ")
}

// blockEnd names a block that ends at midnight by its last day, as it was entered.
func blockEnd(ctx context.Context, until *time.Time) string {
	switch {
	case until == nil:
		return "Never"
	case local(ctx, *until, time.TimeOnly) == "00:00:00":
		return "After " + date(ctx, until.Add(-time.Second))
	}
	return dateAndTime(ctx, *until)
}

func refusalFacts(r api.RefusalRow) string {
	facts := []string{r.Name, "", r.Gateway, r.Network}
	if r.Total != nil {
		facts[1] = moneyIn(r.Currency, *r.Total)
	}
	return strings.Join(slices.DeleteFunc(facts, func(fact string) bool { return fact == "" }), " · ")
}

// ShopWatch is what the page on card testing shows of the whole shop.
type ShopWatch struct {
	*api.ShopAttacksResponse
	Span api.ActivitySpan
	// Chosen is the attack to show in full, or nil.
	Chosen *api.AttackInFull
}

var markWords = map[api.AttackMark]string{
	api.AttackMarkBasket: "basket", api.AttackMarkLowTotal: "low total", api.AttackMarkAddress: "address",
	api.AttackMarkPhone: "phone", api.AttackMarkEmail: "email", api.AttackMarkIp: "IP address",
}

func marksInWords(marks []api.AttackMark) string {
	words := make([]string, len(marks))
	for i, mark := range marks {
		words[i] = markWords[mark]
	}
	return strings.Join(words, " or ")
}

func attackResponse(marks []api.AttackMark) string {
	if len(marks) == 0 {
		return "Nothing sets its attempts apart, so new shoppers are only challenged. " +
			"An outage at the gateway looks the same: check that it is working."
	}
	return "New shoppers with its " + marksInWords(marks) + " are refused, and other new shoppers are challenged."
}

func onlyLockouts(attacks []api.Attack) []api.Attack {
	return slices.DeleteFunc(slices.Clone(attacks), func(a api.Attack) bool { return a.Scope == api.LockoutScopeShop })
}

var periodLayouts = map[api.ActivitySpan]string{api.ActivitySpanWeek: "Mon 15:04"}

// activityChart splits each period's attempts by what became of them. A decline can be of the period before's attempt.
func activityChart(ctx context.Context, span api.ActivitySpan, periods []api.CheckoutPeriod) chart.Bars {
	bars := chart.Bars{
		Title: "Attempts to pay by card", Format: rounded, Tick: short,
		Series: []chart.Series{
			{Name: "Declined", Tone: "bad"}, {Name: "Refused", Tone: "warn"}, {Name: "Other attempts", Tone: "accent"},
		},
	}
	for _, period := range periods {
		counts := period.Counts
		others := max(counts.Attempts-counts.Declines-counts.Refusals, 0)
		bars.Columns = append(bars.Columns, chart.Column{
			Label:  local(ctx, period.At, cmp.Or(periodLayouts[span], "15:04")),
			Values: []float64{float64(counts.Declines), float64(counts.Refusals), float64(others)},
		})
	}
	return bars
}

// mayStillPass reports whether a refusal's waiver has an effect. An exception from a blocked value outlasts the waiver.
func mayStillPass(r api.RefusalRow, now time.Time) bool {
	if r.LetThrough == nil || r.LetThroughEnded != nil {
		return false
	}
	return orZero(r.LetThroughUntil).After(now) || orZero(r.Reason) == api.CheckoutRefusalBlocked
}

var detailNames = map[api.FingerprintKind]string{
	api.FingerprintKindShippingAddress: "address", api.FingerprintKindBillingAddress: "address",
	api.FingerprintKindPhone: "phone", api.FingerprintKindPayment: "payment method",
	api.FingerprintKindEmailAlias: "email", api.FingerprintKindAccount: "WordPress account",
	api.FingerprintKindIp: "IP address", api.FingerprintKindDevice: "browser",
}

func matchedDetails(kinds []api.FingerprintKind) string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = detailNames[kind]
	}
	return text.List(slices.Compact(names), "and")
}

func attackedProducts(attack *api.AttackInFull) string {
	names := make([]string, len(attack.Products))
	for i, product := range attack.Products {
		names[i] = cmp.Or(product.Name, "Product") + " (ID " + product.Id + ")"
	}
	return text.List(names, "and")
}
