package models

import (
	"slices"
	"time"

	"github.com/shopspring/decimal"
)

type LockoutScope string

const (
	ScopeDevice LockoutScope = "DEVICE"
	ScopeIP     LockoutScope = "IP"
	// ScopeShop locks nobody out. It records an attack on the whole shop from many addresses.
	ScopeShop LockoutScope = "SHOP"
)

// Attack is one lockout for card testing, or the start of an attack on the whole shop.
type Attack struct {
	Subject  Fingerprint  `cbor:"1,keyasint"` // the device or the IP address
	Scope    LockoutScope `cbor:"2,keyasint"`
	Network  string       `cbor:"3,keyasint"` // the IP address without its last part
	Declines int          `cbor:"4,keyasint"`
	Attempts int          `cbor:"5,keyasint"`
	At       time.Time    `cbor:"6,keyasint"`
	Until    time.Time    `cbor:"7,keyasint"`
	// Repeat is set if the subject was locked out a short while before.
	Repeat bool `cbor:"8,keyasint,omitempty"`
	// IP is the fingerprint of a device's address, or 0 if that is not public.
	IP      Fingerprint `cbor:"9,keyasint,omitempty"`
	Tainted bool        `cbor:"10,keyasint,omitempty"`
}

// DeviceOverride replaces the card-testing thresholds for one device. A threshold of 0 means the shop's default.
type DeviceOverride struct {
	Device       Fingerprint `cbor:"1,keyasint"`
	Exempt       bool        `cbor:"2,keyasint,omitempty"`
	Declines     int         `cbor:"3,keyasint,omitempty"`
	Attempts     int         `cbor:"4,keyasint,omitempty"`
	SlowDeclines int         `cbor:"5,keyasint,omitempty"`
	Saved        Decision    `cbor:"6,keyasint"`
}

// Freeze stops every checkout for a while.
type Freeze struct {
	Until    time.Time `cbor:"1,keyasint"`
	Decision Decision  `cbor:"2,keyasint"`
}

// RefusedCheckout is the record of a checkout that was stopped, or that lost a coupon.
type RefusedCheckout struct {
	ID        int64     `cbor:"-"`
	At        time.Time `cbor:"1,keyasint"`
	Reference string    `cbor:"2,keyasint"`
	// Reason is the decision's reason, or blank if only Coupons were refused. Detail has no personal data.
	Reason   string   `cbor:"3,keyasint,omitempty"`
	Detail   string   `cbor:"4,keyasint,omitempty"`
	Coupons  []string `cbor:"5,keyasint,omitempty"`
	BlockIDs []int64  `cbor:"6,keyasint,omitempty"`
	RuleID   int64    `cbor:"7,keyasint,omitempty"`
	// Enforced is false where the checkout went on, because enforcement was off.
	Enforced bool `cbor:"8,keyasint,omitempty"`

	// CustomerID belongs to the typed email. RelatedID is the blocked customer who was recognised, or else the customer
	// of the signed-in account, if that is somebody else.
	CustomerID string      `cbor:"9,keyasint,omitempty"`
	RelatedID  string      `cbor:"10,keyasint,omitempty"`
	Email      string      `cbor:"11,keyasint,omitempty"`
	Name       string      `cbor:"12,keyasint,omitempty"`
	Device     Fingerprint `cbor:"13,keyasint,omitempty"`
	Network    string      `cbor:"14,keyasint,omitempty"` // the /24 or /48

	OrderID  int64            `cbor:"15,keyasint,omitempty"`
	Gateway  string           `cbor:"16,keyasint,omitempty"`
	Total    *decimal.Decimal `cbor:"17,keyasint,omitempty"`
	Currency string           `cbor:"18,keyasint,omitempty"`

	LetThrough *Decision `cbor:"19,keyasint,omitempty"`
	// WaiverEnded is set once staff have ended the waiver, or have blocked its shopper again.
	WaiverEnded *Decision `cbor:"20,keyasint,omitempty"`

	// BlockedIDs are the blocked customers whose mailbox the typed email or the account's email has.
	BlockedIDs    []string      `cbor:"21,keyasint,omitempty"`
	CouponMatches []CouponMatch `cbor:"22,keyasint,omitempty"`
}

// CouponMatch says why a once-per-person coupon was refused.
type CouponMatch struct {
	Code string `cbor:"1,keyasint"`
	// OrderID is the order that has the coupon. It is 0 for a checkout whose order had not been read yet.
	OrderID int64 `cbor:"2,keyasint,omitempty"`
	// Kinds are the details that the refused checkout shares with that order's customer.
	Kinds Kinds `cbor:"3,keyasint,omitempty"`
}

// PassLifetime is how long a waiver lasts, unless it is ended early.
const PassLifetime = 24 * time.Hour

// Pass is a waiver that lifts the cause of one refusal for a while. The shopper is identified by their email or, if
// there is none, by their device.
type Pass struct {
	CustomerID string      `cbor:"1,keyasint,omitempty"`
	Device     Fingerprint `cbor:"2,keyasint,omitempty"`
	Until      time.Time   `cbor:"3,keyasint"`
	// These are copied from the refusal that the waiver was given for.
	Reference string   `cbor:"4,keyasint"`
	Reason    string   `cbor:"5,keyasint,omitempty"`
	Coupons   []string `cbor:"6,keyasint,omitempty"`
	// Scope is nil in a waiver from an earlier release, which lifts every automatic defence.
	Scope *PassScope `cbor:"7,keyasint,omitempty"`
}

// PassScope narrows a waiver to the cause of its refusal.
type PassScope struct {
	GivenAt time.Time `cbor:"1,keyasint"`
	RuleID  int64     `cbor:"2,keyasint,omitempty"`
	Gateway string    `cbor:"3,keyasint,omitempty"`
	// BlockedIDs are the customers whose blocks the waiver lifts. LastBlockID is the newest block on a value that it
	// lifts.
	BlockedIDs  []string `cbor:"4,keyasint,omitempty"`
	LastBlockID int64    `cbor:"5,keyasint,omitempty"`
	// CouponOrderIDs are the shopper's orders that had one of the coupons before the waiver was given.
	CouponOrderIDs []int64 `cbor:"6,keyasint,omitempty"`
}

// GivenAt is when staff let the shopper through.
func (p *Pass) GivenAt() time.Time {
	if p.Scope == nil {
		return p.Until.Add(-PassLifetime)
	}
	return p.Scope.GivenAt
}

const reasonBlocked = "BLOCKED"

// LiftsCustomerBlock reports whether the waiver lifts the block of a customer.
func (p *Pass) LiftsCustomerBlock(id string) bool {
	return p.Reason == reasonBlocked && (p.Scope == nil || slices.Contains(p.Scope.BlockedIDs, id))
}

// LiftsBlock reports whether the waiver lifts a block on a value. A block that was added later takes precedence.
func (p *Pass) LiftsBlock(block *Block) bool {
	if p.Scope == nil {
		return p.Reason == reasonBlocked && !block.Decision.At.After(p.GivenAt())
	}
	return p.Reason == reasonBlocked && block.ID <= p.Scope.LastBlockID
}

// Covers reports whether the waiver applies to an order's shopper at a moment.
func (p *Pass) Covers(order *Order, at time.Time) bool {
	if p.CustomerID != order.CustomerID || !at.Before(p.Until) {
		return false
	}
	return p.CustomerID != "" || p.Device == order.Fingerprints.Device
}
