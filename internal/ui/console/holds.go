package console

import (
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/api"
	"github.com/goodfaith-dev/goodfaith/internal/ui/console/view"
)

func showQueue(v *visit) error { return showHolds(v, true) }

func showDecidedHolds(v *visit) error { return showHolds(v, false) }

func showHolds(v *visit, open bool) error {
	answer, err := api.Holds(v.Context(), api.HoldFilter{Open: &open, Overdue: v.yesOrNo("overdue")}, v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Holds(answer.Holds, open, answer.Overdue.TotalCount))
}

func showAlerts(v *visit) error {
	answer, err := api.Alerts(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.Alerts(answer.Alerts))
}

func releaseHold(v *visit) error {
	answer, err := api.ReleaseHold(v.Context(), v.id(), v.text("reason"), v.text("despiteDispute") != "")
	if err != nil {
		return err
	}
	return v.holdDecided(answer.ReleaseHold)
}

func cancelHold(v *visit) error {
	answer, err := api.CancelHold(v.Context(), v.id(), v.text("reason"))
	if err != nil {
		return err
	}
	return v.holdDecided(answer.CancelHold)
}

func allowlistHold(v *visit) error {
	held, err := api.HeldCustomer(v.Context(), v.id())
	if err != nil {
		return err
	}
	if held.Hold != nil && held.Hold.Customer != nil {
		effects, err := listingEffects(v, api.BulkActionAllowlist, held.Hold.Customer.Id)
		if err != nil {
			return err
		}
		if v.mustAsk(effects) {
			return v.ask("Lift the block and allowlist", effects)
		}
	}
	answer, err := api.AllowlistHold(v.Context(), v.id(), v.text("reason"))
	if err != nil {
		return err
	}
	return v.holdDecided(answer.AllowlistHold)
}

// holdDecided reports what became of the hold, which is not always what was asked: the shop may be down.
func (v *visit) holdDecided(hold api.HoldState) error { return v.done("%s", holdOutcome(hold)) }

func holdOutcome(hold api.HoldState) string {
	order := view.OrderTitle(hold.OrderNumber)
	return "Order " + order + ": " + view.HoldStatus(hold.Status) + ". " + view.Sentence(hold.Detail)
}

func showQueuedActions(v *visit) error {
	answer, err := api.QueuedActions(v.Context(), v.cursor())
	if err != nil {
		return err
	}
	return v.show(view.QueuedActions(answer.QueuedActions))
}

func dropQueuedAction(v *visit) error {
	answer, err := api.DropQueuedActions(v.Context(), []string{v.id()})
	if err != nil {
		return err
	}
	if answer.DropQueuedActions == 0 {
		return v.done("It was not dropped, because it has ended or is under way.")
	}
	return v.done("Dropped.")
}

func dropAllQueuedActions(v *visit) error {
	answer, err := api.DropAllQueuedActions(v.Context())
	if err != nil {
		return err
	}
	return v.done("Dropped %d.", answer.DropAllQueuedActions)
}
