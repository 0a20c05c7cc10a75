package console

import (
	"cmp"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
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
	action, known := customerActions[v.text("action")]
	if !known {
		return api.Invalid("action", "choose what to do with the customers")
	}
	if v.text(view.MatchingInput) != "" {
		return changeMatching(v, action)
	}
	ctx, ids := v.Context(), chosen[string](v, "id")
	if len(ids) == 0 {
		return api.Invalid("", "select at least one customer")
	}
	switch v.text("action") {
	case "block":
		_, err = api.Block(ctx, ids, v.text("reason"), chosen[api.BlockKind](v, "also"))
	case "unblock":
		_, err = api.Unblock(ctx, ids)
	case "allowlist":
		_, err = api.Allowlist(ctx, ids, v.text("reason"))
	case "unallowlist":
		_, err = api.RemoveFromAllowlist(ctx, ids)
	case "flag":
		_, err = api.Flag(ctx, ids, v.text("reason"))
	case "unflag":
		_, err = api.Unflag(ctx, ids)
	case "note":
		_, err = api.AddNotes(ctx, ids, v.text("text"))
	case "tag":
		_, err = api.Tag(ctx, ids, commaSeparated(v.text("tags")))
	case "untag":
		_, err = api.Untag(ctx, ids, chosen[string](v, "tags"))
	case "recalculate":
		_, err = api.Recalculate(ctx, ids)
	}
	if err != nil {
		return err
	}
	return v.done(action.outcome, view.Plural(len(ids), "customer"))
}
