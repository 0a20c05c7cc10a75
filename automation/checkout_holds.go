package automation

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// longestPayment is how long after a checkout an order with no reference can be taken for its own.
const longestPayment = time.Hour

// holdAwaited holds the orders that have just been accepted, and that a rule asked to hold at their checkout.
func (e *Engine) holdAwaited(c *ledger.Change, occurrences []ledger.Occurrence) error {
	var accepted []ledger.Occurrence
	var ids []string
	for _, o := range occurrences {
		if o.Kind == models.EventOrderAccepted && !o.Historic {
			accepted, ids = append(accepted, o), append(ids, o.CustomerID)
		}
	}
	awaited, err := c.Tx.AwaitedHolds(ids)
	if err != nil {
		return err
	}
	for _, hold := range awaited {
		i := slices.IndexFunc(accepted, func(o ledger.Occurrence) bool { return isOrderOf(hold, o.Order, o.At) })
		if i < 0 {
			continue
		}
		if err := e.placeAwaited(c, hold, accepted[i].Order); err != nil {
			return err
		}
	}
	return nil
}

// holdPaidAlready is for the orders of some customers that came in before their checkouts were logged.
func (e *Engine) holdPaidAlready(c *ledger.Change, customerIDs []string) error {
	awaited, err := c.Tx.AwaitedHolds(customerIDs)
	if err != nil {
		return err
	}
	for _, hold := range awaited {
		var paid *models.Order
		_, err := c.Tx.CountLatestOrders(hold.CustomerID, 1, func(order *models.Order) bool {
			if paidAfter(c.Scorer, hold, order) {
				paid = order
			}
			return paid != nil
		})
		if err == nil && paid != nil {
			err = e.placeAwaited(c, hold, paid)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func paidAfter(scorer *engine.Scorer, hold *store.AwaitedHold, order *models.Order) bool {
	isNamed := order.ID == hold.OrderID || order.Details.Reference == hold.Reference
	return slices.ContainsFunc(scorer.Events(engine.OrderChange{After: order}, hold.At), func(event models.Event) bool {
		inTime := isNamed || event.At.After(hold.At)
		return event.Kind == models.EventOrderAccepted && inTime && isOrderOf(hold, order, event.At)
	})
}

// isOrderOf tells the order that a checkout became: by the reference that the plugin saves, by the id that the caller
// gave, or else by its time and total.
func isOrderOf(hold *store.AwaitedHold, order *models.Order, acceptedAt time.Time) bool {
	switch {
	case order.CustomerID != hold.CustomerID:
		return false
	case order.Details.Reference != "":
		return order.Details.Reference == hold.Reference
	case hold.OrderID != 0:
		return order.ID == hold.OrderID
	}
	sameTotal := hold.Total == nil || hold.Total.Equal(order.Total)
	return sameTotal && wentThroughCheckout(order) && acceptedAt.Sub(hold.At) <= longestPayment
}

// placeAwaited ends a wait, and tells the rule's log how.
func (e *Engine) placeAwaited(c *ledger.Change, awaited *store.AwaitedHold, order *models.Order) error {
	results, err := e.holdUnlessOutdated(c, awaited, order)
	if err != nil {
		return err
	}
	err = c.Tx.AmendEvaluation(awaited.EvaluationID, func(evaluation *models.Evaluation) {
		evaluation.OrderID = order.ID
		for i, result := range evaluation.Actions {
			if result.Kind == models.ActionHold {
				evaluation.Actions[i] = results[0]
			}
		}
	})
	if err != nil {
		return err
	}
	return c.Tx.DeleteAwaitedHold(awaited.EvaluationID)
}

func (e *Engine) holdUnlessOutdated(
	c *ledger.Change, awaited *store.AwaitedHold, order *models.Order,
) ([]models.ActionResult, error) {
	rule, err := c.Tx.Rule(awaited.RuleID)
	if err != nil {
		return nil, err
	}
	customers, err := c.Tx.Customers([]string{order.CustomerID})
	if err != nil {
		return nil, err
	}
	customer := customers[order.CustomerID]
	holds := hasAction(rule, models.ActionHold)
	skipped := models.ActionResult{Kind: models.ActionHold, Status: models.ActionSkipped}
	switch {
	case rule.Deleted || rule.Mode != models.ModeLive || rule.Trigger != models.TriggerCheckout || !holds:
		skipped.Detail = "the rule no longer holds orders"
	case c.Progress.AutomationPause != nil:
		skipped.Detail = allPaused
	case customer == nil || customer.Own.Placeholder:
		skipped.Detail = "the order is nobody's"
	default:
		rule.Actions = []models.Action{{Kind: models.ActionHold, Text: awaited.Reason}}
		event := models.Event{Kind: models.EventOrderAccepted, At: c.Now, CustomerID: customer.ID, OrderID: order.ID}
		f := &firing{
			Engine: e, subject: subject{event: event, customer: customer, order: order},
			view: c.Tx.View, scorer: c.Scorer, rule: &compiled{Rule: rule},
		}
		return f.act(c)
	}
	return []models.ActionResult{skipped}, nil
}
