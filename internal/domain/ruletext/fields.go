package ruletext

import (
	"regexp"
	"strings"
)

// unit is how a field's values are written.
type unit int

const (
	bare unit = iota
	percent
	money
	constant // such as SERIAL_RETURNER
)

// field is what a rule's field is called. Its name can stand before "is", or for a list before "include".
type field struct {
	name string
	unit unit
}

func counting(things string) field { return field{name: "the number of " + things} }

var fields = map[string]field{
	"customer.email":                {name: "the email"},
	"customer.emailDomain":          {name: "the email's domain"},
	"customer.score":                {name: "the trust score"},
	"customer.segment":              {"the segment", constant},
	"customer.signals":              {"the signals", constant},
	"customer.concerns":             {"the concerns", constant},
	"customer.tags":                 {name: "the tags"},
	"customer.ageDays":              counting("days since the first order"),
	"customer.daysSinceLastOrder":   counting("days since the latest order"),
	"customer.orders":               counting("orders"),
	"customer.liveOrders":           counting("orders in any status"),
	"customer.cleanOrders":          counting("orders with no return"),
	"customer.cancelledOrders":      counting("cancelled orders"),
	"customer.refusedParcels":       counting("refused parcels"),
	"customer.refundedOrders":       counting("orders with a return"),
	"customer.fullRefunds":          counting("orders refunded in full"),
	"customer.returnRate":           {"the return rate", percent},
	"customer.unitsBought":          counting("items bought"),
	"customer.unitsReturned":        counting("items returned"),
	"customer.orderValue":           {"the total spent", money},
	"customer.refundValue":          {"the total refunded", money},
	"customer.netValue":             {"the total spent after refunds", money},
	"customer.averageOrderValue":    {"the average order", money},
	"customer.ordersWithoutValue":   counting("orders whose value is not known"),
	"customer.couponOrders":         counting("orders with a coupon"),
	"customer.refundedCouponOrders": counting("coupon orders with a return"),
	"customer.disputes":             counting("disputes"),
	"customer.disputesOpen":         counting("open disputes"),
	"customer.disputesWon":          counting("disputes that the shop won"),
	"customer.disputesLost":         counting("disputes that the shop lost"),
	"customer.shippingAddresses":    counting("shipping addresses"),
	"customer.ordersAbroad":         counting("orders shipped outside the billing country"),
	"customer.taintedDevices":       counting("their devices that are marked for card testing"),
	"customer.linkedAccounts":       counting("linked accounts"),
	"customer.linkedHighRisk":       counting("high-risk accounts linked to them"),
	"customer.linkedBlocked":        counting("blocked accounts linked to them"),
	"customer.returnRisk":           {name: "the return risk"},
	"customer.returnRiskTier":       {"the return risk", constant},
	"customer.unusualness":          {name: "the unusualness of their returns"},
	"customer.unusualItems":         counting("items returned beyond what is usual"),
	"customer.worth":                {"their worth after returns", money},
	"customer.multiVariantOrders":   counting("orders with several variations of one product"),
	"customer.bracketedOrders":      counting("bracketed orders"),
	"customer.bracketingLikelihood": {"the chance of bracketing", percent},

	"order.total":           {"the order's total", money},
	"order.originalTotal":   {name: "the total in the order's own currency"},
	"order.meaning":         {"the order", constant},
	"order.gateway":         {name: "the payment method"},
	"order.units":           counting("items in the order"),
	"order.refundedPercent": {"the share of the order that came back", percent},
	"order.returnAdvice":    {"the advice on a return", constant},
	"order.skus":            {name: "the order's SKUs"},
	"order.discount":        {"the discount", money},
	"order.discountPercent": {"the discount", percent},
	"order.createdVia":      {name: "the order's source"},
	"order.origin":          {"the order's origin", constant},
	"order.ipCountry":       {name: "the IP address's country"},
	"order.riskLevel":       {"the gateway's risk level", constant},
	"order.avs":             {"the bank's address check", constant},
	"order.cvv":             {"the security code check", constant},
	"order.threeDSecure":    {"3-D Secure", constant},

	"event.previousSegment": {"the previous segment", constant},
	"event.change":          {name: "the change in the score"},
	"event.cause":           {"the cause", constant},
	"event.previousTier":    {"the previous return risk", constant},
	"event.refundAmount":    {"the refund", money},
	"event.outcome":         {"the dispute", constant},
	"event.alert":           {"the alert", constant},
	"event.via":             {"the shared details", constant},
	"event.signal":          {"the signal", constant},
	"event.actor":           {name: "the one who did it"},
	"event.scope":           {"the attack's scope", constant},
	"event.declines":        counting("recent declines"),
	"event.attempts":        counting("recent attempts"),
}

// facts are the sentences for boolean fields. The part in brackets is added for false.
var facts = map[string]string{
	"customer.scored":             "the customer has [not ]made enough orders for a score",
	"customer.blocked":            "the customer is [not ]blocked",
	"customer.allowlisted":        "the customer is [not ]allowlisted",
	"customer.flagged":            "the customer is [not ]flagged for review",
	"customer.confirmedBracketer": "the customer is [not ]a confirmed bracketer",
	"customer.disposableEmail":    "the email is [not ]a throwaway one",
	"order.isFirst":               "it is [not ]the customer's first order",
	"order.multiVariant":          "the order is [not ]for several variations of one product",
	"order.shippingDiffers":       "the order is [not ]shipped to another address than the billing one",
	"order.newAddress":            "the address is [not ]new for this customer",
	"order.newPhone":              "the phone number is [not ]new for this customer",
	"order.signedIn":              "the shopper was [not ]signed in",
	"event.repeat":                "it was [not ]locked out a short while before",
}

var (
	countName = regexp.MustCompile(`^(\w+)\.(orders|declines|returns|emails)Last(Hour|Day|30Days)$`)
	wordStart = regexp.MustCompile(`([a-z0-9])([A-Z])`)

	countWords = map[string]string{
		"orders": "other orders", "declines": "declined payments", "returns": "returns", "emails": "emails",
		"customer": "of this customer", "address": "at this address", "phone": "with this phone number",
		"ip": "from this IP address", "Hour": "hour", "Day": "24 hours", "30Days": "30 days",
	}
	owners = map[string]string{"customer": "the customer's ", "order": "the order's "}
)

// fieldNamed makes words of a path that has no entry: order.billingCountry is "the order's billing country".
func fieldNamed(path string) field {
	if known, found := fields[path]; found {
		return known
	}
	if parts := countName.FindStringSubmatch(path); parts != nil {
		return counting(countWords[parts[2]] + " " + countWords[parts[1]] + " in the last " + countWords[parts[3]])
	}
	group, name, _ := strings.Cut(path, ".")
	owner, owned := owners[group]
	if !owned {
		owner = "the "
	}
	return field{name: owner + strings.ToLower(wordStart.ReplaceAllString(name, "$1 $2"))}
}
