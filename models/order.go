package models

import (
	"cmp"
	"strconv"
	"time"

	"github.com/shopspring/decimal"
)

// WooCommerce's own order statuses, without the "wc-" prefix. Plugins add others.
const (
	StatusPending    = "pending"
	StatusProcessing = "processing"
	StatusOnHold     = "on-hold"
	StatusCompleted  = "completed"
	StatusCancelled  = "cancelled"
	StatusRefunded   = "refunded"
	StatusFailed     = "failed"
)

// Order is the compact copy of a live order: what scoring needs, with addresses and devices only as fingerprints.
type Order struct {
	ID         int64  `cbor:"1,keyasint"`
	CustomerID string `cbor:"2,keyasint,omitempty"` // empty if the order has no identified customer
	Email      string `cbor:"3,keyasint,omitempty"`
	Name       string `cbor:"4,keyasint,omitempty"`
	Anonymized bool   `cbor:"5,keyasint,omitempty"`
	Status     string `cbor:"6,keyasint"`

	CreatedAt   time.Time `cbor:"7,keyasint"`
	PaidAt      time.Time `cbor:"8,keyasint,omitzero"`
	CompletedAt time.Time `cbor:"9,keyasint,omitzero"`
	ModifiedAt  time.Time `cbor:"10,keyasint,omitzero"`

	Currency     string          `cbor:"11,keyasint"`
	Total        decimal.Decimal `cbor:"12,keyasint"`
	TotalUnknown bool            `cbor:"13,keyasint,omitempty"`
	// ExchangeRate is how much of Currency bought one unit of RateCurrency, or zero if the order does not say.
	ExchangeRate decimal.Decimal `cbor:"14,keyasint,omitzero"`
	RateCurrency string          `cbor:"15,keyasint,omitempty"`

	Gateway         string `cbor:"16,keyasint,omitempty"`
	TransactionID   string `cbor:"17,keyasint,omitempty"`
	BillingCountry  string `cbor:"18,keyasint,omitempty"`
	ShippingCountry string `cbor:"19,keyasint,omitempty"`

	Coupons      []string     `cbor:"20,keyasint,omitempty"`
	Lines        []Line       `cbor:"21,keyasint,omitempty"`
	Refunds      []Refund     `cbor:"22,keyasint,omitempty"` // oldest first
	Disputes     []Dispute    `cbor:"23,keyasint,omitempty"` // oldest first
	Fingerprints Fingerprints `cbor:"24,keyasint"`

	// Problems says what could not be read, and what was used in its place.
	Problems []string `cbor:"25,keyasint,omitempty"`

	// These come from the order's OrderFacts. Where reports or entries are merged into Disputes, ShopDisputes keeps
	// what the shop alone shows.
	Excused      bool       `cbor:"26,keyasint,omitempty"`
	ShopDisputes *[]Dispute `cbor:"27,keyasint,omitempty"`

	// OwnNumber is the number that the merchant sees, where that is not the id. See Number.
	OwnNumber string `cbor:"28,keyasint,omitempty"`
	// Key is a fingerprint of WooCommerce's order key. It tells this order from another shop's with the same id.
	Key Fingerprint `cbor:"29,keyasint,omitempty"`
	// A split purchase is one order, which lists its Parts and has their money, lines and refunds. Each part names that
	// order in PartOf, and is scored only through it.
	Parts  []int64 `cbor:"30,keyasint,omitempty"`
	PartOf int64   `cbor:"31,keyasint,omitempty"`
	Traces Traces  `cbor:"32,keyasint,omitzero"`

	Details OrderDetails `cbor:"40,keyasint,omitzero"`

	// Claim is set where the order has a customer's email and is not believed to be theirs. See Impersonation.
	Claim *Claim `cbor:"50,keyasint,omitempty"`
	// RemoteIP is there for blocks on ranges, while the order is fresh from the shop. It is never stored.
	RemoteIP string `cbor:"-" json:"-"`
	// Variants are there for blocks too, while a recent order is fresh from the shop. They are never stored.
	Variants []Variant `cbor:"-" json:"-"`
	// NearBlock comes from the order's OrderFacts.
	NearBlock bool `cbor:"60,keyasint,omitempty"`
}

