package models

import "github.com/shopspring/decimal"

// ReturnRiskSettings are the thresholds of return risk and its tiers.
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

// CardTestingSettings say when a device is locked out and tainted.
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
