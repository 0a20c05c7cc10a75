package models

import (
	"time"

	"github.com/shopspring/decimal"
)

// OrderFacts is what Goodfaith knows of an order and the shop does not. It outlives the order's stored copy.
type OrderFacts struct {
	OrderID int64 `cbor:"1,keyasint"`
	// Known is set once the order has been removed, so that it is not taken for a new one if it is restored.
	Known    bool `cbor:"2,keyasint,omitempty"`
	Screened bool `cbor:"3,keyasint,omitempty"`
	// Excused is set once we have held or cancelled the order. Its cancellation is then not the customer's.
	Excused    bool            `cbor:"4,keyasint,omitempty"`
	WhenPlaced *ScoresAtMoment `cbor:"5,keyasint,omitempty"`
	// Reported has the disputes from Stripe's webhook, oldest first, and Entered those that the merchant has entered.
	Reported []DisputeReport `cbor:"6,keyasint,omitempty"`
	Entered  []Dispute       `cbor:"7,keyasint,omitempty"`

	// ImportedAt is when an importer was seen to add the order. What follows soon after is the importer's work too.
	ImportedAt time.Time `cbor:"8,keyasint,omitzero"`
	// WasAccepted is set once an accepted order has fallen back, so that it is not accepted a second time.
	WasAccepted bool `cbor:"9,keyasint,omitempty"`

	// BlockIDs are the blocks on values that the order ran into.
	BlockIDs      []int64        `cbor:"20,keyasint,omitempty"`
	Impersonation *Impersonation `cbor:"21,keyasint,omitempty"`
	// Confirmed is set once the merchant has said that the order is its customer's own.
	Confirmed bool `cbor:"22,keyasint,omitempty"`
}

// ScoresAtMoment are a customer's two scores as they once stood.
type ScoresAtMoment struct {
	Rating     Rating         `cbor:"1,keyasint"`
	ReturnRisk int            `cbor:"2,keyasint"`
	Tier       ReturnRiskTier `cbor:"3,keyasint"`
}

// DisputeReport is the latest that a gateway's webhook has said of a dispute.
type DisputeReport struct {
	Dispute Dispute   `cbor:"1,keyasint"`
	SentAt  time.Time `cbor:"2,keyasint"`
}

// DisputeDetails are known only from a webhook or from the merchant.
type DisputeDetails struct {
	Reference string           `cbor:"1,keyasint,omitempty"` // the gateway's id for the dispute
	Amount    *decimal.Decimal `cbor:"2,keyasint,omitempty"`
	EnteredBy string           `cbor:"3,keyasint,omitempty"`
}
