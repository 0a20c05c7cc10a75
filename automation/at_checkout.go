package automation

import (
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// eventCheckout is the kind of a CHECKOUT rule's event, which is never stored.
const eventCheckout = models.EventKind(models.TriggerCheckout)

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

// beforePayment gives a stored order as its checkout saw it.
func beforePayment(order *models.Order) *models.Order {
	unpaid := *order
	unpaid.Status, unpaid.PaidAt, unpaid.CompletedAt = models.StatusPending, time.Time{}, time.Time{}
	unpaid.Refunds, unpaid.Disputes, unpaid.Details.Checks = nil, nil, models.CardChecks{}
	unpaid.Traces.FulfilledAt, unpaid.Traces.Statuses = time.Time{}, nil
	unpaid.Fingerprints.Payments = nil // but for a saved one, the card is known only once it is charged
	return &unpaid
}

// withCouponsOf gives a customer's first uses of coupons as they will be once an order is accepted.
func withCouponsOf(scorer *engine.Scorer, order *models.Order, earlier []models.CouponUse) []models.CouponUse {
	uses := slices.Clone(earlier)
	for _, code := range scorer.CouponsOf(order) {
		// A second on, it comes after every use that is known.
		uses = append(uses, models.CouponUse{Code: code, At: order.CreatedAt.Add(time.Second), OrderID: order.ID})
	}
	slices.SortStableFunc(uses, func(a, b models.CouponUse) int { return strings.Compare(a.Code, b.Code) })
	return slices.CompactFunc(uses, func(a, b models.CouponUse) bool { return a.Code == b.Code })
}

// wentThroughCheckout leaves out renewals, imports and what staff, tills and marketplaces have made.
func wentThroughCheckout(order *models.Order) bool {
	return order.Traces.Origin == models.OriginShopper || order.Traces.Origin == models.OriginAPI
}
