package language

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Trigger describes what can have a rule evaluated.
type Trigger struct {
	Trigger     models.Trigger
	Description string
	HasCustomer bool
	HasOrder    bool
}

var triggers = []Trigger{
	{models.TriggerScoreChanged, "A customer's score has moved.", true, false},
	{models.TriggerSegmentChanged, "A customer has entered another segment.", true, false},
	{models.TriggerReturnRiskChanged, "A customer's return risk has entered another tier.", true, false},
	{models.TriggerOrderPlaced, "A new order is seen, paid or not.", true, true},
	{models.TriggerOrderAccepted, "A new order is paid, or goes on hold for payment. Only from here on does it link " +
		"its customer to others.", true, true},
	{models.TriggerOrderStatusChanged, "An order has gone from one status to another.", true, true},
	{models.TriggerOrderRefunded, "An order has a new refund, other than a lost dispute's.", true, true},
	{
		models.TriggerWithdrawalRequested,
		"A shopper has asked to withdraw from an order, through the form of WooCommerce 11.1 or later.", true, true,
	},
	{models.TriggerOrderCancelled, "An order has been cancelled.", true, true},
	{models.TriggerOrderAlert, "Screening has raised an alert on a new order, once for each alert.", true, true},
	{models.TriggerDisputeOpened, "A dispute has been opened.", true, true},
	{models.TriggerDisputeClosed, "A dispute has been won or lost.", true, true},
	{models.TriggerLinkFound, "Two customers have become linked, once for each of them.", true, false},
	{models.TriggerShippingAnomaly, "A SHIPPING signal has appeared or worsened.", true, false},
	{models.TriggerBlocked, "A customer has been blocked.", true, false},
	{models.TriggerUnblocked, "A block has been lifted.", true, false},
	{models.TriggerAllowlisted, "A customer has been allowlisted.", true, false},
	{models.TriggerAllowlistRemoved, "A customer has been taken off the allowlist.", true, false},
	{
		models.TriggerCardTestingAttack,
		"A device or an IP address has been locked out, or an attack on the whole shop has begun. " +
			"There is no customer, so the rule can only notify.", false, false,
	},
	{models.TriggerSchedule, "The rule's schedule has come round, once for each customer.", true, false},
	{models.TriggerCheckout, "A shopper is about to pay. The order is the one that they would place.", true, true},
}

// Triggers lists all triggers.
func Triggers() []Trigger { return slices.Clone(triggers) }

func DescribeTrigger(name models.Trigger) (Trigger, bool) {
	if i := slices.IndexFunc(triggers, func(t Trigger) bool { return t.Trigger == name }); i >= 0 {
		return triggers[i], true
	}
	return Trigger{}, false
}

// TriggeredBy reports whether an event sets off a trigger.
func TriggeredBy(event models.Event, trigger models.Trigger) bool {
	switch trigger {
	case models.TriggerScoreChanged:
		return event.Score != nil && event.Score.From.Score != event.Score.To.Score
	case models.TriggerSegmentChanged:
		return event.Score != nil && event.Score.From.Segment != event.Score.To.Segment
	case models.TriggerOrderCancelled:
		return event.Kind == models.EventOrderStatusChanged &&
			(event.Status == models.StatusCancelled || event.Meaning == models.MeaningCancelled)
	}
	return string(event.Kind) == string(trigger)
}
