package console

import (
	"strconv"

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

func enterDispute(v *visit) error {
	orderID, err := disputedOrder(v)
	if err != nil {
		return err
	}
	in := &reader{visit: v}
	number := in.wholeOr("number", 1)
	input := api.DisputeInput{
		OrderId: orderID, Number: &number, Status: api.DisputeStatus(v.text("status")),
		OpenedAt: in.minute("openedAt"), Amount: parse(in, "amount", "a number", decimal.NewFromString),
		Reason: optional[string](v, "reason"), Reference: optional[string](v, "reference"),
	}
	if input.Status != api.DisputeStatusOpen {
		input.ClosedAt = in.minute("closedAt")
	}
	if in.err != nil {
		return in.err
	}
	answer, err := api.EnterDispute(v.Context(), input)
	if err != nil {
		return err
	}
	return v.doneAt(view.DisputeAddress(answer.EnterDispute.Id, number), "Saved the dispute.")
}

func confirmChargeback(v *visit) error {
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
