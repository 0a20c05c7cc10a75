package models

import (
	"time"

	"github.com/shopspring/decimal"
)

// DisputeStatus is where a dispute stands, seen from the shop's side.
type DisputeStatus string

const (
	DisputeOpen DisputeStatus = "OPEN"
	DisputeWon  DisputeStatus = "WON"
	DisputeLost DisputeStatus = "LOST"
	// DisputeVoid is for a report or an entry which says that there is no dispute. Order.Disputes never has it.
	DisputeVoid DisputeStatus = "VOID"
)

type DisputeSource string

const (
	SourceStripe        DisputeSource = "STRIPE"
	SourceWooPayments   DisputeSource = "WOOPAYMENTS"
	SourceStripeWebhook DisputeSource = "STRIPE_WEBHOOK"
	SourceMerchant      DisputeSource = "MERCHANT"
)

// Dispute is a chargeback, or an inquiry that is still open.
type Dispute struct {
	Status   DisputeStatus `cbor:"1,keyasint"`
	Source   DisputeSource `cbor:"2,keyasint"`
	OpenedAt time.Time     `cbor:"3,keyasint"`
	ClosedAt time.Time     `cbor:"4,keyasint,omitzero"`
	Reason   string        `cbor:"5,keyasint,omitempty"`
	// Number tells an order's disputes apart, from 1. Reports with the same number are about the same dispute.
	Number  int            `cbor:"6,keyasint"`
	Details DisputeDetails `cbor:"7,keyasint,omitzero"`
}

// DisputeDetails are known only from a webhook or from the merchant.
type DisputeDetails struct {
	Reference string           `cbor:"1,keyasint,omitempty"` // the gateway's id for the dispute
	Amount    *decimal.Decimal `cbor:"2,keyasint,omitempty"`
	EnteredBy string           `cbor:"3,keyasint,omitempty"`
}

// DisputeReport is the latest that a gateway's webhook has said of a dispute.
type DisputeReport struct {
	Dispute Dispute   `cbor:"1,keyasint"`
	SentAt  time.Time `cbor:"2,keyasint"`
}
