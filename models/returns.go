package models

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

// The kinds of alert.
const (
	AlertReturnRisk AlertKind = "RETURN_RISK"
	AlertNewAccount AlertKind = "NEW_ACCOUNT_HIGH_VALUE"
	AlertValueSpike AlertKind = "VALUE_SPIKE"
	AlertBracketing AlertKind = "BRACKETING"
	AlertVelocity   AlertKind = "VELOCITY"
)
