package models

import "time"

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
