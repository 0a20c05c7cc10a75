package console

import (
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

// A page of the list of customers has no more than this.
const mostPreviewed = 50

func showBlocks(v *visit) error {
	filter := api.BlockFilter{
		Kinds: chosen[api.BlockKind](v, "kind"), Search: optional[string](v, "search"),
		CustomerId: optional[string](v, "customer"),
	}
	answer, err := api.Blocks(v.Context(), filter, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Blocks(answer.Blocks))
}

// blockEnd reads the last day on which a block applies, and returns the midnight after it.
func blockEnd(v *visit) (*time.Time, error) {
	in := &reader{visit: v}
	lastDay := in.day("until")
	if lastDay == nil || in.err != nil {
		return nil, in.err
	}
	return new(lastDay.AddDate(0, 0, 1)), nil
}

func addBlock(v *visit) error {
	until, err := blockEnd(v)
	if err != nil {
		return err
	}
	answer, err := api.AddBlock(v.Context(), api.BlockKind(v.text("kind")), v.text("value"), v.text("reason"), until)
	if err != nil {
		return err
	}
	value := v.text("value")
	if understood := answer.AddBlock.Value; understood != nil { // an erasure leaves a block without its text
		value = *understood
	}
	return v.done("Blocked %s. %s", value, view.BlockEndNotice(v.Context(), answer.AddBlock.Until))
}

func importBlocks(v *visit) error {
	file, err := listFile(v)
	if err != nil {
		return err
	}
	until, err := blockEnd(v)
	if err != nil {
		return err
	}
	dryRun := v.text("dryRun") != ""
	answer, err := api.ImportBlocks(v.Context(), api.BlockKind(v.text("kind")), file, v.text("reason"), until, dryRun)
	if err != nil {
		return err
	}
	return v.showPart("Import", view.ImportReport(answer.ImportBlocks, dryRun))
}

func storedBlock(v *visit) (*api.OneBlockBlock, error) {
	answer, err := api.OneBlock(v.Context(), v.id())
	if err != nil {
		return nil, err
	}
	if answer.Block == nil {
		return nil, &api.Error{Code: api.NotFound, Message: "this block has ended, or has been lifted"}
	}
	return answer.Block, nil
}

func setBlockEnd(v *visit) error {
	until, err := blockEnd(v)
	if err != nil {
		return err
	}
	block, err := storedBlock(v)
	if err != nil {
		return err
	}
	if v.text("until") == view.LastDay(v.Context(), block.Until) {
		until = block.Until // the form shows only the day of an end that the API has set to an hour
	}
	answer, err := api.SetBlockEnd(v.Context(), v.id(), until)
	if err != nil {
		return err
	}
	return v.done("Saved. %s", view.BlockEndNotice(v.Context(), answer.SetBlockEnd.Until))
}

func removeBlock(v *visit) error {
	block, err := storedBlock(v)
	if err != nil {
		return err
	}
	if effects := view.LiftEffects(block); v.mustAsk(effects) {
		return v.ask("Lift", effects)
	}
	if _, err := api.RemoveBlock(v.Context(), v.id()); err != nil {
		return err
	}
	return v.done("%s", strings.TrimSpace("Lifted the block. "+view.StillRefused(block)))
}

func previewBlock(v *visit) error {
	ids := chosen[string](v, "id")
	if v.text(view.MatchingInput) != "" {
		return api.Invalid("", "this can be shown for one page of customers, not for all that match")
	}
	if len(ids) == 0 || len(ids) > mostPreviewed {
		return api.Invalid("", "select 1 to %d customers", mostPreviewed)
	}
	var customers []*api.BlockablesCustomer
	for _, id := range ids {
		answer, err := api.Blockables(v.Context(), id)
		if err != nil {
			return err
		}
		if answer.Customer != nil {
			customers = append(customers, answer.Customer)
		}
	}
	return v.showPart("Who shares their details", view.BlockPreview(customers))
}

func confirmOrder(v *visit) error {
	answer, err := api.ConfirmOrder(v.Context(), v.id())
	if err != nil {
		return err
	}
	address := "/customers"
	if customer := answer.ConfirmOrder.Customer; customer != nil {
		address += "/" + customer.Id + "/orders"
	}
	return v.doneAt(address, "The order is now the customer’s own.")
}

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
	effects, err := listingEffects(v, api.BulkActionBlock, v.text("id"))
	if err != nil {
		return err
	}
	if v.mustAsk(effects) {
		return v.ask("Block", effects)
	}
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
