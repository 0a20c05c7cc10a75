package models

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

// The fixed points of the scale.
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
