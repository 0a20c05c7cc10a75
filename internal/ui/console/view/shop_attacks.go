package view

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/chart"
)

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
