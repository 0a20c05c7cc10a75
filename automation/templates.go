package automation

import (
	"github.com/goodfaith-dev/goodfaith/models"
)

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
		template("hold-low-score", "Hold orders under 30",
			"Holds each new order of a customer whose score is under 30.",
			models.TriggerOrderAccepted, `customer.score < 30`,
			models.Action{Kind: models.ActionHold, Text: "The trust score is under 30."}),
		template("email-on-risk", "Email on entering Risk", "Sends an email when a customer falls into RISK or below.",
			models.TriggerSegmentChanged,
			`customer.segment in ["RISK", "CRITICAL"] && event.previousSegment not in ["RISK", "CRITICAL"]`, email),
		template("block-on-critical", "Block on Critical", "Blocks a customer who falls into CRITICAL.",
			models.TriggerSegmentChanged, `customer.segment == "CRITICAL"`,
			models.Action{Kind: models.ActionBlock, Text: "The trust score is critical."}),
		template("block-after-disputes", "Block after two lost disputes",
			"Blocks a customer when the shop loses a second dispute to them.",
			models.TriggerDisputeClosed, `event.outcome == "LOST" && customer.disputesLost >= 2`,
			models.Action{Kind: models.ActionBlock, Text: "Two lost disputes."}),
		template("hold-linked-to-blocked", "Hold a first order linked to a blocked account",
			"Holds the first order of somebody who shares an address, phone, card or device with a blocked customer.",
			models.TriggerOrderAccepted, `order.isFirst && customer.linkedBlocked > 0`,
			models.Action{Kind: models.ActionHold, Text: "A first order that is linked to a blocked account."}),
		template("repeat-refunder", "Repeat refunder",
			"Flags and tags a customer at their third return, if they return 40% or more.",
			models.TriggerOrderRefunded, `customer.refundedOrders >= 3 && customer.returnRate >= 40`,
			models.Action{Kind: models.ActionFlag, Text: "Returns again and again."},
			models.Action{Kind: models.ActionTag, Tags: []string{"repeat refunder"}}),
		template("vip-demoted", "VIP demoted", "Sends an email when a VIP stops being one by their own orders.",
			models.TriggerSegmentChanged, `event.previousSegment == "VIP" && event.cause != "ALLOWLIST"`, email),
		template("score-recovered", "Score recovered",
			"Sends an email when a score climbs back to 50, so that a block can be looked at again.",
			models.TriggerScoreChanged,
			`event.previousScore < 50 && customer.score >= 50 && event.cause != "ALLOWLIST"`, email),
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

// checkoutTemplates are the rules that decide before payment, and one for what only the payment can tell.
func checkoutTemplates() []Template {
	const at = models.TriggerCheckout
	refuse := func(reason string) models.Action { return models.Action{Kind: models.ActionRefuse, Text: reason} }
	hold := func(reason string) models.Action { return models.Action{Kind: models.ActionHold, Text: reason} }
	return []Template{
		template("refuse-blocked-under-new-email", "Refuse a blocked customer under a new email",
			"Refuses a first order whose address, phone, account or device matches a blocked customer's.",
			at, `order.isFirst && customer.linkedBlocked > 0`, refuse("A new email that matches a blocked customer.")),
		template("hold-coupon-reuse", "Hold a coupon that is used again under a new email",
			"Holds a first order with a coupon that somebody of the same address, phone or device has used.",
			at, `order.isFirst && len(order.coupons) > 0 && "COUPON_REUSED" in customer.concerns`,
			hold("A matching customer has used this coupon.")),
		template("refuse-many-emails", "Refuse many emails at one address",
			"Refuses a first order with a coupon, from the third email at one address within 30 days.",
			at, `order.isFirst && len(order.coupons) > 0 && address.emailsLast30Days >= 3`,
			refuse("Several new emails with a coupon at one address.")),
		template("refuse-after-declines", "Refuse after many declines",
			"Refuses a newcomer after five declines within an hour at the same address, phone or IP address.",
			at, `order.isFirst && max(address.declinesLastHour, phone.declinesLastHour, ip.declinesLastHour) >= 5`,
			refuse("Five declines within an hour.")),
		template("challenge-small-first-orders", "Challenge small first orders",
			"Has a guest's browser do some work before a first order under 5, which is how cards are tested.",
			at, `order.isFirst && !order.signedIn && order.total < 5`, models.Action{Kind: models.ActionChallenge}),
		template("withhold-cod", "No cash on delivery after a refused parcel",
			"Withholds cash on delivery from a customer who has refused a parcel.",
			at, `customer.refusedParcels > 0`, models.Action{Kind: models.ActionWithhold, Gateways: []string{"cod"}}),
		template("hold-disposable-email", "Hold a large order from a throwaway email",
			"Holds an order over 100 from a disposable email that is shipped to another address than the billing one.",
			at, `customer.disposableEmail && order.shippingDiffers && order.total > 100`,
			hold("A throwaway email, and goods that go elsewhere.")),
		template("hold-failed-card-checks", "Hold a payment that failed the card checks",
			"Holds an order to a new address if the gateway saw a risk or a wrong address or code, with no 3-D Secure.",
			models.TriggerOrderAccepted, `order.newAddress && order.threeDSecure != "AUTHENTICATED" &&`+"\n"+
				`(order.riskLevel in ["ELEVATED", "HIGHEST"] || order.avs == "FAIL" || order.cvv == "FAIL")`,
			hold("The gateway's checks of the card failed.")),
	}
}
