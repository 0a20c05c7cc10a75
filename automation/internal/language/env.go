package language

// Env is what a condition can see. It has no methods, since expr would let a rule call them.
//
// The tags are the one source of the API's list of fields, the docs' reference and the checks on saving: doc describes
// a field, range bounds a number, values names a set of allowed strings, and on names the triggers that have it.
//
// Text that is not one of a set says its spelling: email, domain, country, currency, status, gateway, coupon, category,
// tag, postcode, method, lower (any text in lower case) or free. So does a float: percent, fraction (of 1), money or
// plain.
type Env struct {
	Customer CustomerEnv                `expr:"customer" for:"of the customer" emails:"with the order's address or phone number"`
	Order    OrderEnv                   `expr:"order"`
	Address  CountsEnv                  `expr:"address" for:"at the order's address" emails:"at the order's address"`
	Phone    CountsEnv                  `expr:"phone" for:"with the order's phone number" emails:"with the order's phone number"`
	IP       CountsEnv                  `expr:"ip" for:"from the order's IP address" emails:"from the order's IP address"`
	Event    EventEnv                   `expr:"event"`
	Lists    map[string]map[string]bool `expr:"lists"`
}

type CustomerEnv struct {
	Email       string   `expr:"email" spelling:"email" doc:"The billing email, in lower case."`
	EmailDomain string   `expr:"emailDomain" spelling:"domain" doc:"The part of it after the @."`
	Score       int      `expr:"score" range:"0,100" doc:"The trust score. It is 100 if allowlisted."`
	Segment     string   `expr:"segment" values:"segments" doc:"The score's segment."`
	Scored      bool     `expr:"scored" doc:"Whether there are enough orders for signals."`
	Signals     []string `expr:"signals" values:"signals" doc:"The codes of the signals."`
	Concerns    []string `expr:"concerns" values:"concerns" doc:"The codes of the concerns, which also a customer with no score can have."`
	Tags        []string `expr:"tags" spelling:"tag" doc:"The merchant's tags, in lower case."`
	Blocked     bool     `expr:"blocked" doc:"Whether the customer is blocked."`
	Allowlisted bool     `expr:"allowlisted" doc:"Whether the customer is allowlisted."`
	Flagged     bool     `expr:"flagged" doc:"Whether the customer is flagged for review."`

	AgeDays            int `expr:"ageDays" range:"0," doc:"Whole days since the first order in any status."`
	DaysSinceLastOrder int `expr:"daysSinceLastOrder" range:"0," doc:"Whole days since the latest order in any status."`

	Orders               int     `expr:"orders" range:"0," doc:"Counted orders."`
	LiveOrders           int     `expr:"liveOrders" range:"0," doc:"Orders in any status."`
	CleanOrders          int     `expr:"cleanOrders" range:"0," doc:"Counted orders with no return."`
	CancelledOrders      int     `expr:"cancelledOrders" range:"0," doc:"Orders that were cancelled once accepted."`
	RefusedParcels       int     `expr:"refusedParcels" range:"0," doc:"Cash-on-delivery parcels that were not taken."`
	RefundedOrders       int     `expr:"refundedOrders" range:"0," doc:"Counted orders with a return."`
	FullRefunds          int     `expr:"fullRefunds" range:"0," doc:"Those that were refunded in full."`
	ReturnRate           float64 `expr:"returnRate" range:"0,100" spelling:"percent" doc:"Refunded orders as a percentage of counted orders."`
	UnitsBought          int     `expr:"unitsBought" range:"0," doc:"Units on counted orders."`
	UnitsReturned        int     `expr:"unitsReturned" range:"0," doc:"Units that came back."`
	OrderValue           float64 `expr:"orderValue" range:"0," spelling:"money" doc:"The sum of counted orders, in the shop's currency."`
	RefundValue          float64 `expr:"refundValue" range:"0," spelling:"money" doc:"The sum of returns."`
	NetValue             float64 `expr:"netValue" range:"0," spelling:"money" doc:"Order value less refund value."`
	AverageOrderValue    float64 `expr:"averageOrderValue" range:"0," spelling:"money" doc:"The mean total of counted orders."`
	OrdersWithoutValue   int     `expr:"ordersWithoutValue" range:"0," doc:"Counted orders that are left out of sums of money."`
	CouponOrders         int     `expr:"couponOrders" range:"0," doc:"Counted orders with a coupon."`
	RefundedCouponOrders int     `expr:"refundedCouponOrders" range:"0," doc:"Those with a return."`
	Disputes             int     `expr:"disputes" range:"0," doc:"Disputes in any status."`
	DisputesOpen         int     `expr:"disputesOpen" range:"0," doc:"Disputes that are not decided."`
	DisputesWon          int     `expr:"disputesWon" range:"0," doc:"Disputes that the shop won."`
	DisputesLost         int     `expr:"disputesLost" range:"0," doc:"Disputes that the shop lost."`
	ShippingAddresses    int     `expr:"shippingAddresses" range:"0," doc:"Distinct shipping addresses."`
	OrdersAbroad         int     `expr:"ordersAbroad" range:"0," doc:"Orders shipped outside their billing country."`
	TaintedDevices       int     `expr:"taintedDevices" range:"0," doc:"Tainted devices that orders came from."`

	LinkedAccounts int `expr:"linkedAccounts" range:"0," doc:"Linked accounts."`
	LinkedHighRisk int `expr:"linkedHighRisk" range:"0," doc:"Those that are RISK or CRITICAL, and neither blocked nor allowlisted."`
	LinkedBlocked  int `expr:"linkedBlocked" range:"0," doc:"Those that are blocked."`

	ReturnRisk           int     `expr:"returnRisk" range:"0,100" doc:"The return risk, where higher is worse."`
	ReturnRiskTier       string  `expr:"returnRiskTier" values:"tiers" doc:"Its tier."`
	Unusualness          int     `expr:"unusualness" range:"0,100" doc:"How far their returns go beyond what others return of the same goods."`
	UnusualItems         float64 `expr:"unusualItems" range:"0," spelling:"plain" doc:"How many more items came back than would be usual."`
	Worth                float64 `expr:"worth" spelling:"money" doc:"The margin on what they kept, less the cost of their returns."`
	MultiVariantOrders   int     `expr:"multiVariantOrders" range:"0," doc:"Counted orders with several variations of one product."`
	BracketedOrders      int     `expr:"bracketedOrders" range:"0," doc:"Those of which at most one was kept."`
	BracketingLikelihood float64 `expr:"bracketingLikelihood" range:"0,100" spelling:"percent" doc:"The percentage chance that the next one is bracketed."`
	ConfirmedBracketer   bool    `expr:"confirmedBracketer" doc:"Whether bracketing is confirmed."`

	DisposableEmail bool `expr:"disposableEmail" doc:"Whether the email's domain is a well-known throwaway one, or is in your list named disposable."`
	CountsEnv
}

