package models

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/shopspring/decimal"
)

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

// ReturnSettings are the thresholds of the RETURNS module, and say what counts as a return.
type ReturnSettings struct {
	ElevatedRate          float64         `json:"elevatedRate" range:"0.01,100"`
	HighRate              float64         `json:"highRate" range:"0.01,100"`
	CriticalRate          float64         `json:"criticalRate" range:"0.01,100"`
	IgnoredReasons        []string        `json:"ignoredReasons" range:"0,100"`
	MinimumRefundPercent  float64         `json:"minimumRefundPercent" range:"0,100"`
	RefundSharePercent    float64         `json:"refundSharePercent" range:"0,100"` // 0 is off
	HighRefundValue       decimal.Decimal `json:"highRefundValue" range:"0.01,1e15"`
	CriticalRefundValue   decimal.Decimal `json:"criticalRefundValue" range:"0.01,1e15"`
	ExcellentOrders       int             `json:"excellentOrders" range:"1,100000"`
	ExcellentRate         float64         `json:"excellentRate" range:"0,100"`
	WardrobingOrders      int             `json:"wardrobingOrders" range:"1,100000"`
	WardrobingFullPercent float64         `json:"wardrobingFullPercent" range:"0.01,100"`
	FrequentRefunds       int             `json:"frequentRefunds" range:"1,100000"`

	// CompareWithShop makes the bands of Unusualness judge returns, instead of the fixed rates.
	CompareWithShop bool  `json:"compareWithShop"`
	Unusualness     Bands `json:"unusualness"`
}

type OrderSettings struct {
	CleanOrders          Bands           `json:"cleanOrders"`
	NetValue             decimal.Decimal `json:"netValue" range:"0,1e15"`
	Cancellations        int             `json:"cancellations" range:"1,100000"`
	CancellationRate     float64         `json:"cancellationRate" range:"0.01,100"`
	HighCancellationRate float64         `json:"highCancellationRate" range:"0.01,100"`
	RefusedParcels       Bands           `json:"refusedParcels"`
	RefusedRate          float64         `json:"refusedRate" range:"0,100"`
}

type CouponSettings struct {
	RefundedOrders   Bands   `json:"refundedOrders"`
	UsageOrders      int     `json:"usageOrders" range:"1,100000"`
	UsagePercent     float64 `json:"usagePercent" range:"0.01,100"`
	LegitimateOrders int     `json:"legitimateOrders" range:"1,100000"`

	OncePerPersonCodes CouponCodes `json:"oncePerPerson"`
}

type CategorySettings struct {
	Weights       []CategoryWeight `json:"weights" range:"0,2000"`
	DefaultWeight float64          `json:"defaultWeight" range:"0,10"`
	MinimumOrders int              `json:"minimumOrders" range:"1,100000"`
	Rate          float64          `json:"rate" range:"0.01,100"`
	HeavyWeight   float64          `json:"heavyWeight" range:"0.01,10"`
	HeavyRate     float64          `json:"heavyRate" range:"0.01,100"`
	Cap           int              `json:"cap" range:"1,100"`
}

// CategoryWeight says how much returns in a category matter.
type CategoryWeight struct {
	Slug   string  `json:"slug"`
	Weight float64 `json:"weight" range:"0,10"`
}

// LinkSettings say what links two customers, and how many points links cost. The limits on common values are bounded,
// because every pair of customers who share a value is a link.
type LinkSettings struct {
	WeakMatchesLink bool  `json:"weakMatchesLink"`
	CommonAbove     int   `json:"commonAbove" range:"2,500"`
	CommonIPAbove   int   `json:"commonIpAbove" range:"2,500"`
	Accounts        Bands `json:"accounts"`
	HighRiskPenalty int   `json:"highRiskPenalty" range:"0,100"`
	BlockedPenalty  int   `json:"blockedPenalty" range:"0,100"`
}

type ShippingSettings struct {
	DiversityPercent      Bands   `json:"diversityPercent"`
	MismatchCountries     int     `json:"mismatchCountries" range:"1,250"`
	MismatchOrders        int     `json:"mismatchOrders" range:"1,100000"`
	MismatchPercent       float64 `json:"mismatchPercent" range:"0.01,100"`
	VelocityDays          int     `json:"velocityDays" range:"7,90"`
	VelocityAddresses     int     `json:"velocityAddresses" range:"2,50"`
	HighVelocityAddresses int     `json:"highVelocityAddresses" range:"2,50"`
	TrendOrders           int     `json:"trendOrders" range:"11,100000"`
	TrendPercent          float64 `json:"trendPercent" range:"0.01,100"`
	Cap                   int     `json:"cap" range:"1,100"`
}

