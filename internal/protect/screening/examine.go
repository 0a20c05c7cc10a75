package screening

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/holds"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// examine adds to what the engine finds that the checkout should have refused the order. A block is the merchant's own
// word, so that alert needs no minimum value, and is raised even with screening off.
func examine(
	view store.View, scorer *engine.Scorer, order *models.Order, customer *models.Customer, orders []*models.Order,
) (engine.Screening, error) {
	alert, err := blockAlert(view, order, customer)
	return withBlockAlert(scorer.Screen(order, customer, orders), alert, scorer, order), err
}

// Replay screens an order of the past. It knows of blocked customers, but not of blocked values or of passes.
func Replay(
	scorer *engine.Scorer, order *models.Order, customer *models.Customer, orders []*models.Order,
) engine.Screening {
	return withBlockAlert(scorer.Screen(order, customer, orders), customerAlert(order, customer), scorer, order)
}

func withBlockAlert(
	found engine.Screening, alert *engine.Alert, scorer *engine.Scorer, order *models.Order,
) engine.Screening {
	if alert == nil {
		return found
	}
	limits, value := scorer.Settings().Screening, scorer.ValueOf(order)
	mayHold := limits.Enabled && limits.HoldsEnabled &&
		value != nil && value.GreaterThanOrEqual(limits.HoldMinimumValue)
	byStaff := order.Traces.Origin == models.OriginStaff || order.Traces.Origin == models.OriginTill
	alert.Holds = mayHold && !byStaff
	found.Alerts = slices.Insert(found.Alerts, 0, *alert)
	return found
}

// Reconsider says why screening no longer asks for a hold that it has queued, or gives "". A note only tells what
// was found, and stands.
func Reconsider(change holds.QueuedChange) (string, error) {
	if change.Kind != models.JobHold {
		return "", nil
	}
	if limits := change.Scorer.Settings().Screening; !limits.Enabled || !limits.HoldsEnabled {
		return "screening no longer holds orders", nil
	}
	orders, err := change.View.OrdersOf([]string{change.Customer.ID})
	if err != nil {
		return "", err
	}
	found, err := examine(change.View, change.Scorer, change.Readings[0], change.Customer, orders[change.Customer.ID])
	if err != nil {
		return "", err
	}
	if !slices.ContainsFunc(found.Alerts, func(alert engine.Alert) bool { return alert.Holds }) {
		return "screening no longer finds a reason to hold it", nil
	}
	return "", nil
}
