package models

import "github.com/shopspring/decimal"

// Settings are the merchant's choices. They are stored as JSON under the API's names, over the defaults, so a
// setting that is added later starts at its default. Rates are percentages.
//
// A range tag gives the lowest and highest allowed value of a number, or the longest length of a list.
type Settings struct {
	MinimumOrders   int                   `json:"minimumOrders" range:"1,1000"`
	CountedStatuses []string              `json:"countedStatuses" range:"1,50"`
	Understanding   UnderstandingSettings `json:"understanding"`
	ExchangeRates   []ExchangeRate        `json:"exchangeRates" range:"0,200"`
	Segments        SegmentSettings       `json:"segments"`
	Modules         ModuleSettings        `json:"modules"`
	Returns         ReturnSettings        `json:"returns"`
	Orders          OrderSettings         `json:"orders"`
	Coupons         CouponSettings        `json:"coupons"`
	Categories      CategorySettings      `json:"categories"`
	Links           LinkSettings          `json:"links"`
	Shipping        ShippingSettings      `json:"shipping"`
	Chargebacks     ChargebackSettings    `json:"chargebacks"`
	Loyalty         LoyaltySettings       `json:"loyalty"`
	ReturnRisk      ReturnRiskSettings    `json:"returnRisk"`
	Bracketing      BracketingSettings    `json:"bracketing"`

	// No score depends on these.
	Worth        WorthSettings        `json:"worth"`
	ReturnAdvice ReturnAdviceSettings `json:"returnAdvice"`

	Screening   ScreeningSettings   `json:"screening"`
	Reminders   ReminderSettings    `json:"reminders"`
	Disputes    DisputeSettings     `json:"disputes"`
	Reports     ReportSettings      `json:"reports"`
	Retention   RetentionSettings   `json:"retention"`
	CardTesting CardTestingSettings `json:"cardTesting"`
	Checkout    CheckoutSettings    `json:"checkout"`
}

// ExchangeRate is how much of a currency one unit of the shop's currency buys.
type ExchangeRate struct {
	Currency string          `json:"currency"`
	Rate     decimal.Decimal `json:"rate" range:"0.00000001,1000000000"`
}

// Bands are the three thresholds of a signal that has three strengths.
type Bands struct {
	Low    int `json:"low" range:"1,100000"`
	Medium int `json:"medium" range:"1,100000"`
	High   int `json:"high" range:"1,100000"`
}

// SegmentSettings hold the lowest score of each segment. CRITICAL starts at 0.
type SegmentSettings struct {
	VIP     int `json:"vip" range:"1,100"`
	Trusted int `json:"trusted" range:"1,100"`
	Normal  int `json:"normal" range:"1,100"`
	Caution int `json:"caution" range:"1,100"`
	Risk    int `json:"risk" range:"1,100"`
}

// Lowest is the lowest score in a segment.
func (s SegmentSettings) Lowest(segment Segment) int {
	switch segment {
	case SegmentVIP:
		return s.VIP
	case SegmentTrusted:
		return s.Trusted
	case SegmentNormal:
		return s.Normal
	case SegmentCaution:
		return s.Caution
	case SegmentRisk:
		return s.Risk
	}
	return MinScore
}

// ModuleSettings say which modules give signals.
type ModuleSettings struct {
	Returns        bool `json:"returns"`
	Orders         bool `json:"orders"`
	Coupons        bool `json:"coupons"`
	Categories     bool `json:"categories"`
	LinkedAccounts bool `json:"linkedAccounts"`
	Shipping       bool `json:"shipping"`
	Chargebacks    bool `json:"chargebacks"`
	CardTesting    bool `json:"cardTesting"`
	Loyalty        bool `json:"loyalty"`
}
