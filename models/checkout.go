package models

import "time"

// LockoutScope is what a lockout covers.
type LockoutScope string

// The scopes.
const (
	ScopeDevice LockoutScope = "DEVICE"
	ScopeIP     LockoutScope = "IP"
	// ScopeShop is no lockout: it is an attack from many addresses, on the whole shop.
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

// DeviceOverride replaces the card-testing thresholds for one device. A zero threshold is the shop's.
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