// Variant is a value that is matched against blocks, and is not among an order's Fingerprints. It links nobody.
type Variant struct {
	Value Fingerprint
	// Typed is the value as the order has it. It differs from Value where that is another spelling of an address.
	Typed Fingerprint
	// Near is set where Value is the order's address without its flat number. A block on it refuses nobody.
	Near bool
}

// Line is one product on an order.
type Line struct {
	ID          int64           `cbor:"1,keyasint"`
	Name        string          `cbor:"2,keyasint,omitempty"`
	ProductID   int64           `cbor:"3,keyasint,omitempty"`
	VariationID int64           `cbor:"4,keyasint,omitempty"`
	Quantity    int             `cbor:"5,keyasint,omitempty"`
	Total       decimal.Decimal `cbor:"6,keyasint,omitzero"` // after coupons, with tax
	Categories  []int64         `cbor:"7,keyasint,omitempty"`
	Attributes  []Attribute     `cbor:"8,keyasint,omitempty"`
	SKU         string          `cbor:"12,keyasint,omitempty"` // the variation's, or else the product's
}

// Attribute is a choice that makes a variation, such as size M.
type Attribute struct {
	Name  string `cbor:"1,keyasint"`
	Value string `cbor:"2,keyasint"`
}

// Refund is money or goods given back on an order. Amounts and quantities are positive.
type Refund struct {
	ID        int64           `cbor:"1,keyasint"`
	CreatedAt time.Time       `cbor:"2,keyasint"`
	Amount    decimal.Decimal `cbor:"3,keyasint"`
	Reason    string          `cbor:"4,keyasint,omitempty"`
	// Chargeback is set on the refund that a gateway records for a lost dispute.
	Chargeback bool         `cbor:"5,keyasint,omitempty"`
	Lines      []RefundLine `cbor:"6,keyasint,omitempty"`
	// Unsent is set if the refunded goods had not been shipped, though other goods of the order had.
	Unsent bool `cbor:"7,keyasint,omitempty"`
}

// RefundLine is the part of a refund that belongs to one line of the order.
type RefundLine struct {
	LineID   int64           `cbor:"1,keyasint"`
	Quantity int             `cbor:"2,keyasint,omitempty"`
	Amount   decimal.Decimal `cbor:"3,keyasint,omitzero"`
}

// Number is the order's number as the merchant sees it.
func (o *Order) Number() string { return cmp.Or(o.OwnNumber, strconv.FormatInt(o.ID, 10)) }

// HasItsLines reports whether WooCommerce has saved the order's lines. It saves their quantities a moment later.
func (o *Order) HasItsLines() bool { return len(o.Lines) > 0 && o.Lines[len(o.Lines)-1].Quantity > 0 }

// MayBeChargeback reports whether an order was paid and then cancelled with no refund, through a gateway whose
// chargebacks look exactly like that, and nobody has said yet whether it was a chargeback.
func (o *Order) MayBeChargeback() bool {
	cancelledWhenPaid := o.Status == StatusCancelled && !o.PaidAt.IsZero() && !o.Traces.Uncaptured
	explained := len(o.Refunds) > 0 || len(o.Disputes) > 0 || o.ShopDisputes != nil || o.Excused
	realPurchase := o.PartOf == 0 && !o.Traces.TestPayment && o.Total.IsPositive()
	return o.Traces.Payment == PaymentReversible && cancelledWhenPaid && realPurchase && !explained
}

// WasDeclined tells a failed payment from a paid order that failed later, which is a lost dispute.
func (o *Order) WasDeclined() bool {
	return o.Status == StatusFailed && o.PaidAt.IsZero() && len(o.Disputes) == 0
}

// Open reports whether an order is in a standard open status. Scorer.IsOpen also knows the shop's custom statuses.
func (o *Order) Open() bool {
	return len(o.Disputes) == 0 &&
		(o.Status == StatusPending || o.Status == StatusProcessing || o.Status == StatusOnHold)
}

