package models

import "time"

// DisputeStatus is where a dispute stands, seen from the shop's side.
type DisputeStatus string

// The statuses of a dispute.
const (
	DisputeOpen DisputeStatus = "OPEN"
	DisputeWon  DisputeStatus = "WON"
	DisputeLost DisputeStatus = "LOST"
)

// DisputeSource is how a dispute became known.
type DisputeSource string

// The sources of a dispute.
const (
	SourceStripe      DisputeSource = "STRIPE"
	SourceWooPayments DisputeSource = "WOOPAYMENTS"
)

// Dispute is a chargeback, or an inquiry that is still open.
type Dispute struct {
	Status   DisputeStatus `cbor:"1,keyasint"`
	Source   DisputeSource `cbor:"2,keyasint"`
	OpenedAt time.Time     `cbor:"3,keyasint"`
	ClosedAt time.Time     `cbor:"4,keyasint,omitzero"`
	Reason   string        `cbor:"5,keyasint,omitempty"`
}
