package automation

import "github.com/goodfaith-dev/goodfaith/models"

// Template is a rule to start from. None is installed by itself.
type Template struct {
	Key, Description string
	Definition       models.RuleDefinition
}

// DefaultHourlyLimit is how often a rule may hold, block or cancel within an hour, unless it says otherwise.
const DefaultHourlyLimit = 20

// Templates lists the rules to start from, all in shadow. An email action has no recipients yet.
func Templates() []Template {
	email := models.Action{Kind: models.ActionEmail}
	return append([]Template{
		template("hold-low-score", "Hold orders under 30", "Holds each new order of a customer whose score is under 30.",
			models.TriggerOrderAccepted, `customer.score < 30`, models.Action{Kind: models.ActionHold, Text: "The trust score is under 30."}),
		template("email-on-risk", "Email on entering Risk", "Sends an email when a customer falls into RISK or below.",
			models.TriggerSegmentChanged, `customer.segment in ["RISK", "CRITICAL"] && event.previousSegment not in ["RISK", "CRITICAL"]`, email),
		template("block-on-critical", "Block on Critical", "Blocks a customer who falls into CRITICAL.",
			models.TriggerSegmentChanged, `customer.segment == "CRITICAL"`, models.Action{Kind: models.ActionBlock, Text: "The trust score is critical."}),
		template("block-after-disputes", "Block after two lost disputes", "Blocks a customer when the shop loses a second dispute to them.",
			models.TriggerDisputeClosed, `event.outcome == "LOST" && customer.disputesLost >= 2`, models.Action{Kind: models.ActionBlock, Text: "Two lost disputes."}),
		template("hold-linked-to-blocked", "Hold a first order linked to a blocked account", "Holds the first order of somebody who shares an address, phone, card or device with a blocked customer.",
			models.TriggerOrderAccepted, `order.isFirst && customer.linkedBlocked > 0`, models.Action{Kind: models.ActionHold, Text: "A first order that is linked to a blocked account."}),
		template("repeat-refunder", "Repeat refunder", "Flags and tags a customer at their third return, if they return 40% or more.",
			models.TriggerOrderRefunded, `customer.refundedOrders >= 3 && customer.returnRate >= 40`,
			models.Action{Kind: models.ActionFlag, Text: "Returns again and again."}, models.Action{Kind: models.ActionTag, Tags: []string{"repeat refunder"}}),
		template("vip-demoted", "VIP demoted", "Sends an email when a VIP stops being one by their own orders.",
			models.TriggerSegmentChanged, `event.previousSegment == "VIP" && event.cause != "ALLOWLIST"`, email),
		template("score-recovered", "Score recovered", "Sends an email when a score climbs back to 50, so that a block can be looked at again.",
			models.TriggerScoreChanged, `event.previousScore < 50 && customer.score >= 50 && event.cause != "ALLOWLIST"`, email),
	}, checkoutTemplates()...)
}

func template(
	key, name, description string, trigger models.Trigger, condition string, actions ...models.Action,
) Template {
	return Template{key, description, models.RuleDefinition{
		Name: name, Trigger: trigger, Condition: condition, Actions: actions,
		Mode: models.ModeShadow, HourlyLimit: DefaultHourlyLimit,
	}}
}