// CompareOrders sorts orders by creation time, then id.
func CompareOrders(a, b *Order) int {
	return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID))
}

// OrderDetails are what rules can see of an order beyond what scoring needs.
type OrderDetails struct {
	Billing  Locality `cbor:"1,keyasint,omitzero"`
	Shipping Locality `cbor:"2,keyasint,omitzero"`

	ShippingMethod string          `cbor:"3,keyasint,omitempty"` // its id, such as flat_rate
	Discount       decimal.Decimal `cbor:"4,keyasint,omitzero"`  // what the coupons took off, with tax
	SignedIn       bool            `cbor:"5,keyasint,omitempty"`
	IPCountry      string          `cbor:"6,keyasint,omitempty"`
	// Reference is that of the decision at checkout, where the plugin has saved it on the order.
	Reference string     `cbor:"7,keyasint,omitempty"`
	Checks    CardChecks `cbor:"8,keyasint,omitzero"`
}

// Locality is the part of an address that is kept as text.
type Locality struct {
	Postcode string `cbor:"1,keyasint,omitempty"` // in capitals, with no spaces
	Town     string `cbor:"2,keyasint,omitempty"` // in lower case
}

// CardChecks are a gateway's findings on a payment, in the words of docs/rule-fields.md. Each is empty if unknown.
type CardChecks struct {
	RiskLevel    string `cbor:"1,keyasint,omitempty"`
	AVS          string `cbor:"2,keyasint,omitempty"`
	CVV          string `cbor:"3,keyasint,omitempty"`
	ThreeDSecure string `cbor:"4,keyasint,omitempty"`
}

// ShippingDiffers reports whether an order goes to another address than the billing one.
// It goes by the countries and postcodes where a street has no fingerprint.
func (o *Order) ShippingDiffers() bool {
	prints := o.Fingerprints
	if prints.BillingAddress != 0 && prints.ShippingAddress != 0 {
		return prints.BillingAddress != prints.ShippingAddress
	}
	differ := func(a, b string) bool { return a != "" && b != "" && a != b }
	return differ(o.BillingCountry, o.ShippingCountry) ||
		differ(o.Details.Billing.Postcode, o.Details.Shipping.Postcode)
}

// Traces are the evidence that WooCommerce and its plugins leave about an order's origin and fate. The engine decides
// what follows from them.
type Traces struct {
	CreatedVia string `cbor:"1,keyasint,omitempty"` // as the shop has it, such as store-api
	Origin     Origin `cbor:"2,keyasint,omitempty"`

	Payment     PaymentKind `cbor:"3,keyasint,omitempty"`
	TestPayment bool        `cbor:"4,keyasint,omitempty"`
	// Uncaptured is set where the money was only authorised. It stays set once the authorisation is voided.
	Uncaptured bool `cbor:"5,keyasint,omitempty"`
	// GatewayHeldFrom is the order's status before its gateway put it on hold for a dispute or a review.
	GatewayHeldFrom string `cbor:"6,keyasint,omitempty"`

	// FulfilledAt is when goods first shipped, going by a fulfilment, a tracking number or a completed part.
	FulfilledAt time.Time `cbor:"7,keyasint,omitzero"`
	// Statuses are the status changes in the order's notes, oldest first. Notes are read only if the dates leave a
	// question open, and only in known wordings, so an empty list proves nothing.
	Statuses []StatusChange `cbor:"8,keyasint,omitempty"`
	// StatusLabel is what the notes call the order's status, where that is one of the shop's own.
	StatusLabel string `cbor:"21,keyasint,omitempty"`
	// WithdrawalAt is when the shopper asked to withdraw from the order, or zero.
	WithdrawalAt time.Time `cbor:"30,keyasint,omitzero"`
	// Misdated is set if the creation date is impossible, and another date is used instead.
	Misdated bool `cbor:"9,keyasint,omitempty"`

	// Pickup says what shows that the shipping address is a pickup point, or is empty if nothing does.
	Pickup string `cbor:"10,keyasint,omitempty"`
	// Network names the CDN or relay that the IP address belongs to, or the range of the settings that has it.
	Network string `cbor:"11,keyasint,omitempty"`

	// RefundUnderWay is set while a refund is left out because its gateway may still decline it.
	RefundUnderWay bool `cbor:"20,keyasint,omitempty"`

	// HoldMeta is Goodfaith's record, on the order in the shop, of its last hold, release or cancellation. HeldFrom is
	// the status that a release restores.
	HoldMeta string `cbor:"40,keyasint,omitempty"`
	HeldFrom string `cbor:"41,keyasint,omitempty"`
}

