package models

import (
	"crypto/sha256"
	"encoding/hex"
	"time"
)

type BlockKind string

// A customer's block can cover the first four kinds.
const (
	BlockAddress     BlockKind = "ADDRESS"
	BlockPhone       BlockKind = "PHONE"
	BlockAccount     BlockKind = "ACCOUNT"
	BlockPayment     BlockKind = "PAYMENT"
	BlockIPRange     BlockKind = "IP_RANGE"
	BlockEmailDomain BlockKind = "EMAIL_DOMAIN"
)

// Block is a blocked value. Either the merchant entered it, or a customer's block covers it.
type Block struct {
	ID    int64       `cbor:"1,keyasint"`
	Kind  BlockKind   `cbor:"2,keyasint"`
	Value Fingerprint `cbor:"3,keyasint"`
	// Text is an entered value, normalised. It is empty for a customer's values, which are only fingerprints.
	Text string `cbor:"4,keyasint,omitempty"`
	// CustomerID is the customer whose block covers the value, and OrderID the order on which they first used it.
	CustomerID string    `cbor:"5,keyasint,omitempty"`
	OrderID    int64     `cbor:"6,keyasint,omitempty"`
	Decision   Decision  `cbor:"7,keyasint"`
	Until      time.Time `cbor:"8,keyasint,omitzero"`
	// LetThrough has the customers whom the merchant has excepted.
	LetThrough []string `cbor:"9,keyasint,omitempty"`
}

// Ended reports whether the block's end date has come.
func (b *Block) Ended(now time.Time) bool { return !b.Until.IsZero() && !now.Before(b.Until) }

// Impersonation says that an order has a customer's email, and came from somebody who is blocked.
type Impersonation struct {
	CustomerID string `cbor:"1,keyasint"`
	// Blocked are the order's blocked values. Its other values may have been copied from the real customer.
	Blocked []Fingerprint `cbor:"2,keyasint"`
}

// Claim is the identity that was typed into an order which is taken for an impersonation.
type Claim struct {
	CustomerID   string       `cbor:"1,keyasint"`
	Email        string       `cbor:"2,keyasint"`
	Fingerprints Fingerprints `cbor:"3,keyasint"`
}

// ImpostorID is the id of the profile that gets the orders which others place under a customer's email.
func ImpostorID(customerID string) string {
	sum := sha256.Sum256([]byte("impostor of " + customerID))
	return hex.EncodeToString(sum[:16])
}