type OrderEnv struct {
	ID              int      `expr:"id" range:"0," doc:"WooCommerce's order id, or 0 at a checkout that has none yet."`
	Number          string   `expr:"number" spelling:"free" doc:"The number that the merchant sees."`
	Total           float64  `expr:"total" range:"0," spelling:"money" doc:"The total in the shop's currency, or 0 if no rate is known."`
	OriginalTotal   float64  `expr:"originalTotal" range:"0," spelling:"money" doc:"The total in the order's own currency."`
	Currency        string   `expr:"currency" spelling:"currency" doc:"That currency, such as EUR."`
	Status          string   `expr:"status" values:"statuses" spelling:"status" doc:"The status, such as processing."`
	Meaning         string   `expr:"meaning" values:"meanings" doc:"What has become of it, whatever the shop calls its statuses."`
	BillingCountry  string   `expr:"billingCountry" spelling:"country" doc:"The billing country's code, such as US."`
	ShippingCountry string   `expr:"shippingCountry" spelling:"country" doc:"The shipping country's code, or an empty string."`
	Gateway         string   `expr:"gateway" spelling:"gateway" doc:"The payment gateway's id, such as stripe."`
	Coupons         []string `expr:"coupons" spelling:"coupon" doc:"The codes that the shopper entered, in lower case, without store credit."`
	Categories      []string `expr:"categories" spelling:"category" doc:"The slugs of its products' categories and of their ancestors."`
	Units           int      `expr:"units" range:"0," doc:"Units of any product."`
	RefundedPercent float64  `expr:"refundedPercent" range:"0,100" spelling:"percent" doc:"The share of its total that has come back as a return."`
	ReturnAdvice    string   `expr:"returnAdvice" values:"returnActions" doc:"What to do if a return of it is asked for."`
	IsFirst         bool     `expr:"isFirst" doc:"Whether it is the customer's first, not counting unpaid ones."`
	MultiVariant    bool     `expr:"multiVariant" doc:"Whether it has several variations of one product."`
	DetailsEnv
	ForecastEnv
}

