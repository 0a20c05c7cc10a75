package automation

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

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

var messageKinds = []models.ActionKind{models.ActionEmail, models.ActionSlack, models.ActionWebhook}

func isMessage(action models.Action) bool { return slices.Contains(messageKinds, action.Kind) }

func hasAction(rule *models.Rule, kind models.ActionKind) bool {
	return slices.ContainsFunc(rule.Actions, func(action models.Action) bool { return action.Kind == kind })
}

// checkFitsTrigger keeps a checkout, where anybody can type any email, from leaving marks on a customer.
func checkFitsTrigger(action models.Action, kind actionKind, trigger models.Trigger) error {
	atCheckout := trigger == models.TriggerCheckout
	switch {
	case kind.onlyAtCheckout && !atCheckout:
		return errors.New("only a rule with the trigger CHECKOUT can refuse, withhold payment methods or challenge")
	case atCheckout && !kind.onlyAtCheckout && action.Kind != models.ActionHold && !isMessage(action):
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

// till is what decides which of a rule's actions apply to one checkout.
type till struct {
	allowlisted  bool
	letThrough   bool
	enforced     bool
	canChallenge bool
	hasEmail     bool
	gateway      string
	refused      bool
	// askedBefore is set where the shopper has come back with a solved challenge.
	askedBefore bool
}

// obstacle says why an action does not apply, or gives "".
func (t till) obstacle(action models.Action) string {
	isHold := action.Kind == models.ActionHold
	switch {
	case isMessage(action) && t.askedBefore:
		return "the message was due when the shopper was challenged"
	case isMessage(action):
		return ""
	case t.allowlisted:
		return "the customer is allowlisted"
	case !isHold && t.letThrough:
		return "a person has let this shopper through"
	case isHold && t.refused:
		return "the checkout was refused, so there is no order to hold"
	case isHold && !t.hasEmail:
		return "an order with no email cannot be held"
	case !isHold && !t.enforced:
		return "it would " + describeAtCheckout(action) + ", but the setting checkout.enforce is off"
	case action.Kind == models.ActionChallenge && !t.canChallenge:
		return "this checkout cannot show a challenge"
	}
	return ""
}

// turnsAway reports whether an action stops the checkout.
func (t till) turnsAway(action models.Action) bool {
	withheld := action.Kind == models.ActionWithhold && slices.Contains(action.Gateways, t.gateway)
	return (withheld || action.Kind == models.ActionRefuse) && t.obstacle(action) == ""
}

func (t till) holds(action models.Action) bool {
	return action.Kind == models.ActionHold && t.obstacle(action) == ""
}

// stops reports whether a rule that has matched turns the shopper away, or holds their order.
func (t till) stops(rule *compiled) bool {
	return slices.ContainsFunc(rule.Actions, t.turnsAway) || slices.ContainsFunc(rule.Actions, t.holds)
}

// tillOf is for an order of the past, where the caller is taken to be an enforcing plugin.
func tillOf(s subject) till {
	return till{
		allowlisted: s.customer.Allowlisted(), enforced: true, canChallenge: true, hasEmail: true,
		gateway: s.order.Gateway,
	}
}

func describeAtCheckout(action models.Action) string {
	switch action.Kind {
	case models.ActionRefuse:
		return strings.TrimSuffix("refuse the checkout: "+strings.TrimSpace(action.Text), ": ")
	case models.ActionWithhold:
		return "withhold " + strings.Join(action.Gateways, ", ")
	case models.ActionChallenge:
		return "challenge the shopper's browser"
	}
	return "hold the order once it is paid"
}

// checkoutFiring is what a firing knows of the checkout that set it off.
type checkoutFiring struct {
	till
	evaluationID int64
	// silence says why the rule sends no message this time, if it sends none.
	silence string
}

func (c *checkoutFiring) obstacle(action models.Action) string {
	if isMessage(action) && c.silence != "" {
		return c.silence
	}
	return c.till.obstacle(action)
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
	return []effect{{describeAtCheckout(action), doneAlready}}, nil
}

func planAwaitedHold(f *firing, action models.Action) ([]effect, error) {
	hold := &store.AwaitedHold{
		EvaluationID: f.checkout.evaluationID, RuleID: f.rule.ID, Version: f.rule.Version, CustomerID: f.customer.ID,
		At: f.event.At, Reason: f.reason(action), Reference: f.order.Details.Reference, OrderID: f.order.ID,
	}
	if !f.order.TotalUnknown {
		hold.Total = &f.order.Total
	}
	return []effect{{describeAtCheckout(action), func(c *ledger.Change, result *models.ActionResult) error {
		result.Status = models.ActionQueued
		return c.Tx.PutAwaitedHold(hold)
	}}}, nil
}
