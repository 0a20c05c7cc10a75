package console

import (
	"cmp"
	"fmt"
	"strconv"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showDisputes(v *visit) error {
	answer, err := api.Disputes(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Disputes(answer))
}

// disputeNumber returns 0, which no dispute has, for an address that is mistyped.
func (v *visit) disputeNumber() int {
	number, _ := strconv.Atoi(v.PathValue("number"))
	return number
}

func showDispute(v *visit) error {
	answer, err := api.Evidence(v.Context(), v.id(), v.disputeNumber())
	if err != nil {
		return err
	}
	return showFound(v, "dispute", answer.DisputeEvidence, view.Dispute)
}

// disputedOrder takes the id that the form of a known dispute holds, or else the number that was typed.
func disputedOrder(v *visit) (string, error) {
	if id := v.text("orderId"); id != "" {
		return id, nil
	}
	return typedOrder(v, "order")
}

// storedDispute loads an order, and its dispute with a number. The dispute is nil if there is none.
func storedDispute(v *visit, orderID string, number int) (*api.OrderDisputesOrder, *api.Dispute, error) {
	answer, err := api.OrderDisputes(v.Context(), orderID)
	if err != nil {
		return nil, nil, err
	}
	if answer.Order == nil {
		return nil, nil, api.Missing("order")
	}
	for _, dispute := range answer.Order.Disputes {
		if dispute.Number == number {
			return answer.Order, &dispute, nil
		}
	}
	return answer.Order, nil, nil
}

// typedDispute reads the whole form, in which a blank input clears what is stored.
func typedDispute(v *visit) (api.DisputeInput, error) {
	orderID, err := disputedOrder(v)
	in := &reader{visit: v, err: err}
	input := api.DisputeInput{
		OrderId: orderID, Number: new(in.wholeOr("number", 1)), Status: api.DisputeStatus(v.text("status")),
		OpenedAt: in.minute("openedAt"), ClosedAt: in.minute("closedAt"),
		Amount: parse(in, "amount", "a number", decimal.NewFromString), ClearAmount: new(v.text("amount") == ""),
		Reason: new(v.text("reason")), Reference: new(v.text("reference")),
	}
	switch {
	case in.err != nil:
		return input, in.err
	case input.Status == api.DisputeStatusOpen && input.ClosedAt != nil:
		return input, api.Invalid("closedAt",
			"an open dispute has no decided date: clear the date, or change the status to Won or Lost")
	}
	return input, nil
}

// replaceDates fits the typed dates to a dispute that is stored. The API would keep a date that is left out, so a
// blank date gets the default that the form promises. An unedited date keeps its seconds, which the form does not show.
func replaceDates(v *visit, input *api.DisputeInput, stored *api.Dispute) {
	unedited := func(name string, at *time.Time) bool {
		return at != nil && v.text(name) == at.In(v.frame.Zone).Format(view.MinuteLayout)
	}
	now := v.frame.Now.Truncate(time.Second)
	if unedited("closedAt", stored.ClosedAt) {
		input.ClosedAt = stored.ClosedAt
	} else if input.Status != api.DisputeStatusOpen {
		input.ClosedAt = cmp.Or(input.ClosedAt, &now)
	}
	if unedited("openedAt", &stored.OpenedAt) {
		input.OpenedAt = nil
	} else {
		input.OpenedAt = cmp.Or(input.OpenedAt, input.ClosedAt, &now)
	}
}

// disputeEffects has what to ask before a dispute is saved. Only the Edit form has shown the stored dispute.
func disputeEffects(v *visit, input api.DisputeInput, order *api.OrderDisputesOrder, stored *api.Dispute) []string {
	var effects []string
	if editing := v.text("orderId") != ""; stored != nil && !editing {
		next := order.Disputes[len(order.Disputes)-1].Number + 1
		effects = append(effects,
			view.DisputeExists(v.Context(), *stored),
			"Saving replaces its status, dates, amount, reason and reference.",
			fmt.Sprintf("To add another dispute instead, go back and set “Dispute on that order” to %d.", next))
	}
	if input.Amount == nil || input.Amount.LessThanOrEqual(order.Total) {
		return effects
	}
	if stored == nil || stored.Amount == nil || !stored.Amount.Equal(*input.Amount) {
		effects = append(effects, view.AmountAboveTotal(order, *input.Amount))
	}
	return effects
}

func enterDispute(v *visit) error {
	input, err := typedDispute(v)
	if err != nil {
		return err
	}
	order, stored, err := storedDispute(v, input.OrderId, *input.Number)
	if err != nil {
		return err
	}
	if effects := disputeEffects(v, input, order, stored); v.mustAsk(effects) {
		return v.ask("Save anyway", effects)
	}
	if stored != nil {
		replaceDates(v, &input, stored)
	}
	answer, err := api.EnterDispute(v.Context(), input)
	if err != nil {
		return err
	}
	return v.doneAt(view.DisputeAddress(answer.EnterDispute.Id, *input.Number), "Saved the dispute.")
}

func confirmChargeback(v *visit) error {
	_, stored, err := storedDispute(v, v.id(), v.disputeNumber())
	if err != nil {
		return err
	}
	if stored != nil && stored.Status != api.DisputeStatusLost { // it was entered after the page was shown
		if effects := []string{view.DisputeExists(v.Context(), *stored)}; v.mustAsk(effects) {
			return v.ask("Change it to lost", effects)
		}
	}
	input := api.DisputeInput{OrderId: v.id(), Number: new(v.disputeNumber()), Status: api.DisputeStatusLost}
	answer, err := api.EnterDispute(v.Context(), input)
	if err != nil {
		return err
	}
	return v.doneAt("/disputes", "Order %s counts as a lost dispute.", view.OrderTitle(answer.EnterDispute.Number))
}

func voidDispute(v *visit) error {
	answer, err := api.VoidDispute(v.Context(), v.id(), v.disputeNumber())
	if err != nil {
		return err
	}
	return v.doneAt("/disputes", "Order %s counts as not disputed.", view.OrderTitle(answer.VoidDispute.Number))
}

func revertDispute(v *visit) error {
	answer, err := api.RevertDispute(v.Context(), v.id(), v.disputeNumber())
	if err != nil {
		return err
	}
	title := view.OrderTitle(answer.RevertDispute.Number)
	return v.doneAt("/disputes", "Order %s shows what the gateway says again.", title)
}