// StatusChange is a change of status, read from an order note. Notes have labels, so a custom status appears as its
// label in lower case with hyphens. A standard status appears as its slug.
type StatusChange struct {
	At   time.Time `cbor:"1,keyasint"`
	From string    `cbor:"2,keyasint,omitempty"`
	To   string    `cbor:"3,keyasint"`
}

// Origin is who or what made an order.
type Origin string

// An order with no sign of another origin was placed by the shopper. OriginTill is a point of sale (POS).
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

const (
	// PaymentOnline is taken at checkout, and its chargebacks leave a trace or are unknown.
	PaymentOnline PaymentKind = ""
	// PaymentReversible is taken at checkout, and a chargeback only cancels the order, as PayPal's does.
	PaymentReversible PaymentKind = "REVERSIBLE"
	// PaymentByTransfer comes later, while the order waits on hold.
	PaymentByTransfer PaymentKind = "TRANSFER"
	// PaymentOnDelivery is collected with the parcel, so the order is accepted and shipped unpaid.
	PaymentOnDelivery PaymentKind = "ON_DELIVERY"
)

// OrderFacts is what Goodfaith knows of an order and the shop does not. It outlives the order's stored copy.
type OrderFacts struct {
	OrderID int64 `cbor:"1,keyasint"`
	// Known is set once the order has been removed, so that it is not taken for a new one if it is restored.
	Known    bool `cbor:"2,keyasint,omitempty"`
	Screened bool `cbor:"3,keyasint,omitempty"`
	// Excused is set once Goodfaith has held or cancelled the order, so that a cancellation is not held against the
	// customer.
	Excused    bool            `cbor:"4,keyasint,omitempty"`
	WhenPlaced *ScoresAtMoment `cbor:"5,keyasint,omitempty"`
	// Reported has the disputes from Stripe's webhook, oldest first, and Entered those that the merchant has entered.
	Reported []DisputeReport `cbor:"6,keyasint,omitempty"`
	Entered  []Dispute       `cbor:"7,keyasint,omitempty"`

	// ImportedAt is when an importer was seen to add the order. Changes soon after also count as the importer's.
	ImportedAt time.Time `cbor:"8,keyasint,omitzero"`
	// WasAccepted is set once an accepted order has become unpaid again, so that it is not accepted twice.
	WasAccepted bool `cbor:"9,keyasint,omitempty"`

	// RemovedKey and RemovedFrom are the order's Key and CustomerID when it was last removed. They tell whether a later
	// order with this id is the same order, and whose erasure covers these facts.
	RemovedKey  Fingerprint `cbor:"30,keyasint,omitempty"`
	RemovedFrom string      `cbor:"31,keyasint,omitempty"`

	// BlockIDs are the blocks whose values the order matched.
	BlockIDs      []int64        `cbor:"20,keyasint,omitempty"`
	Impersonation *Impersonation `cbor:"21,keyasint,omitempty"`
	// Confirmed is set once the merchant has said that the order is its customer's own.
	Confirmed bool `cbor:"22,keyasint,omitempty"`
	// NearBlock is set if the order's address is a blocked address with a flat number added.
	NearBlock bool `cbor:"40,keyasint,omitempty"`
}

// ScoresAtMoment are a customer's two scores as they once stood.
type ScoresAtMoment struct {
	Rating     Rating         `cbor:"1,keyasint"`
	ReturnRisk int            `cbor:"2,keyasint"`
	Tier       ReturnRiskTier `cbor:"3,keyasint"`
}
