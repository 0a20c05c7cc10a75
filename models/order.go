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
	CustomerID string `cbor:"2,keyasint,omitempty"` // empty when the order belongs to nobody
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
	// Key stands for WooCommerce's order key, which tells this order from another shop's with the same id.
	Key Fingerprint `cbor:"29,keyasint,omitempty"`
	// A purchase that the shop has split is one order, which lists its Parts and has their money, lines and refunds.
	// Each part names it in PartOf, and is judged only through it.
	Parts  []int64 `cbor:"30,keyasint,omitempty"`
	PartOf int64   `cbor:"31,keyasint,omitempty"`
	Traces Traces  `cbor:"32,keyasint,omitzero"`

	Details OrderDetails `cbor:"40,keyasint,omitzero"`

	// Claim is set where the order has a customer's email and is not believed to be theirs. See Impersonation.
	Claim *Claim `cbor:"50,keyasint,omitempty"`
	// RemoteIP is there for blocks on ranges, while the order is fresh from the shop. It is never stored.
	RemoteIP string `cbor:"-" json:"-"`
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
	// Chargeback marks the refund that a gateway records for a lost dispute.
	Chargeback bool         `cbor:"5,keyasint,omitempty"`
	Lines      []RefundLine `cbor:"6,keyasint,omitempty"`
	// Unsent marks a refund for goods that had not left, on an order of which other goods had.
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

// HasItsLines reports whether an order's products have been saved. Their quantities come a moment after them.
func (o *Order) HasItsLines() bool { return len(o.Lines) > 0 && o.Lines[len(o.Lines)-1].Quantity > 0 }

// MayBeChargeback reports whether an order was paid and then cancelled with no refund, through a gateway whose
// chargebacks leave just that, and nobody has said yet whether it was one.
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

// Open reports whether an order is in one of WooCommerce's own open statuses. The engine's IsOpen knows the shop's too.
func (o *Order) Open() bool {
	return len(o.Disputes) == 0 && (o.Status == StatusPending || o.Status == StatusProcessing || o.Status == StatusOnHold)
}

// CompareOrders sorts orders by creation time, then id.
func CompareOrders(a, b *Order) int {
	return cmp.Or(a.CreatedAt.Compare(b.CreatedAt), cmp.Compare(a.ID, b.ID))
}
