package models

import "github.com/shopspring/decimal"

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

	// CompareWithShop has returns judged by the bands of Unusualness, in place of the rates.
	CompareWithShop bool  `json:"compareWithShop"`
	Unusualness     Bands `json:"unusualness"`
}

// OrderSettings are the thresholds of the ORDERS module.
type OrderSettings struct {
	CleanOrders          Bands           `json:"cleanOrders"`
	NetValue             decimal.Decimal `json:"netValue" range:"0,1e15"`
	Cancellations        int             `json:"cancellations" range:"1,100000"`
	CancellationRate     float64         `json:"cancellationRate" range:"0.01,100"`
	HighCancellationRate float64         `json:"highCancellationRate" range:"0.01,100"`
	RefusedParcels       Bands           `json:"refusedParcels"`
	RefusedRate          float64         `json:"refusedRate" range:"0,100"`
}

// CouponSettings are the thresholds of the COUPONS module.
type CouponSettings struct {
	RefundedOrders   Bands   `json:"refundedOrders"`
	UsageOrders      int     `json:"usageOrders" range:"1,100000"`
	UsagePercent     float64 `json:"usagePercent" range:"0.01,100"`
	LegitimateOrders int     `json:"legitimateOrders" range:"1,100000"`

	OncePerPersonCodes CouponCodes `json:"oncePerPerson"`
}

// CategorySettings are the weights and thresholds of the CATEGORIES module.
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

// LinkSettings say what links two customers, and what links cost. The limits on common values are bounded because
// every pair of a value's holders is a link.
type LinkSettings struct {
	WeakMatchesLink bool  `json:"weakMatchesLink"`
	CommonAbove     int   `json:"commonAbove" range:"2,500"`
	CommonIPAbove   int   `json:"commonIpAbove" range:"2,500"`
	Accounts        Bands `json:"accounts"`
	HighRiskPenalty int   `json:"highRiskPenalty" range:"0,100"`
	BlockedPenalty  int   `json:"blockedPenalty" range:"0,100"`
}

// ShippingSettings are the thresholds of the SHIPPING module.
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

// ChargebackSettings are the thresholds of the CHARGEBACKS module.
type ChargebackSettings struct {
	Lost        Bands   `json:"lost"`
	RateOrders  int     `json:"rateOrders" range:"1,100000"`
	Rate        float64 `json:"rate" range:"0.01,100"`
	CleanOrders int     `json:"cleanOrders" range:"1,100000"`
}

// LoyaltySettings are the thresholds of the LOYALTY signal.
type LoyaltySettings struct {
	Days Bands `json:"days"`
}
