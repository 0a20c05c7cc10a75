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
)

// Open reports whether a hold in this status is still in the review queue.
func (s HoldStatus) Open() bool {
	return !slices.Contains([]HoldStatus{HoldReleased, HoldCancelled, HoldOvertaken}, s)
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
}
