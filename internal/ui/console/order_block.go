package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func askToBlockBuyer(v *visit) error {
	answer, err := api.OrderToBlock(v.Context(), v.id())
	switch {
	case err != nil:
		return err
	case answer.Order == nil:
		return api.Missing("order")
	case answer.Order.Customer == nil:
		return api.Invalid("", "this order is nobody’s, so there is nobody to block")
	}
	return v.showPart("Block", view.BlockBuyer(answer.Order))
}

// blockBuyer acts on the customer and the hold that the dialog named, though the order may since have changed hands.
func blockBuyer(v *visit) error {
	ctx, reason := v.Context(), v.text("reason")
	if _, err := api.Block(ctx, []string{v.text("id")}, reason, chosen[api.BlockKind](v, "also")); err != nil {
		return err
	}
	hold := v.text("cancel")
	if hold == "" {
		return v.done("Blocked the customer. The order is as it was.")
	}
	answer, err := api.CancelHold(ctx, hold, reason)
	if api.Is(err, api.Conflict) {
		return v.done("Blocked the customer, but did not cancel the order. %s", view.Sentence(err.Error()))
	}
	if err != nil {
		return err
	}
	return v.done("Blocked the customer. %s", holdOutcome(answer.CancelHold))
}