type EventEnv struct {
	PreviousScore   int      `expr:"previousScore" on:"SCORE_CHANGED SEGMENT_CHANGED" range:"0,100" doc:"The score until now."`
	PreviousSegment string   `expr:"previousSegment" on:"SCORE_CHANGED SEGMENT_CHANGED" values:"segments" doc:"The segment until now."`
	Change          int      `expr:"change" on:"SCORE_CHANGED SEGMENT_CHANGED" range:"-100,100" doc:"The new score less the old."`
	Cause           string   `expr:"cause" on:"SCORE_CHANGED SEGMENT_CHANGED" values:"causes" doc:"What set the change off."`
	PreviousTier    string   `expr:"previousTier" on:"RETURN_RISK_TIER_CHANGED" values:"tiers" doc:"The tier until now."`
	PreviousStatus  string   `expr:"previousStatus" on:"ORDER_STATUS_CHANGED ORDER_CANCELLED" values:"statuses" spelling:"status" doc:"The order's status until now."`
	RefundAmount    float64  `expr:"refundAmount" on:"ORDER_REFUNDED" range:"0," spelling:"money" doc:"This refund, in the shop's currency."`
	Reason          string   `expr:"reason" on:"ORDER_REFUNDED DISPUTE_OPENED BLOCKED ALLOWLISTED" spelling:"free" doc:"The reason that was given."`
	Outcome         string   `expr:"outcome" on:"DISPUTE_CLOSED" values:"outcomes" doc:"Whether the shop won or lost."`
	Alert           string   `expr:"alert" on:"ORDER_ALERT" values:"alerts" doc:"What screening found."`
	Via             []string `expr:"via" on:"LINK_FOUND" values:"kinds" doc:"The kinds of value that make the link."`
	Signal          string   `expr:"signal" on:"SHIPPING_ANOMALY" values:"signals" doc:"The SHIPPING signal that has appeared or worsened."`
	Actor           string   `expr:"actor" on:"BLOCKED UNBLOCKED ALLOWLISTED REMOVED_FROM_ALLOWLIST" spelling:"free" doc:"The name of the key or rule that did it."`
	Scope           string   `expr:"scope" on:"CARD_TESTING_ATTACK" values:"scopes" doc:"What is locked out, or SHOP for an attack on the whole shop."`
	Declines        int      `expr:"declines" on:"CARD_TESTING_ATTACK" range:"0," doc:"Its recent declines."`
	Attempts        int      `expr:"attempts" on:"CARD_TESTING_ATTACK" range:"0," doc:"Its recent attempts."`
	Repeat          bool     `expr:"repeat" on:"CARD_TESTING_ATTACK" doc:"Whether it was locked out a short while before."`
}

