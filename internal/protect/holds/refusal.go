package holds

import (
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const allowlisted = "the customer is allowlisted"

// Refusal says why automation may not hold an order, or may not cancel it. It gives "" if it may.
func Refusal(
	view store.View, scorer *engine.Scorer, order *models.Order, customer *models.Customer, holding bool,
) (string, error) {
	number := order.Number()
	switch {
	case customer.Allowlisted():
		return allowlisted, nil
	case len(order.Disputes) > 0:
		return fmt.Sprintf("order %s is disputed", number), nil
	case order.PartOf != 0:
		return fmt.Sprintf("order %s is a part of another", number), nil
	case !scorer.IsOpen(order):
		return fmt.Sprintf("order %s is %s, and can no longer be stopped", number, order.Status), nil
	case !holding && order.Status == models.StatusOnHold && order.Traces.GatewayHeldFrom != "":
		return fmt.Sprintf("the gateway has taken order %s aside for a dispute or a review", number), nil
	}
	latest, err := view.LatestHolds([]int64{order.ID})
	if err != nil {
		return "", err
	}
	if refusal := refusalAfter(latest[order.ID], holding); refusal != "" {
		return fmt.Sprintf(refusal, number), nil
	}
	if holding {
		return "", nil
	}
	dropped, err := jobsOf(view, order.ID, models.JobCancel, models.JobDropped)
	if slices.ContainsFunc(dropped, func(job *models.Job) bool { return job.Dropped != nil }) {
		return fmt.Sprintf("a person has dropped the cancellation of order %s", number), nil
	}
	return "", err
}

// refusalAfter gives a format for the order's number.
func refusalAfter(hold *models.Hold, holding bool) string {
	switch {
	case hold == nil:
		return ""
	case hold.Status == models.HoldCancelling || hold.Status == models.HoldCancelled:
		return "order %s has been cancelled already"
	case hold.Status == models.HoldReleasing || hold.Status == models.HoldReleased:
		return "a reviewer has released order %s"
	case holding && hold.Status.Open():
		return "order %s is in the review queue already"
	case hold.WentOn || (!hold.Status.Open() && !hold.HeldAt.IsZero()):
		return "order %s was held before, and was taken off hold in the shop"
	}
	return ""
}

func jobsOf(view store.View, orderID int64, kind models.JobKind, status models.JobStatus) ([]*models.Job, error) {
	return view.Jobs(store.JobFilter{Lane: new(store.OrderLane(orderID)), Kind: &kind, Status: &status}, 0, -1)
}
