package models

import (
	"fmt"
	"strconv"
	"time"
)

// Fingerprint is the first 64 bits of a keyed HMAC of an address, phone, card or device. Zero means none.
type Fingerprint int64

// String gives the 16 hexadecimal digits by which the API names a fingerprint.
func (f Fingerprint) String() string { return fmt.Sprintf("%016x", uint64(f)) }

// ParseFingerprint reverses Fingerprint.String.
func ParseFingerprint(text string) (Fingerprint, bool) {
	value, err := strconv.ParseUint(text, 16, 64)
	return Fingerprint(value), err == nil && len(text) == 16 && value != 0
}

// Fingerprints are those of one order. Billing and shipping addresses share one space of values.
type Fingerprints struct {
	ShippingAddress Fingerprint   `cbor:"1,keyasint,omitempty"`
	BillingAddress  Fingerprint   `cbor:"2,keyasint,omitempty"`
	Phone           Fingerprint   `cbor:"3,keyasint,omitempty"`
	Mailbox         Fingerprint   `cbor:"4,keyasint,omitempty"`
	IP              Fingerprint   `cbor:"5,keyasint,omitempty"`
	UserAgent       Fingerprint   `cbor:"6,keyasint,omitempty"`
	Device          Fingerprint   `cbor:"7,keyasint,omitempty"` // the IP and the user agent together
	Payments        []Fingerprint `cbor:"8,keyasint,omitempty"`
	Account         Fingerprint   `cbor:"9,keyasint,omitempty"` // the WordPress user
}

// Kinds is a set of the ways in which a fingerprint was used.
type Kinds uint16

// The kinds of fingerprint. The bits are stored.
const (
	KindShippingAddress Kinds = 1 << iota
	KindBillingAddress
	KindPhone
	KindPayment
	KindEmailAlias
	KindIP
	KindUserAgent
	// KindDevice finds the customers who used a flagged device. It never links customers.
	KindDevice
	KindAccount
)

// FingerprintKind is the API's name for a kind that can link.
type FingerprintKind string

// kindNames has a name for each bit, and none for the kind that never links.
var kindNames = []FingerprintKind{
	"SHIPPING_ADDRESS", "BILLING_ADDRESS", "PHONE", "PAYMENT", "EMAIL_ALIAS", "IP", "DEVICE", "", "ACCOUNT",
}

// Names lists the kinds in the set, in the API's order.
func (k Kinds) Names() []FingerprintKind {
	var names []FingerprintKind
	for bit, name := range kindNames {
		if k&(1<<bit) != 0 && name != "" {
			names = append(names, name)
		}
	}
	return names
}

// Holding says that a customer has used a fingerprint, and on which order first.
type Holding struct {
	Value   Fingerprint `cbor:"1,keyasint"`
	Kinds   Kinds       `cbor:"2,keyasint"`
	OrderID int64       `cbor:"3,keyasint"`
	Since   time.Time   `cbor:"4,keyasint"`
}

// Precedes reports whether the value was held, through another order, by the time that an order was placed.
func (h Holding) Precedes(order *Order) bool {
	if h.Since.Equal(order.CreatedAt) && order.ID != 0 {
		return h.OrderID < order.ID
	}
	return h.OrderID != order.ID && !h.Since.After(order.CreatedAt)
}

// Evidence is one value that two customers share.
type Evidence struct {
	Value         Fingerprint `cbor:"1,keyasint"`
	Kinds         Kinds       `cbor:"2,keyasint"`
	OrderID       int64       `cbor:"3,keyasint"`
	LinkedOrderID int64       `cbor:"4,keyasint"`
	Since         time.Time   `cbor:"5,keyasint"` // when the second of the two used it
}

// Link ties a customer to another. Every link has a mirror image that starts at the other customer.
type Link struct {
	CustomerID string
	LinkedID   string
	Evidence   []Evidence
	Dismissal  *Decision // nil unless the merchant dismissed the link
}

// Via is the set of kinds that the evidence holds.
func (l Link) Via() Kinds {
	var kinds Kinds
	for _, evidence := range l.Evidence {
		kinds |= evidence.Kinds
	}
	return kinds
}

// Neighbours counts a customer's linked accounts, leaving out dismissed links.
type Neighbours struct {
	Linked   int `cbor:"1,keyasint,omitempty"`
	HighRisk int `cbor:"2,keyasint,omitempty"`
	Blocked  int `cbor:"3,keyasint,omitempty"`
	// EarlierCoupons counts those who had used one of the customer's coupons first.
	EarlierCoupons int `cbor:"4,keyasint,omitempty"`
}
