package evaluator

import (
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// EventCheckout is the kind of a CHECKOUT rule's event, which is never stored.
const EventCheckout = models.EventKind(models.TriggerCheckout)

// CheckoutFacts is what decides which of a rule's actions apply to one checkout.
type CheckoutFacts struct {
	Allowlisted  bool
	LetThrough   bool
	Enforced     bool
	CanChallenge bool
	HasEmail     bool
	Gateway      string
	Refused      bool
	// AskedBefore is set where the shopper has come back with a solved challenge.
	AskedBefore bool
}

// Obstacle says why an action does not apply, or gives "".
func (t CheckoutFacts) Obstacle(action models.Action) string {
	isHold := action.Kind == models.ActionHold
	switch {
	case IsMessage(action) && t.AskedBefore:
		return "the message was due when the shopper was challenged"
	case IsMessage(action):
		return ""
	case t.Allowlisted:
		return "the customer is allowlisted"
	case !isHold && t.LetThrough:
		return "a person has let this shopper through"
	case isHold && t.Refused:
		return "the checkout was refused, so there is no order to hold"
	case isHold && !t.HasEmail:
		return "an order with no email cannot be held"
	case !isHold && !t.Enforced:
		return "it would " + DescribeAtCheckout(action) + ", but the setting checkout.enforce is off"
	case action.Kind == models.ActionChallenge && !t.CanChallenge:
		return "this checkout cannot show a challenge"
	}
	return ""
}

// TurnsAway reports whether an action stops the checkout.
func (t CheckoutFacts) TurnsAway(action models.Action) bool {
	withheld := action.Kind == models.ActionWithhold && slices.Contains(action.Gateways, t.Gateway)
	return (withheld || action.Kind == models.ActionRefuse) && t.Obstacle(action) == ""
}

func (t CheckoutFacts) Holds(action models.Action) bool {
	return action.Kind == models.ActionHold && t.Obstacle(action) == ""
}

// Stops reports whether a rule that has matched turns the shopper away, or holds their order.
func (t CheckoutFacts) Stops(rule *Compiled) bool {
	return slices.ContainsFunc(rule.Actions, t.TurnsAway) || slices.ContainsFunc(rule.Actions, t.Holds)
}

// FactsOf is for an order of the past, where the caller is taken to be an enforcing plugin.
func FactsOf(s Subject) CheckoutFacts {
	return CheckoutFacts{
		Allowlisted: s.Customer.Allowlisted(), Enforced: true, CanChallenge: true, HasEmail: true,
		Gateway: s.Order.Gateway,
	}
}

func DescribeAtCheckout(action models.Action) string {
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

// BeforePayment gives a stored order as its checkout saw it.
func BeforePayment(order *models.Order) *models.Order {
	unpaid := *order
	unpaid.Status, unpaid.PaidAt, unpaid.CompletedAt = models.StatusPending, time.Time{}, time.Time{}
	unpaid.Refunds, unpaid.Disputes, unpaid.Details.Checks = nil, nil, models.CardChecks{}
	unpaid.Traces.FulfilledAt, unpaid.Traces.Statuses = time.Time{}, nil
	unpaid.Fingerprints.Payments = nil // but for a saved one, the card is known only once it is charged
	return &unpaid
}

// WithCouponsOf gives a customer's first uses of coupons as they will be once an order is accepted.
func WithCouponsOf(scorer *engine.Scorer, order *models.Order, earlier []models.CouponUse) []models.CouponUse {
	uses := slices.Clone(earlier)
	for _, code := range scorer.CouponsOf(order) {
		// A second on, it comes after every use that is known.
		uses = append(uses, models.CouponUse{Code: code, At: order.CreatedAt.Add(time.Second), OrderID: order.ID})
	}
	slices.SortStableFunc(uses, func(a, b models.CouponUse) int { return strings.Compare(a.Code, b.Code) })
	return slices.CompactFunc(uses, func(a, b models.CouponUse) bool { return a.Code == b.Code })
}

// WentThroughCheckout leaves out renewals, imports and what staff, tills and marketplaces have made.
func WentThroughCheckout(order *models.Order) bool {
	return order.Traces.Origin == models.OriginShopper || order.Traces.Origin == models.OriginAPI
}