type ChargebackSettings struct {
	Lost        Bands   `json:"lost"`
	RateOrders  int     `json:"rateOrders" range:"1,100000"`
	Rate        float64 `json:"rate" range:"0.01,100"`
	CleanOrders int     `json:"cleanOrders" range:"1,100000"`
}

type LoyaltySettings struct {
	Days Bands `json:"days"`
}

type ReturnRiskSettings struct {
	Elevated         int             `json:"elevated" range:"1,100"`
	High             int             `json:"high" range:"1,100"`
	SerialReturner   int             `json:"serialReturner" range:"1,100"`
	TransitDays      int             `json:"transitDays" range:"0,60"`
	QuickDays        int             `json:"quickDays" range:"0,60"`
	NoReasons        []string        `json:"noReasons" range:"0,100"`
	NewAccountDays   int             `json:"newAccountDays" range:"1,365"`
	NewAccountRefund decimal.Decimal `json:"newAccountRefund" range:"0.01,1e15"`
}

// BracketingSettings say what bracketing is, and when it is confirmed.
type BracketingSettings struct {
	ExcludedCategories []string `json:"excludedCategories" range:"0,500"`
	ConfirmedOrders    int      `json:"confirmedOrders" range:"1,1000"`
	ConfirmedPercent   float64  `json:"confirmedPercent" range:"0.01,100"`
	ConfirmedDays      int      `json:"confirmedDays" range:"0,365"`
}

// ScreeningSettings say which new orders are alerted and held.
type ScreeningSettings struct {
	Enabled           bool            `json:"enabled"`
	Recipients        []string        `json:"recipients" range:"0,20"`
	MinimumValue      decimal.Decimal `json:"minimumValue" range:"0,1e15"`
	ReturnRisk        int             `json:"returnRisk" range:"1,100"`
	NewAccountDays    int             `json:"newAccountDays" range:"1,365"`
	NewAccountValue   decimal.Decimal `json:"newAccountValue" range:"0,1e15"`
	SpikeFactor       float64         `json:"spikeFactor" range:"1,1000"`
	SpikeOrders       int             `json:"spikeOrders" range:"1,1000"`
	BracketingPercent float64         `json:"bracketingPercent" range:"0.01,100"`
	VelocityOrders    int             `json:"velocityOrders" range:"2,1000"`
	VelocityHours     int             `json:"velocityHours" range:"1,720"`
	HoldsEnabled      bool            `json:"holdsEnabled"`
	HoldMinimumValue  decimal.Decimal `json:"holdMinimumValue" range:"0,1e15"`
	HoldReturnRisk    int             `json:"holdReturnRisk" range:"1,100"`
	HoldBracketing    bool            `json:"holdBracketing"`
	HoldNewAccounts   bool            `json:"holdNewAccounts"`
}

// DisputeSettings are the thresholds of the monthly dispute ratio, in percent.
type DisputeSettings struct {
	WarningRatio  float64 `json:"warningRatio" range:"0.01,100"`
	CriticalRatio float64 `json:"criticalRatio" range:"0.01,100"`
}

// ReportSettings say when reports are made and who gets them.
type ReportSettings struct {
	Recipients []string `json:"recipients" range:"0,20"`
	// Each is cron fields in the shop's time zone, or "off".
	Daily   string `json:"daily"`
	Weekly  string `json:"weekly"`
	Monthly string `json:"monthly"`
}

// RetentionSettings say for how many days records are kept. 0 keeps them for ever.
type RetentionSettings struct {
	EvaluationDays int `json:"evaluationDays" range:"0,36500"`
	DeliveryDays   int `json:"deliveryDays" range:"0,36500"`
	EventDays      int `json:"eventDays" range:"0,36500"`
	ReportDays     int `json:"reportDays" range:"0,36500"`
	AuditDays      int `json:"auditDays" range:"0,36500"`
	RefusalDays    int `json:"refusalDays" range:"1,365"`
	// EvaluationsPerRule is a number of entries. 0 is no limit.
	EvaluationsPerRule int `json:"evaluationsPerRule" range:"0,100000000"`
}

// CardTestingSettings say when a device is locked out and flagged.
type CardTestingSettings struct {
	Declines          int `json:"declines" range:"1,100"`
	Attempts          int `json:"attempts" range:"2,100"`
	WindowSeconds     int `json:"windowSeconds" range:"1,3600"`
	SlowDeclines      int `json:"slowDeclines" range:"1,100"`
	SlowWindowSeconds int `json:"slowWindowSeconds" range:"1,86400"`
	LockoutSeconds    int `json:"lockoutSeconds" range:"1,86400"`
	IPFactor          int `json:"ipFactor" range:"1,10"`
	TaintHours        int `json:"taintHours" range:"0,168"`
	BypassOrders      int `json:"bypassOrders" range:"1,100000"`
	BypassDeclines    int `json:"bypassDeclines" range:"1,100"`
	TaintDays         int `json:"taintDays" range:"1,365"`
	AttackDeclines    int `json:"attackDeclines" range:"0,100"`
}

