package models

import "time"

// Role is what an API key may do.
type Role string

// An admin may do all that the other roles may, and a reviewer all that a viewer may.
const (
	RoleAdmin    Role = "ADMIN"
	RoleReviewer Role = "REVIEWER"
	RoleViewer   Role = "VIEWER"
	RoleCheckout Role = "CHECKOUT"
)

// Covers reports whether a key with this role may do what requires the needed role.
func (r Role) Covers(needed Role) bool {
	switch needed {
	case RoleViewer:
		return r == RoleViewer || r == RoleReviewer || r == RoleAdmin
	case RoleReviewer, RoleCheckout, RoleAdmin:
		return r == needed || r == RoleAdmin
	}
	return false
}

// APIKey describes a key. Its secret is never stored.
type APIKey struct {
	ID        string
	Name      string
	Role      Role
	CreatedAt time.Time
	RevokedAt time.Time
}

// AuditEntry records a change to the way Goodfaith works, and who made it.
type AuditEntry struct {
	ID      int64         `cbor:"-"`
	At      time.Time     `cbor:"-"`
	Actor   string        `cbor:"1,keyasint"`
	KeyID   string        `cbor:"2,keyasint,omitempty"`
	Action  string        `cbor:"3,keyasint"`
	Subject string        `cbor:"4,keyasint,omitempty"`
	Changes []FieldChange `cbor:"5,keyasint,omitempty"`
}

// FieldChange is one value before and after a change, each as JSON.
type FieldChange struct {
	Field  string `cbor:"1,keyasint"`
	Before string `cbor:"2,keyasint"`
	After  string `cbor:"3,keyasint"`
}

// RuleActorPrefix comes before a rule's name, where the rule is named as an actor.
const RuleActorPrefix = "rule "

// Actor is who makes a change: a key, a rule or the command line.
type Actor struct {
	Name   string
	KeyID  string
	RuleID int64
}
