package models

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

type HoldStatus string

// The GraphQL schema describes each status.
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
	// Token is written to the order's meta, and tells Goodfaith's hold from any other on-hold status.
	Token string `cbor:"9,keyasint"`

	CreatedAt time.Time `cbor:"10,keyasint"`
	HeldAt    time.Time `cbor:"11,keyasint,omitzero"` // when the shop put the order on hold
	ClosedAt  time.Time `cbor:"12,keyasint,omitzero"`
	Decision  *Decision `cbor:"13,keyasint,omitempty"`

	Grounds *Grounds `cbor:"14,keyasint,omitempty"`
	// HeldFrom is the status that a release restores. Empty means processing.
	HeldFrom string `cbor:"15,keyasint,omitempty"`
	// Authorised is set if the payment was only authorised when the order was held.
	Authorised bool `cbor:"16,keyasint,omitempty"`
	// Seen has the statuses of the order and its parts at the last check, so that a change can be detected.
	Seen string `cbor:"17,keyasint,omitempty"`
	// Restorations counts how often a gateway took the order off hold and Goodfaith held it again.
	Restorations int `cbor:"18,keyasint,omitempty"`
	// WentOn is set if the order, or a part of it, left the hold without a decision in Goodfaith.
	WentOn bool `cbor:"19,keyasint,omitempty"`

	// GatewayHeldFrom is Traces.GatewayHeldFrom at the time of the hold. MaybeDisputed is set once that has changed,
	// and DespiteDispute if a reviewer knows and still releases the order.
	GatewayHeldFrom string `cbor:"20,keyasint,omitempty"`
	MaybeDisputed   bool   `cbor:"21,keyasint,omitempty"`
	DespiteDispute  bool   `cbor:"22,keyasint,omitempty"`
	// Lifted is set if the hold is withdrawn without approving the order, so its payment must not be captured.
	Lifted bool `cbor:"23,keyasint,omitempty"`
	// PutBack is set if the order was put on hold again in the shop after its release, so its meta still says released.
	PutBack bool `cbor:"24,keyasint,omitempty"`
	// FormerOrderID replaces OrderID, which is then 0, once the shop has given that id to another order.
	FormerOrderID int64 `cbor:"26,keyasint,omitempty"`
	// AskedAt is when a job last learned the order's state from the REST API. The shop's database can lag behind that.
	AskedAt time.Time `cbor:"25,keyasint,omitzero"`

	// Reminded is set after any reminder, and WarnedOfLapse after the warning that the authorisation will expire.
	Reminded      bool `cbor:"30,keyasint,omitempty"`
	WarnedOfLapse bool `cbor:"31,keyasint,omitempty"`
}

// Grounds are the facts on which a change to an order was decided. They are checked again before it is made.
type Grounds struct {
	OrderKey    Fingerprint     `cbor:"1,keyasint,omitempty"`
	OrderStatus string          `cbor:"2,keyasint,omitempty"`
	OrderTotal  decimal.Decimal `cbor:"3,keyasint,omitzero"`
	RuleID      int64           `cbor:"4,keyasint,omitempty"` // 0 for screening or a reviewer
	RuleVersion int             `cbor:"5,keyasint,omitempty"`
	Trigger     Trigger         `cbor:"6,keyasint,omitempty"`
	Event       Event           `cbor:"7,keyasint,omitzero"`
}
