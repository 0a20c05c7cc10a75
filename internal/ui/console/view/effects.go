package view

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
)

// This file words the side effects that the console asks about before an action.

func byWhom(ctx context.Context, d *api.Decided) string {
	words := "by " + d.By + " on " + date(ctx, d.At)
	if d.Reason != "" {
		words += " (“" + shortened(d.Reason, 100) + "”)"
	}
	return words
}

// blockedValues names the values that are blocked together with a customer, such as "address on order #12".
func blockedValues(c *api.Listing) string {
	var names []string
	for _, value := range c.BlockableValues {
		if value.Block == nil {
			continue
		}
		name := "the " + strings.ToLower(label(value.Kind))
		if value.Order != nil {
			name += " on order " + OrderTitle(value.Order.Number)
		}
		names = append(names, name)
	}
	if more := len(names) - mostValuesShown; more > 0 {
		names = append(names[:mostValuesShown], count(more)+" more")
	}
	if len(names) == 0 {
		return ""
	}
	return text.List(names, "and")
}

// ListingEffect says which earlier decision about a customer an action would lift. It is "" if there is none.
func ListingEffect(ctx context.Context, action api.BulkAction, c *api.Listing) string {
	if c == nil {
		return ""
	}
	who, values := emailOf(c.Person), blockedValues(c)
	switch {
	case action == api.BulkActionBlock && c.Allowlist != nil:
		return who + " was allowlisted " + byWhom(ctx, c.Allowlist) + ". Blocking takes them off the allowlist."
	case action == api.BulkActionAllowlist && c.Block != nil:
		effect := who + " was blocked " + byWhom(ctx, c.Block) + ". Allowlisting lifts that block."
		return effect + pick(values == "", "", " It also deletes the blocks on "+values+".")
	case action == api.BulkActionUnblock && values != "":
		return "Unblocking " + who + " also deletes the blocks on " + values + "."
	}
	return ""
}

func blockName(b api.BlockName) string {
	switch {
	case b.Value != nil:
		return *b.Value
	case b.Customer != nil:
		return "the " + strings.ToLower(label(b.Kind)) + " of " + emailOf(*b.Customer)
	}
	return "an erased " + strings.ToLower(label(b.Kind))
}

// LiftEffects says what lifting a block does, and what stays blocked.
func LiftEffects(b *api.OneBlockBlock) []string {
	effects := []string{"This lifts the block on " + blockName(b.BlockName) + "."}
	if b.Customer != nil {
		effects = append(effects, "The customer stays blocked under their own email.")
	}
	if remains := StillRefused(b); remains != "" {
		effects = append(effects, remains)
	}
	return effects
}

// StillRefused names the other blocks that refuse a block's value. It is "" if there are none.
func StillRefused(b *api.OneBlockBlock) string {
	if len(b.CoveredBy) == 0 {
		return ""
	}
	words := "Checkouts with this detail are still refused, by another block on " + blockName(b.CoveredBy[0])
	if more := len(b.CoveredBy) - 1; more > 0 {
		words += " and by " + Plural(more, "further block")
	}
	return words + "."
}

// BlockEndNotice says when a block ends.
func BlockEndNotice(ctx context.Context, until *time.Time) string {
	switch {
	case until == nil:
		return "The block has no end."
	case local(ctx, *until, time.TimeOnly) == "00:00:00":
		return "The block ends after " + date(ctx, until.Add(-time.Second)) + "."
	}
	return "The block ends on " + dateAndTime(ctx, *until) + "."
}

// LastDay is the value of the date input for a block's end.
func LastDay(ctx context.Context, until *time.Time) string {
	if until == nil {
		return ""
	}
	return local(ctx, until.Add(-time.Second), time.DateOnly)
}

// DisputeExists describes the dispute that a form would overwrite.
func DisputeExists(ctx context.Context, d api.Dispute) string {
	return fmt.Sprintf("Order %s already has dispute %d, which was opened on %s and is %s.",
		OrderTitle(d.Order.Number), d.Number, date(ctx, d.OpenedAt), strings.ToLower(label(d.Status)))
}

// AmountAboveTotal questions a disputed amount that is probably mistyped.
func AmountAboveTotal(order *api.OrderDisputesOrder, amount decimal.Decimal) string {
	return fmt.Sprintf("The amount of %s is more than the order’s total of %s.",
		moneyIn(order.Currency, amount), moneyIn(order.Currency, order.Total))
}
