package automation

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostGateways   = 20
	longestGateway = 100
)

// These three are done while the shopper waits, by Checkouts.Judge. Their plans only tell of it.
var (
	refuseAction    = actionKind{onlyAtCheckout: true, severe: true, plan: planAtCheckout}
	withholdAction  = actionKind{onlyAtCheckout: true, severe: true, plan: planAtCheckout, check: checkGateways}
	challengeAction = actionKind{onlyAtCheckout: true, plan: planAtCheckout}
)

// checkFitsTrigger keeps a checkout, where anybody can type any email, from leaving marks on a customer.
func checkFitsTrigger(action models.Action, kind actionKind, trigger models.Trigger) error {
	atCheckout := trigger == models.TriggerCheckout
	switch {
	case kind.onlyAtCheckout && !atCheckout:
		return errors.New("only a rule with the trigger CHECKOUT can refuse, withhold payment methods or challenge")
	case atCheckout && !kind.onlyAtCheckout && action.Kind != models.ActionHold && !evaluator.IsMessage(action):
		return errors.New("at CHECKOUT a rule can refuse, withhold payment methods, challenge, hold and notify: " +
			"for anything else, use ORDER_ACCEPTED")
	}
	return nil
}

func checkGateways(action models.Action, _ []*models.Endpoint) error {
	if len(action.Gateways) == 0 || len(action.Gateways) > mostGateways {
		return fmt.Errorf("name 1 to %d payment methods", mostGateways)
	}
	for _, id := range action.Gateways {
		if id == "" || len(id) > longestGateway || strings.ContainsFunc(id, unicode.IsSpace) {
			return fmt.Errorf("%.40q is not the id of a payment method, such as cod or stripe", id)
		}
	}
	return nil
}

// checkoutFiring is what a firing knows of the checkout that set it off.
type checkoutFiring struct {
	evaluator.CheckoutFacts
	evaluationID int64
	// silence says why the rule sends no message this time, if it sends none.
	silence string
}

func (c *checkoutFiring) obstacle(action models.Action) string {
	if evaluator.IsMessage(action) && c.silence != "" {
		return c.silence
	}
	return c.Obstacle(action)
}

func (f *firing) plan(action models.Action) ([]effect, error) {
	if f.checkout == nil {
		return actionKinds[action.Kind].plan(f, action)
	}
	if obstacle := f.checkout.obstacle(action); obstacle != "" {
		return []effect{{what: obstacle}}, nil
	}
	if action.Kind == models.ActionHold {
		return planAwaitedHold(f, action)
	}
	return actionKinds[action.Kind].plan(f, action)
}

func planAtCheckout(_ *firing, action models.Action) ([]effect, error) {
	doneAlready := func(*ledger.Change, *models.ActionResult) error { return nil }
	return []effect{{evaluator.DescribeAtCheckout(action), doneAlready}}, nil
}

func planAwaitedHold(f *firing, action models.Action) ([]effect, error) {
	hold := &store.AwaitedHold{
		EvaluationID: f.checkout.evaluationID, RuleID: f.rule.ID, Version: f.rule.Version, CustomerID: f.Customer.ID,
		At: f.Event.At, Reason: f.reason(action), Reference: f.Order.Details.Reference, OrderID: f.Order.ID,
	}
	if !f.Order.TotalUnknown {
		hold.Total = &f.Order.Total
	}
	return []effect{{evaluator.DescribeAtCheckout(action), func(c *ledger.Change, result *models.ActionResult) error {
		result.Status = models.ActionQueued
		return c.Tx.PutAwaitedHold(hold)
	}}}, nil
}
