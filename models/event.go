package models

import "time"

type EventKind string

const (
	EventOrderPlaced        EventKind = "ORDER_PLACED"
	EventOrderAccepted      EventKind = "ORDER_ACCEPTED"
	EventOrderStatusChanged EventKind = "ORDER_STATUS_CHANGED"
	EventOrderRefunded      EventKind = "ORDER_REFUNDED"
	EventDisputeOpened      EventKind = "DISPUTE_OPENED"
	EventDisputeClosed      EventKind = "DISPUTE_CLOSED"
	EventScoreChanged       EventKind = "SCORE_CHANGED"
	EventLinkFound          EventKind = "LINK_FOUND"
	EventLinkDismissed      EventKind = "LINK_DISMISSED"
	EventLinkRestored       EventKind = "LINK_RESTORED"
	EventBlocked            EventKind = "BLOCKED"
	EventUnblocked          EventKind = "UNBLOCKED"
	EventAllowlisted        EventKind = "ALLOWLISTED"
	EventAllowlistRemoved   EventKind = "REMOVED_FROM_ALLOWLIST"
	EventNoteAdded          EventKind = "NOTE_ADDED"
	EventNoteDeleted        EventKind = "NOTE_DELETED"
	EventTagAdded           EventKind = "TAG_ADDED"
	EventTagRemoved         EventKind = "TAG_REMOVED"
	EventFlagged            EventKind = "FLAGGED"
	EventUnflagged          EventKind = "UNFLAGGED"
	EventShippingAnomaly    EventKind = "SHIPPING_ANOMALY"
	EventReturnRiskChanged  EventKind = "RETURN_RISK_TIER_CHANGED"
	EventOrderAlert         EventKind = "ORDER_ALERT"
	EventHoldChanged        EventKind = "HOLD_CHANGED"
	EventRuleFired          EventKind = "RULE_FIRED"
	EventRulePaused         EventKind = "RULE_PAUSED"
	EventCardTestingAttack  EventKind = "CARD_TESTING_ATTACK"
	// EventWithdrawalRequested is a shopper asking, through WooCommerce's form, to withdraw from an order.
	EventWithdrawalRequested EventKind = "WITHDRAWAL_REQUESTED"
	// EventHoldOverdue is a reminder about an order in the review queue. It is sent, but is stored as an alert.
	EventHoldOverdue EventKind = "HOLD_OVERDUE"
	// These two are derived from the log of refusals, for timelines only.
	EventCheckoutRefused EventKind = "CHECKOUT_REFUSED"
	EventLetThrough      EventKind = "LET_THROUGH"
)

// FollowsFromOrder reports whether events of this kind can be derived from an order, and so are never stored.
func (k EventKind) FollowsFromOrder() bool {
	return k == EventOrderPlaced || k == EventOrderAccepted || k == EventOrderRefunded || k == EventDisputeOpened ||
		k == EventDisputeClosed || k == EventWithdrawalRequested
}

// Cause is what triggered a change of score.
type Cause string

const (
	CauseImport        Cause = "IMPORT"
	CauseOrder         Cause = "ORDER"
	CauseRefund        Cause = "REFUND"
	CauseDispute       Cause = "DISPUTE"
	CauseLink          Cause = "LINKED_ACCOUNT"
	CauseDevice        Cause = "DEVICE"
	CauseTime          Cause = "TIME"
	CauseSettings      Cause = "SETTINGS"
	CauseAllowlist     Cause = "ALLOWLIST"
	CauseRecalculation Cause = "RECALCULATION"
)

// Event is something that happened to a customer. It holds no name or email.
type Event struct {
	ID         int64     `cbor:"-"` // zero unless the event is stored
	CustomerID string    `cbor:"-"`
	At         time.Time `cbor:"-"`
	Kind       EventKind `cbor:"-"`

	Actor    string `cbor:"1,keyasint,omitempty"`
	Detail   string `cbor:"2,keyasint,omitempty"` // a reason, a tag, or a dispute's outcome
	OrderID  int64  `cbor:"3,keyasint,omitempty"`
	LinkedID string `cbor:"4,keyasint,omitempty"`

	// These are the statuses of an order or a hold, or tiers of return risk.
	PreviousStatus string `cbor:"5,keyasint,omitempty"`
	Status         string `cbor:"6,keyasint,omitempty"`

	Score *ScoreChange `cbor:"7,keyasint,omitempty"`

	RefundID int64 `cbor:"8,keyasint,omitempty"`
	Via      Kinds `cbor:"9,keyasint,omitempty"`

	Code         string  `cbor:"10,keyasint,omitempty"` // of an alert or a signal
	HoldID       int64   `cbor:"11,keyasint,omitempty"`
	RuleID       int64   `cbor:"12,keyasint,omitempty"`
	EvaluationID int64   `cbor:"13,keyasint,omitempty"`
	Attack       *Attack `cbor:"14,keyasint,omitempty"`

	OrderNumber string `cbor:"21,keyasint,omitempty"` // where the shop has numbers of its own
	// Meaning is that of an order's new Status, where that is not one of WooCommerce's own.
	Meaning Meaning `cbor:"20,keyasint,omitempty"`
	KeyID   string  `cbor:"15,keyasint,omitempty"` // the actor's
}

// Decision gives who was behind a block, an allowlisting, a flag or a tag, or behind its removal.
func (e Event) Decision() *Decision {
	return &Decision{At: e.At, By: e.Actor, RuleID: e.RuleID, KeyID: e.KeyID}
}

// ScoreChange is a move from one rating to another.
type ScoreChange struct {
	From    Rating         `cbor:"1,keyasint"`
	To      Rating         `cbor:"2,keyasint"`
	Cause   Cause          `cbor:"3,keyasint"`
	Signals []SignalChange `cbor:"4,keyasint,omitempty"`
}

// SignalChange is how the points under one code moved. Zero stands for no signal.
type SignalChange struct {
	Code   string `cbor:"1,keyasint"`
	Before int    `cbor:"2,keyasint,omitempty"`
	After  int    `cbor:"3,keyasint,omitempty"`
}
