package holds

import (
	"cmp"
	"fmt"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	onlyAuthorised = "Its payment is only authorised."
	captureByHand  = "Capture it in WooCommerce before it lapses."
	orderIsGone    = "The order is no longer in the shop."
)

func awaitsCapture(order *models.Order) bool {
	return order != nil && order.Traces.Uncaptured && order.Status == models.StatusOnHold
}

// ReleaseEffect says what releasing a hold would do to its order, which may be nil, and to the money.
func (d *Queue) ReleaseEffect(hold *models.Hold, order *models.Order) string {
	switch {
	case order == nil:
		return orderIsGone
	case d.CurrentREST() == nil || hold.Status == models.HoldReviewOnly:
		effect := fmt.Sprintf("The order leaves the queue, and stays %s in the shop.", order.Status)
		if order.Traces.Uncaptured {
			return effect + " " + onlyAuthorised + " " + captureByHand
		}
		return effect + " No money moves."
	case awaitsCapture(order):
		return "The order goes to processing, to be shipped. " + whatReleasingCaptures(order)
	case hold.Status == models.HoldWaiting:
		return "The order leaves the queue, and goes on once it is paid. No money moves."
	case hold.Status == models.HoldHolding:
		return "The order goes on to be shipped. No money moves."
	}
	status := cmp.Or(hold.HeldFrom, models.StatusProcessing)
	return fmt.Sprintf("The order goes back to %s, to be shipped. No money moves.", status)
}

// CancelEffect says the same of cancelling.
func (d *Queue) CancelEffect(scorer *engine.Scorer, order *models.Order) string {
	switch {
	case order == nil:
		return orderIsGone
	case d.CurrentREST() == nil:
		return "The order leaves the queue, but stays as it is in the shop: cancel it in WooCommerce. No money moves."
	case order.Traces.Uncaptured:
		return "The order is cancelled. " + whatCancellingVoids(order)
	case unpaid(scorer, order):
		return "The order is cancelled. The shop shows no payment for it, so there is nothing to refund."
	}
	return "The order is cancelled. Nothing is refunded: do that in WooCommerce."
}

func unpaid(scorer *engine.Scorer, order *models.Order) bool {
	onDelivery := order.Traces.Payment == models.PaymentOnDelivery
	return order.PaidAt.IsZero() && (onDelivery || scorer.MeaningOf(order) == models.MeaningUnpaid)
}

func whatReleasingCaptures(order *models.Order) string {
	capture, known := plugins.CaptureBy(order.Gateway)
	switch {
	case !known:
		return onlyAuthorised + " See in WooCommerce whether the gateway then captures it."
	case !capture.OnProcessing:
		return onlyAuthorised + " " + howToCapture(order)
	case capture.Optional:
		return capture.Gateway + " then captures the payment, unless capturing on a change of status is off there."
	}
	return capture.Gateway + " then captures the payment."
}

// howToCapture is for an order whose payment is still uncaptured in processing.
func howToCapture(order *models.Order) string {
	if capture, _ := plugins.CaptureBy(order.Gateway); capture.OnCompletion {
		return capture.Gateway + " captures it when the order is completed, which must be before it lapses."
	}
	return captureByHand
}

func whatCancellingVoids(order *models.Order) string {
	const nothingTaken = "No money has been taken, so there is nothing to refund. "
	capture, known := plugins.CaptureBy(order.Gateway)
	switch {
	case !known:
		return nothingTaken + "See in WooCommerce whether the gateway voids the authorisation."
	case !capture.VoidsOnCancel:
		return nothingTaken + capture.Gateway + " keeps the amount reserved until you void it or it lapses."
	}
	return nothingTaken + capture.Gateway + " voids the authorisation."
}
