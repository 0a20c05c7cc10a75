package models

import (
	"math"
	"time"

	"github.com/shopspring/decimal"
)

// Segment is a band of trust scores.
type Segment string

// The segments, from best to worst.
const (
	SegmentVIP      Segment = "VIP"
	SegmentTrusted  Segment = "TRUSTED"
	SegmentNormal   Segment = "NORMAL"
	SegmentCaution  Segment = "CAUTION"
	SegmentRisk     Segment = "RISK"
	SegmentCritical Segment = "CRITICAL"
)

// Segments lists the segments from best to worst.
func Segments() []Segment {
	return []Segment{SegmentVIP, SegmentTrusted, SegmentNormal, SegmentCaution, SegmentRisk, SegmentCritical}
}

// HighRisk reports whether the segment is RISK or CRITICAL.
func (s Segment) HighRisk() bool { return s == SegmentRisk || s == SegmentCritical }

const (
	MinScore     = 0
	NeutralScore = 50
	MaxScore     = 100
)

// Module is a family of signals that can be switched off as one.
type Module string

// The modules, in the order in which their signals are shown.
const (
	ModuleReturns        Module = "RETURNS"
	ModuleOrders         Module = "ORDERS"
	ModuleCoupons        Module = "COUPONS"
	ModuleCategories     Module = "CATEGORIES"
	ModuleShipping       Module = "SHIPPING"
	ModuleChargebacks    Module = "CHARGEBACKS"
	ModuleCardTesting    Module = "CARD_TESTING"
	ModuleLoyalty        Module = "LOYALTY"
	ModuleLinkedAccounts Module = "LINKED_ACCOUNTS"
)

// Signal is one reason for a score, with the points that it adds.
type Signal struct {
	Module Module `cbor:"1,keyasint"`
	Code   string `cbor:"2,keyasint"`
	Points int    `cbor:"3,keyasint"`
	Reason string `cbor:"4,keyasint"`
	// Arithmetic says how a weight or a cap has changed the points, or is empty.
	Arithmetic string `cbor:"5,keyasint,omitempty"`
}

// Rating is a score with its segment.
type Rating struct {
	Score   int     `cbor:"1,keyasint"`
	Segment Segment `cbor:"2,keyasint"`
}

// NeutralRating is the rating of a customer about whom too little is known.
func NeutralRating() Rating { return Rating{NeutralScore, SegmentNormal} }

// Stats are a customer's figures. They cover counted orders unless a field says otherwise, and money is in the
// shop's currency.
type Stats struct {
	Orders          int `cbor:"1,keyasint,omitempty"`
	LiveOrders      int `cbor:"2,keyasint,omitempty"` // in any status
	CancelledOrders int `cbor:"3,keyasint,omitempty"`
	RefundedOrders  int `cbor:"4,keyasint,omitempty"`
	FullRefunds     int `cbor:"5,keyasint,omitempty"`
	UnitsBought     int `cbor:"6,keyasint,omitempty"`
	UnitsReturned   int `cbor:"7,keyasint,omitempty"`

	OrderValue         decimal.Decimal `cbor:"8,keyasint,omitzero"`
	RefundValue        decimal.Decimal `cbor:"9,keyasint,omitzero"`
	OrdersWithoutValue int             `cbor:"10,keyasint,omitempty"` // no exchange rate, or no readable total

	CouponOrders         int `cbor:"11,keyasint,omitempty"`
	RefundedCouponOrders int `cbor:"12,keyasint,omitempty"`

	DisputesOpen int `cbor:"13,keyasint,omitempty"`
	DisputesWon  int `cbor:"14,keyasint,omitempty"`
	DisputesLost int `cbor:"15,keyasint,omitempty"`

	ShippingAddresses int `cbor:"16,keyasint,omitempty"`
	OrdersAbroad      int `cbor:"17,keyasint,omitempty"`
	TaintedDevices    int `cbor:"18,keyasint,omitempty"`

	FirstOrderAt time.Time `cbor:"19,keyasint,omitzero"`
	FirstSeenAt  time.Time `cbor:"20,keyasint,omitzero"` // the first order in any status
	LastOrderAt  time.Time `cbor:"21,keyasint,omitzero"` // the last order in any status

	AcceptedOrders int `cbor:"22,keyasint,omitempty"` // accepted by the shop, and not cancelled

	RefusedParcels int `cbor:"23,keyasint,omitempty"`
	// CancelledOnDelivery is the cancelled orders with cash on delivery, whose parcels may have been refused too.
	CancelledOnDelivery int `cbor:"24,keyasint,omitempty"`
}

// CleanOrders is the number of counted orders that were not returned.
func (s Stats) CleanOrders() int { return s.Orders - s.RefundedOrders }

// Disputes is the number of disputes in any status.
func (s Stats) Disputes() int { return s.DisputesOpen + s.DisputesWon + s.DisputesLost }

// ReturnRate is the percentage of counted orders that were returned.
func (s Stats) ReturnRate() float64 { return Percentage(s.RefundedOrders, s.Orders) }

// NetValue is what the customer spent and did not get back.
func (s Stats) NetValue() decimal.Decimal { return s.OrderValue.Sub(s.RefundValue) }

// AverageOrderValue is the mean value of the counted orders that have one.
func (s Stats) AverageOrderValue() decimal.Decimal {
	valued := s.Orders - s.OrdersWithoutValue
	if valued == 0 {
		return decimal.Zero
	}
	return s.OrderValue.DivRound(decimal.NewFromInt(int64(valued)), 2)
}

// CategoryStats are a customer's figures within one product category.
type CategoryStats struct {
	CategoryID     int64           `cbor:"1,keyasint"`
	Orders         int             `cbor:"2,keyasint,omitempty"`
	ReturnedOrders int             `cbor:"3,keyasint,omitempty"`
	UnitsBought    int             `cbor:"4,keyasint,omitempty"`
	UnitsReturned  int             `cbor:"5,keyasint,omitempty"`
	RefundValue    decimal.Decimal `cbor:"6,keyasint,omitzero"` // the price of the returned units
}

// ReturnRate is the percentage of the category's orders in which a unit of it was returned.
func (c CategoryStats) ReturnRate() float64 { return Percentage(c.ReturnedOrders, c.Orders) }

// Percentage is part/whole as a percentage for display, and 0 when whole is 0. Scoring compares rates exactly instead.
func Percentage(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return math.Round(float64(part)*1e6/float64(whole)) / 1e4
}
