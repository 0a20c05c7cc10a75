package models

import "time"

// Traces are what WooCommerce and its plugins have left on an order about how it came to be and what became of it.
// They are evidence only: the engine decides what follows from them.
type Traces struct {
	CreatedVia string `cbor:"1,keyasint,omitempty"` // as the shop has it, such as store-api
	Origin     Origin `cbor:"2,keyasint,omitempty"`

	Payment     PaymentKind `cbor:"3,keyasint,omitempty"`
	TestPayment bool        `cbor:"4,keyasint,omitempty"`
	// Uncaptured is set where the money was only authorised. It stays set once the authorisation is voided.
	Uncaptured bool `cbor:"5,keyasint,omitempty"`
	// GatewayHeldFrom is the status that the order had when its gateway took it aside for a dispute or a review.
	GatewayHeldFrom string `cbor:"6,keyasint,omitempty"`

	// FulfilledAt is when goods first left, by a fulfilment, a tracking number or a completed part of the purchase.
	FulfilledAt time.Time `cbor:"7,keyasint,omitzero"`
	// Statuses are the changes that the order's notes tell of, oldest first. They are read only where its dates leave
	// a question open, and only in wordings that are known, so none proves nothing.
	Statuses []StatusChange `cbor:"8,keyasint,omitempty"`
	// StatusLabel is what the notes call the order's status, where that is one of the shop's own.
	StatusLabel string `cbor:"21,keyasint,omitempty"`
	// WithdrawalAt is when the shopper asked to withdraw from the order, or zero.
	WithdrawalAt time.Time `cbor:"30,keyasint,omitzero"`
	// Misdated is set where the date of creation is impossible, and another is used.
	Misdated bool `cbor:"9,keyasint,omitempty"`

	// Pickup says what shows that the shipping address is a pickup point, or is empty if nothing does.
	Pickup string `cbor:"10,keyasint,omitempty"`
	// Network names the CDN or relay that the IP address belongs to, or the range of the settings that has it.
	Network string `cbor:"11,keyasint,omitempty"`

	// RefundUnderWay is set while a refund is left out, because its gateway may yet turn it down.
	RefundUnderWay bool `cbor:"20,keyasint,omitempty"`
}

// StatusChange is an order going from one status to another. A note has the statuses' labels, so these are slugs
// only for WooCommerce's own, and else the label in lower case with hyphens.
type StatusChange struct {
	At   time.Time `cbor:"1,keyasint"`
	From string    `cbor:"2,keyasint,omitempty"`
	To   string    `cbor:"3,keyasint"`
}

// Origin is who or what made an order.
type Origin string

// The origins. An order that shows no other is the shopper's own.
const (
	OriginShopper      Origin = ""
	OriginStaff        Origin = "STAFF"
	OriginTill         Origin = "TILL"
	OriginAPI          Origin = "API" // a headless storefront, an app or an importer that does not name itself
	OriginImport       Origin = "IMPORT"
	OriginSubscription Origin = "SUBSCRIPTION"
	OriginMarketplace  Origin = "MARKETPLACE"
)

// PaymentKind is when and how a gateway's money comes.
type PaymentKind string

// The kinds of payment.
const (
	// PaymentOnline is taken at checkout, and its chargebacks leave a trace or are unknown.
	PaymentOnline PaymentKind = ""
	// PaymentReversible is taken at checkout, and a chargeback only cancels the order, as PayPal's does.
	PaymentReversible PaymentKind = "REVERSIBLE"
	// PaymentByTransfer comes later, while the order waits on hold.
	PaymentByTransfer PaymentKind = "TRANSFER"
	// PaymentOnDelivery is collected with the parcel, so the order is accepted and sent unpaid.
	PaymentOnDelivery PaymentKind = "ON_DELIVERY"
)
