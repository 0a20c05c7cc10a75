package automation

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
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
		orders, err := c.Tx.NewestOrdersOf(hold.CustomerID)
		if err != nil {
			return err
		}
		i := slices.IndexFunc(orders, func(order *models.Order) bool { return paidAfter(c.Scorer, hold, order) })
		if i < 0 {
			continue
		}
		if err := e.placeAwaited(c, hold, orders[i]); err != nil {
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
	return sameTotal && evaluator.WentThroughCheckout(order) && acceptedAt.Sub(hold.At) <= longestPayment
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
	switches, err := c.Tx.Switches()
	if err != nil {
		return nil, err
	}
	customer := customers[order.CustomerID]
	holds := evaluator.HasAction(rule.Actions, models.ActionHold)
	skipped := models.ActionResult{Kind: models.ActionHold, Status: models.ActionSkipped}
	switch {
	case rule.Deleted || rule.Mode != models.ModeLive || rule.Trigger != models.TriggerCheckout || !holds:
		skipped.Detail = "the rule no longer holds orders"
	case switches.AutomationPause != nil:
		skipped.Detail = evaluator.AllPaused
	case customer == nil || customer.Own.Placeholder:
		skipped.Detail = "the order is not attributed to a customer"
	default:
		rule.Actions = []models.Action{{Kind: models.ActionHold, Text: awaited.Reason}}
		event := models.Event{Kind: models.EventOrderAccepted, At: c.Now, CustomerID: customer.ID, OrderID: order.ID}
		f := e.newRound(c).newFiring(&evaluator.Compiled{Rule: rule},
			evaluator.Subject{Event: event, Customer: customer, Order: order})
		return f.act(c)
	}
	return []models.ActionResult{skipped}, nil
}

// tieLogToOrders gives a checkout's evaluations the order that it became, by which they are then found and erased.
func tieLogToOrders(c *ledger.Change, occurrences []ledger.Occurrence) error {
	for _, o := range occurrences {
		arrived := o.Kind == models.EventOrderPlaced || o.Kind == models.EventOrderAccepted
		if !arrived || o.Historic || o.Order.Details.Reference == "" {
			continue
		}
		latest, err := c.Tx.Evaluations(store.EvaluationFilter{CustomerID: &o.CustomerID}, 0, 2*mostRules)
		if err != nil {
			return err
		}
		for _, evaluation := range latest {
			if evaluation.Reference != o.Order.Details.Reference || evaluation.OrderID != 0 {
				continue
			}
			err := c.Tx.AmendEvaluation(evaluation.ID, func(stored *models.Evaluation) { stored.OrderID = o.OrderID })
			if err != nil {
				return err
			}
		}
	}
	return nil
}