// DetailsEnv is the part of order that scoring has no use for.
type DetailsEnv struct {
	BillingPostcode  string   `expr:"billingPostcode" spelling:"postcode" doc:"The billing postcode, in capitals and with no spaces."`
	BillingTown      string   `expr:"billingTown" spelling:"lower" doc:"The billing town, in lower case."`
	ShippingPostcode string   `expr:"shippingPostcode" spelling:"postcode" doc:"The shipping postcode, in capitals and with no spaces."`
	ShippingTown     string   `expr:"shippingTown" spelling:"lower" doc:"The shipping town, in lower case."`
	ShippingDiffers  bool     `expr:"shippingDiffers" doc:"Whether it is shipped to another address than the billing one, however each is spelt."`
	ShippingMethod   string   `expr:"shippingMethod" spelling:"method" doc:"The first shipping method's id, such as flat_rate."`
	NewAddress       bool     `expr:"newAddress" doc:"Whether no earlier accepted order of the customer had its shipping address, or with none its billing address."`
	NewPhone         bool     `expr:"newPhone" doc:"Whether it has a phone number that no earlier accepted order of the customer had."`
	Products         []string `expr:"products" spelling:"lower" doc:"The ids of its products and of their variations, as text."`
	SKUs             []string `expr:"skus" spelling:"free" doc:"The SKUs of its variations, or else of its products."`
	Discount         float64  `expr:"discount" range:"0," spelling:"money" doc:"What coupons take off, in the shop's currency."`
	DiscountPercent  float64  `expr:"discountPercent" range:"0,100" spelling:"percent" doc:"The same as a percentage of what the total would be without them."`
	CreatedVia       string   `expr:"createdVia" spelling:"free" doc:"How it was made, as the shop has it: checkout, store-api, admin, rest-api or a plugin's name."`
	Origin           string   `expr:"origin" values:"origins" doc:"Who or what made it."`
	SignedIn         bool     `expr:"signedIn" doc:"Whether it belongs to an account, and is no guest's."`
	IPCountry        string   `expr:"ipCountry" spelling:"country" doc:"The country of the IP address by WooCommerce's geolocation, or an empty string."`
	RiskLevel        string   `expr:"riskLevel" values:"risks" doc:"The gateway's view of the payment. Unknown before payment."`
	AVS              string   `expr:"avs" values:"addressChecks" doc:"Whether the bank knew the address. Unknown before payment."`
	CVV              string   `expr:"cvv" values:"codeChecks" doc:"Whether the card's security code was right. Unknown before payment."`
	ThreeDSecure     string   `expr:"threeDSecure" values:"authentications" doc:"How 3-D Secure ended. Unknown before payment."`
}

// CountsEnv is in several groups. In a doc, {for} stands for the group's tag of that name, and {emails} likewise.
type CountsEnv struct {
	OrdersLastHour     int `expr:"ordersLastHour" range:"0," doc:"Other accepted orders {for} in the last hour."`
	OrdersLastDay      int `expr:"ordersLastDay" range:"0," doc:"Other accepted orders {for} in the last 24 hours."`
	OrdersLast30Days   int `expr:"ordersLast30Days" range:"0," doc:"Other accepted orders {for} in the last 30 days."`
	DeclinesLastHour   int `expr:"declinesLastHour" range:"0," doc:"Declined payments {for} in the last hour."`
	DeclinesLastDay    int `expr:"declinesLastDay" range:"0," doc:"Declined payments {for} in the last 24 hours."`
	DeclinesLast30Days int `expr:"declinesLast30Days" range:"0," doc:"Declined payments {for} in the last 30 days."`
	ReturnsLastHour    int `expr:"returnsLastHour" range:"0," doc:"Orders {for} that were returned in the last hour."`
	ReturnsLastDay     int `expr:"returnsLastDay" range:"0," doc:"Orders {for} that were returned in the last 24 hours."`
	ReturnsLast30Days  int `expr:"returnsLast30Days" range:"0," doc:"Orders {for} that were returned in the last 30 days."`
	EmailsLastHour     int `expr:"emailsLastHour" range:"0," doc:"Distinct emails {emails} in the last hour, this one included."`
	EmailsLastDay      int `expr:"emailsLastDay" range:"0," doc:"Distinct emails {emails} in the last 24 hours, this one included."`
	EmailsLast30Days   int `expr:"emailsLast30Days" range:"0," doc:"Distinct emails {emails} in the last 30 days, this one included."`
}

type ForecastEnv struct {
	ReturnForecast        float64 `expr:"returnForecast" range:"0,100" spelling:"percent" doc:"The percentage chance that some of it comes back, as foretold when it was placed. It is 0 with no forecast."`
	ReturnForecastValue   float64 `expr:"returnForecastValue" range:"0," spelling:"money" doc:"The value that was expected back, in the shop's currency."`
	ReturnForecastLearned bool    `expr:"returnForecastLearned" doc:"Whether that forecast is a learned one, and not the shop's plain rate."`
}

// Unknown is the value of a check that the gateway has not recorded.
const Unknown = "UNKNOWN"