// CheckoutSettings say what is enforced at checkout.
type CheckoutSettings struct {
	Enforce        bool            `json:"enforce"`
	HiddenGateways []HiddenGateway `json:"hiddenGateways" range:"0,200"`
}

// HiddenGateway is a payment method that one segment is not offered.
type HiddenGateway struct {
	Segment Segment `json:"segment"`
	Gateway string  `json:"gateway"`
}

// ReminderSettings say when people are reminded of an order that waits in the review queue. 0 hours is never.
type ReminderSettings struct {
	WaitingHours      float64 `json:"waitingHours" range:"0,2160"`
	LapseWarningHours float64 `json:"lapseWarningHours" range:"0,720"`
	AuthorisationDays int     `json:"authorisationDays" range:"1,90"`
}

const mostCouponCodes = 1000

// CouponCodes is a set of codes, in lower case. It is a list in JSON, and a string here so that CouponSettings stays
// comparable.
type CouponCodes string

// CouponCode normalises a typed code to the form that orders have.
func CouponCode(typed string) string { return strings.ToLower(strings.TrimSpace(typed)) }

// List gives the codes, sorted.
func (c CouponCodes) List() []string {
	if c == "" {
		return []string{}
	}
	return strings.Split(string(c), "\n")
}

func (c CouponCodes) MarshalJSON() ([]byte, error) { return json.Marshal(c.List()) }

// UnmarshalJSON reads a list, and drops its blanks and repeats.
func (c *CouponCodes) UnmarshalJSON(text []byte) error {
	var entries, codes []string
	if err := json.Unmarshal(text, &entries); err != nil {
		return err
	}
	for line := range strings.Lines(strings.Join(entries, "\n")) {
		if code := CouponCode(line); code != "" {
			codes = append(codes, code)
		}
	}
	slices.Sort(codes)
	*c = CouponCodes(strings.Join(slices.Compact(codes), "\n"))
	return nil
}

// OncePerPerson lists the coupons that are refused to whoever has used them, under any email.
func (s CouponSettings) OncePerPerson() []string { return s.OncePerPersonCodes.List() }

func (c CouponCodes) validate(field string) error {
	codes := c.List()
	if len(codes) > mostCouponCodes {
		return Invalid(field, "must have at most %d entries, not %d", mostCouponCodes, len(codes))
	}
	for _, code := range codes {
		if len([]rune(code)) > longestSettingText {
			return Invalid(field, "holds %.40q, which has over %d characters", code, longestSettingText)
		}
		if strings.Contains(code, "*") {
			return Invalid(field, "holds %.40q, but patterns are not understood: name each code", code)
		}
	}
	return nil
}

// UnderstandingSettings override what Goodfaith infers about the shop.
type UnderstandingSettings struct {
	Statuses        []StatusMeaning `json:"statuses" range:"0,200"`
	CompletesOrders Answer          `json:"completesOrders"`
	DispatchDays    int             `json:"dispatchDays" range:"0,60"`
	StoreCredit     []string        `json:"storeCredit" range:"0,1000"`

	DetectImports bool `json:"detectImports"`
	CountMisdated bool `json:"countMisdated"`

	// Each pair overrides the inference both ways: for customer ids, for fingerprints, and for networks.
	PlaceholderCustomers []string `json:"placeholderCustomers" range:"0,1000"`
	PersonalCustomers    []string `json:"personalCustomers" range:"0,1000"`
	SharedValues         []string `json:"sharedValues" range:"0,2000"`
	PersonalValues       []string `json:"personalValues" range:"0,2000"`
	SharedNetworks       []string `json:"sharedNetworks" range:"0,500"`
	PersonalNetworks     []string `json:"personalNetworks" range:"0,100"`
}

// StatusMeaning is the meaning that the merchant has given to a status.
type StatusMeaning struct {
	Status  string  `json:"status"`
	Meaning Meaning `json:"meaning"`
}

// Answer is the merchant's answer to a question that Goodfaith can also decide by itself.
type Answer string

const (
	AnswerAutomatic Answer = "AUTOMATIC"
	AnswerYes       Answer = "YES"
	AnswerNo        Answer = "NO"
)

// WorthSettings are the merchant's figures from which a Worth follows.
type WorthSettings struct {
	MarginPercent float64         `json:"marginPercent" range:"0,100"`
	CostPerReturn decimal.Decimal `json:"costPerReturn" range:"0,1e15"`
}

// ReturnAdviceSettings say which goods are worth inspecting, whatever the customer's returns.
type ReturnAdviceSettings struct {
	InspectValue decimal.Decimal `json:"inspectValue" range:"0,1e15"`
	LateDays     int             `json:"lateDays" range:"14,3650"`
}
