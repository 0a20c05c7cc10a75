package holds

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// disputed leaves out a dispute that the shop has won, after which the order is the reviewer's again.
func disputed(order *models.Order) bool {
	return slices.ContainsFunc(order.Disputes, func(dispute models.Dispute) bool {
		return dispute.Status == models.DisputeOpen || dispute.Status == models.DisputeLost
	})
}

func endedByDispute(hold *models.Hold) outcome {
	detail := "The order is disputed now, and its status is left to the gateway."
	if !hold.HeldAt.IsZero() || hold.Status == models.HoldHolding { // the shop may have it, and its answer be lost
		detail += " If it is still on hold when the dispute is over, decide about it in WooCommerce."
	}
	return outcome{status: models.HoldOvertaken, detail: detail, alert: models.AlertHeldDispute}
}

// maybeDisputed reports whether Stripe has taken aside an order that was on our hold. It then writes no note, and
// leaves the same trace for a dispute as for a review, so this counts against nobody.
func maybeDisputed(hold *models.Hold, order *models.Order, gatewayHeldFrom string) bool {
	return gatewayHeldFrom == models.StatusOnHold && gatewayHeldFrom != hold.GatewayHeldFrom && len(order.Disputes) == 0
}

func suspectDispute(hold *models.Hold) outcome {
	reached := outcome{
		status: models.HoldHeld,
		detail: "Stripe has opened a dispute or a review on the order since it was held. " +
			"Look in Stripe before you release it.",
		learn: func(_ *ledger.Change, hold *models.Hold) error {
			hold.MaybeDisputed = true
			return nil
		},
	}
	if !hold.MaybeDisputed {
		reached.alert, reached.note = models.AlertHeldDispute, "Goodfaith: "+reached.detail
	}
	return reached
}

var disputeWon = outcome{
	status: models.HoldHeld,
	detail: "The order was disputed, and the shop has won. It is still on hold.",
	learn: func(_ *ledger.Change, hold *models.Hold) error {
		hold.MaybeDisputed = false
		return nil
	},
}
