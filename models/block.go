package models

import (
	"crypto/sha256"
	"encoding/hex"
	"time"
)

// BlockKind is a kind of value that can be blocked.
type BlockKind string

// The kinds. A customer's block can take in the first four.
const (
	BlockAddress     BlockKind = "ADDRESS"
	BlockPhone       BlockKind = "PHONE"
	BlockAccount     BlockKind = "ACCOUNT"
	BlockPayment     BlockKind = "PAYMENT"
	BlockIPRange     BlockKind = "IP_RANGE"
	BlockEmailDomain BlockKind = "EMAIL_DOMAIN"
)

// Block is a blocked value: one that the merchant gave, or one that a customer's block took in.
type Block struct {
	ID    int64       `cbor:"1,keyasint"`
	Kind  BlockKind   `cbor:"2,keyasint"`
	Value Fingerprint `cbor:"3,keyasint"`
	// Text is a given value, as it was understood. Of a customer's values only the fingerprint is known.
	Text string `cbor:"4,keyasint,omitempty"`
	// CustomerID is the customer whose block took the value in, and OrderID the order on which they first used it.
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
	// Blocked are the order's blocked values. Its others may have been copied from the customer.
	Blocked []Fingerprint `cbor:"2,keyasint"`
}

// Claim is whose an order says that it is, where that is not believed.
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
