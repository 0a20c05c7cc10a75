package automation

import "github.com/goodfaith-dev/goodfaith/models"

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
