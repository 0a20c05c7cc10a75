package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/console/view"
)

func showCustomers(v *visit) error {
	filter, err := customerFilter(v)
	if err != nil {
		return err
	}
	order := cmp.Or(api.CustomerOrder(v.text("sort")), api.CustomerOrderScoreAsc)
	answer, err := api.Customers(v.Context(), filter, order, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Customers(answer, order))
}

func customerFilter(v *visit) (api.CustomerFilter, error) {
	in := &reader{visit: v}
	filter := api.CustomerFilter{
		Search:             optional[string](v, "search"),
		Segments:           chosen[api.Segment](v, "segment"),
		MinScore:           in.whole("minScore"),
		MaxScore:           in.whole("maxScore"),
		Blocked:            v.yesOrNo("blocked"),
		Allowlisted:        v.yesOrNo("allowlisted"),
		Flagged:            v.yesOrNo("flagged"),
		MinReturnRisk:      in.whole("minReturnRisk"),
		MinUnusualness:     in.whole("minUnusualness"),
		ConfirmedBracketer: v.yesOrNo("bracketer"),
		CardTester:         v.yesOrNo("cardTester"),
		Linked:             v.yesOrNo("linked"),
		MinOrders:          in.whole("minOrders"),
		MinReturnRate:      in.number("minReturnRate"),
		Signals:            chosen[string](v, "signal"),
		Tags:               chosen[string](v, "tag"),
		LastOrderFrom:      in.day("lastOrderFrom"),
		LastOrderBefore:    in.day("lastOrderBefore"),
		Placeholder:        v.yesOrNo("placeholder"),
		Concerned:          v.yesOrNo("concern"),
	}
	if filter.Concerned == nil {
		filter.Concerns = chosen[string](v, "concern")
	}
	return filter, in.err
}

// changeCustomers serves both the list's bulk actions and the buttons on one customer.
func changeCustomers(v *visit) (err error) {
	ctx, ids := v.Context(), chosen[string](v, "id")
	if len(ids) == 0 {
		return api.Invalid("", "select at least one customer")
	}
	var outcome string
	switch v.text("action") {
	case "block":
		outcome = "Blocked %s."
		_, err = api.Block(ctx, ids, v.text("reason"), chosen[api.BlockKind](v, "also"))
	case "unblock":
		outcome = "Unblocked %s."
		_, err = api.Unblock(ctx, ids)
	case "allowlist":
		outcome = "Allowlisted %s."
		_, err = api.Allowlist(ctx, ids, v.text("reason"))
	case "unallowlist":
		outcome = "Took %s off the allowlist."
		_, err = api.RemoveFromAllowlist(ctx, ids)
	case "flag":
		outcome = "Flagged %s for review."
		_, err = api.Flag(ctx, ids, v.text("reason"))
	case "unflag":
		outcome = "Marked %s as reviewed."
		_, err = api.Unflag(ctx, ids)
	case "note":
		outcome = "Added a note to %s."
		_, err = api.AddNotes(ctx, ids, v.text("text"))
	case "tag":
		outcome = "Tagged %s."
		_, err = api.Tag(ctx, ids, commaSeparated(v.text("tags")))
	case "untag":
		outcome = "Untagged %s."
		_, err = api.Untag(ctx, ids, chosen[string](v, "tags"))
	case "recalculate":
		outcome = "Scored %s afresh."
		_, err = api.Recalculate(ctx, ids)
	default:
		return api.Invalid("action", "choose what to do with the customers")
	}
	if err != nil {
		return err
	}
	return v.done(outcome, view.Plural(len(ids), "customer"))
}
