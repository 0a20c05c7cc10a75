package models

import (
	"fmt"
	"math"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
)

// ReturnRiskTier is a band of return risk.
type ReturnRiskTier string

// The tiers, from best to worst.
const (
	TierStandard       ReturnRiskTier = "STANDARD"
	TierElevated       ReturnRiskTier = "ELEVATED"
	TierHigh           ReturnRiskTier = "HIGH"
	TierSerialReturner ReturnRiskTier = "SERIAL_RETURNER"
)

// ReturnRisk is a second score, from 0 to 100, where higher is worse.
type ReturnRisk struct {
	Score   int            `cbor:"1,keyasint,omitempty"`
	Tier    ReturnRiskTier `cbor:"2,keyasint"`
	Drivers []RiskDriver   `cbor:"3,keyasint,omitempty"` // the strongest first
}

// RiskDriver is one part of a return risk.
type RiskDriver struct {
	Code   string `cbor:"1,keyasint"`
	Points int    `cbor:"2,keyasint"`
	Reason string `cbor:"3,keyasint"`
}

// Bracketing is a customer's record of ordering several variations of one product and keeping at most one.
type Bracketing struct {
	MultiVariantOrders int  `cbor:"1,keyasint,omitempty"`
	BracketedOrders    int  `cbor:"2,keyasint,omitempty"`
	Confirmed          bool `cbor:"3,keyasint,omitempty"`
	// Likelihood is the percentage chance that the next multi-variant order is bracketed.
	Likelihood float64 `cbor:"4,keyasint,omitempty"`
	// UsualCombination is the variations that were most often bracketed together.
	UsualCombination []string `cbor:"5,keyasint,omitempty"`
	// Kept is the variations that were kept from bracketed orders, the most often kept first.
	Kept []string `cbor:"6,keyasint,omitempty"`
}

// AlertKind is what screening found in a new order.
type AlertKind string

const (
	AlertReturnRisk AlertKind = "RETURN_RISK"
	AlertNewAccount AlertKind = "NEW_ACCOUNT_HIGH_VALUE"
	AlertValueSpike AlertKind = "VALUE_SPIKE"
	AlertBracketing AlertKind = "BRACKETING"
	AlertVelocity   AlertKind = "VELOCITY"

	// These are about what happened to an order, and not about its customer's history.
	AlertBlockedCustomer AlertKind = "BLOCKED_CUSTOMER"
	AlertBlockedValue    AlertKind = "BLOCKED_VALUE"
	AlertDuringFreeze    AlertKind = "PLACED_DURING_FREEZE"
	AlertHeldOrderWentOn AlertKind = "HELD_ORDER_WENT_ON"
	AlertHoldOverdue     AlertKind = "HOLD_OVERDUE"
	AlertLapsing         AlertKind = "AUTHORISATION_LAPSING"
	AlertHeldDispute     AlertKind = "HELD_ORDER_DISPUTED"
)

// UnusualReturns compares what a customer returned with what others return of the same goods.
type UnusualReturns struct {
	// Items is 0 where no comparison was made. Returned has a fraction after a refund that names no item.
	Items    int     `cbor:"1,keyasint,omitempty"`
	Returned float64 `cbor:"2,keyasint,omitempty"`
	Usual    float64 `cbor:"3,keyasint,omitempty"`
	// Unusualness is the percentage returned of what others would have kept. It is lower for a short history.
	Unusualness int `cbor:"4,keyasint,omitempty"`
}

func (u UnusualReturns) Known() bool { return u.Items > 0 }

// Excess is how many more items came back than would be usual, or 0.
func (u UnusualReturns) Excess() float64 { return max(math.Round(10*(u.Returned-u.Usual))/10, 0) }

// String gives a sentence such as "Returned 14 of 16 items, where 8 would be usual".
func (u UnusualReturns) String() string {
	usual := u.Usual
	if usual >= 3 {
		usual = math.Round(usual)
	}
	return fmt.Sprintf("Returned %.10g of %s, where %.10g would be usual",
		u.Returned, text.Count(u.Items, "item"), usual)
}

// Worth is what a customer has earned the shop, in its currency.
type Worth struct {
	Margin      decimal.Decimal // on what they kept
	ReturnCosts decimal.Decimal
	Amount      decimal.Decimal // Margin less ReturnCosts
}

// ReturnAction is the advice on a return request. There is no action that refuses a return.
type ReturnAction string

// The actions, from the quickest to the most careful.
const (
	ReturnRefundAtOnce ReturnAction = "REFUND_AT_ONCE"
	ReturnInspectFirst ReturnAction = "INSPECT_FIRST"
	ReturnReview       ReturnAction = "REVIEW"
)

// ReturnAdvice is an action with its reasons, the most important first.
type ReturnAdvice struct {
	Action  ReturnAction
	Reasons []string
}

// Label is the action in a few words.
func (a ReturnAdvice) Label() string {
	switch a.Action {
	case ReturnInspectFirst:
		return "Inspect first"
	case ReturnReview:
		return "Review"
	}
	return "Refund at once"
}
