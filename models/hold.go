package models

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

// HoldStatus is where a hold stands.
type HoldStatus string

// The statuses of a hold. The schema describes each.
const (
	HoldWaiting    HoldStatus = "WAITING"
	HoldHolding    HoldStatus = "HOLDING"
	HoldHeld       HoldStatus = "HELD"
	HoldReviewOnly HoldStatus = "REVIEW_ONLY"
	HoldReleasing  HoldStatus = "RELEASING"
	HoldCancelling HoldStatus = "CANCELLING"
	HoldReleased   HoldStatus = "RELEASED"
	HoldCancelled  HoldStatus = "CANCELLED"
	HoldOvertaken  HoldStatus = "OVERTAKEN"
	HoldWithdrawn  HoldStatus = "WITHDRAWN"
)

// Open reports whether a hold in this status is still in the review queue.
func (s HoldStatus) Open() bool {
	return !slices.Contains([]HoldStatus{HoldReleased, HoldCancelled, HoldOvertaken, HoldWithdrawn}, s)
}

// Hold is an order that is kept back for review.
type Hold struct {
	ID         int64      `cbor:"1,keyasint"`
	OrderID    int64      `cbor:"2,keyasint"`
	CustomerID string     `cbor:"3,keyasint,omitempty"`
	RuleID     int64      `cbor:"4,keyasint,omitempty"` // 0 for screening
	Status     HoldStatus `cbor:"5,keyasint"`
	Reason     string     `cbor:"6,keyasint"`
	Detail     string     `cbor:"7,keyasint"` // what has and has not been done in the shop
	// Value is the order's total in the shop's currency, or nil if no rate is known.
	Value *decimal.Decimal `cbor:"8,keyasint,omitempty"`
	// Token goes into the order's meta with the hold, and tells our hold from any other on-hold.
	Token string `cbor:"9,keyasint"`

	CreatedAt time.Time `cbor:"10,keyasint"`
	HeldAt    time.Time `cbor:"11,keyasint,omitzero"` // when the shop put the order on hold
	ClosedAt  time.Time `cbor:"12,keyasint,omitzero"`
	Decision  *Decision `cbor:"13,keyasint,omitempty"`

	Grounds *Grounds `cbor:"14,keyasint,omitempty"`
	// HeldFrom is the status that a release gives back. Empty is processing.
	HeldFrom string `cbor:"15,keyasint,omitempty"`
	// Authorised is set if the payment was only authorised when the order was held.
	Authorised bool `cbor:"16,keyasint,omitempty"`
	// Seen has the statuses of the order and its parts when the shop was last asked, so that a change shows.
	Seen string `cbor:"17,keyasint,omitempty"`
	// Restorations counts how often a gateway sent the order on and it was held again.
	Restorations int `cbor:"18,keyasint,omitempty"`
	// WentOn is set if the order, or a part of it, went on with no decision here.
	WentOn bool `cbor:"19,keyasint,omitempty"`

	// GatewayHeldFrom is that trace as it was when the order was held. MaybeDisputed is set once it has changed,
	// and DespiteDispute if a reviewer knows and still releases the order.
	GatewayHeldFrom string `cbor:"20,keyasint,omitempty"`
	MaybeDisputed   bool   `cbor:"21,keyasint,omitempty"`
	DespiteDispute  bool   `cbor:"22,keyasint,omitempty"`
	// Lifted is set if the hold is taken back, and the order not approved, so that no payment is to be captured.
	Lifted bool `cbor:"23,keyasint,omitempty"`

	// Reminded is set once people have had any reminder of it, and WarnedOfLapse once they have had that one.
	Reminded      bool `cbor:"30,keyasint,omitempty"`
	WarnedOfLapse bool `cbor:"31,keyasint,omitempty"`
}

// Grounds are what a change to an order was decided on, kept so that they can be checked again before it is made.
type Grounds struct {
	OrderKey    Fingerprint     `cbor:"1,keyasint,omitempty"`
	OrderStatus string          `cbor:"2,keyasint,omitempty"`
	OrderTotal  decimal.Decimal `cbor:"3,keyasint,omitzero"`
	RuleID      int64           `cbor:"4,keyasint,omitempty"` // 0 for screening or a reviewer
	RuleVersion int             `cbor:"5,keyasint,omitempty"`
	Trigger     Trigger         `cbor:"6,keyasint,omitempty"`
	Event       Event           `cbor:"7,keyasint,omitzero"`
}
