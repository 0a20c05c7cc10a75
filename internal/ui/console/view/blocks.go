package view

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// personalKinds are those that a customer's block can take in.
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

// takenIn names the kinds of which a customer's block has taken in a value.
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
