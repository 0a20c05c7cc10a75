package models

import (
	"strings"
	"time"
)

// Assessment is what a customer's own orders say, before linked accounts are considered.
type Assessment struct {
	Stats      Stats           `cbor:"1,keyasint"`
	Categories []CategoryStats `cbor:"2,keyasint,omitempty"` // by category id
	// Scored is false while the customer has fewer counted orders than the minimum.
	Scored  bool     `cbor:"3,keyasint,omitempty"`
	Signals []Signal `cbor:"4,keyasint,omitempty"`
	Rating  Rating   `cbor:"5,keyasint"`
	// ValidUntil is when time alone next changes the signals, or zero if it never will.
	ValidUntil time.Time `cbor:"6,keyasint,omitzero"`

	ReturnRisk ReturnRisk `cbor:"7,keyasint"`
	Bracketing Bracketing `cbor:"8,keyasint,omitzero"`
	// Unusual is worked out only for a customer with a return.
	Unusual UnusualReturns `cbor:"20,keyasint,omitzero"`

	// Placeholder is set for an email that many different people use. It has no score and no links.
	Placeholder bool `cbor:"9,keyasint,omitempty"`
}

// Decision records who decided something, when and why.
type Decision struct {
	At     time.Time `cbor:"1,keyasint"`
	By     string    `cbor:"2,keyasint"`
	Reason string    `cbor:"3,keyasint,omitempty"`
	// The rule or the API key that decided, if either did. The first release recorded neither.
	RuleID int64  `cbor:"4,keyasint,omitempty"`
	KeyID  string `cbor:"5,keyasint,omitempty"`
}

// ByRule reports whether a rule made the decision, and not a person. It is false for nil.
func (d *Decision) ByRule() bool {
	if d == nil || d.KeyID != "" {
		return false
	}
	return d.RuleID != 0 || strings.HasPrefix(d.By, RuleActorPrefix)
}

// Customer is one billing email with everything that is derived from its orders.
type Customer struct {
	ID    string `cbor:"1,keyasint"`
	Email string `cbor:"2,keyasint,omitempty"`
	Name  string `cbor:"3,keyasint,omitempty"`

	Own         Assessment `cbor:"4,keyasint"`
	Holdings    []Holding  `cbor:"5,keyasint,omitempty"` // by value
	Neighbours  Neighbours `cbor:"6,keyasint"`
	LinkSignals []Signal   `cbor:"7,keyasint,omitempty"`
	Computed    Rating     `cbor:"8,keyasint"`

	// At most one of these is set.
	Block     *Decision `cbor:"9,keyasint,omitempty"`
	Allowlist *Decision `cbor:"10,keyasint,omitempty"`

	Flag *Decision `cbor:"11,keyasint,omitempty"`
	// HoldThreshold is the return risk from which this customer's orders are held, or 0 for the shop's.
	HoldThreshold int `cbor:"12,keyasint,omitempty"`
	// Mailbox is kept when the email is erased, so that a block still covers the email's aliases.
	Mailbox Fingerprint `cbor:"13,keyasint,omitempty"`

	Coupons []CouponUse `cbor:"14,keyasint,omitempty"` // by code
	// Corrected is the rating that a rule-blocked customer had before the reading of the shop was corrected.
	Corrected *Rating `cbor:"15,keyasint,omitempty"`
	// InAttack is set for an email that was first seen in a card-testing attack. See CardTester.
	InAttack bool `cbor:"23,keyasint,omitempty"`
	// Impersonates is, for the profile with an ImpostorID, the customer whose email its orders have.
	Impersonates string `cbor:"30,keyasint,omitempty"`
	// NearBlock is set if one of the customer's open or accepted orders has Order.NearBlock.
	NearBlock bool `cbor:"40,keyasint,omitempty"`
}

// NewCustomer returns a customer with no orders and a neutral rating.
func NewCustomer(id string) *Customer {
	own := Assessment{Rating: NeutralRating(), ReturnRisk: ReturnRisk{Tier: TierStandard}}
	return &Customer{ID: id, Own: own, Computed: NeutralRating()}
}

func (c *Customer) Blocked() bool { return c.Block != nil }

func (c *Customer) Allowlisted() bool { return c.Allowlist != nil }

// Rating is the score that is shown and acted on: the computed one, unless the customer is allowlisted.
func (c *Customer) Rating() Rating {
	if c.Allowlisted() {
		return Rating{MaxScore, SegmentVIP}
	}
	return c.Computed
}

// Scores returns the customer's trust score and return risk.
func (c *Customer) Scores() ScoresAtMoment {
	return ScoresAtMoment{c.Rating(), c.Own.ReturnRisk.Score, c.Own.ReturnRisk.Tier}
}

// Signals lists every signal behind the computed score.
func (c *Customer) Signals() []Signal {
	signals := make([]Signal, 0, len(c.Own.Signals)+len(c.LinkSignals))
	signals = append(signals, c.Own.Signals...)
	return append(signals, c.LinkSignals...)
}

// AsNeighbour is what the customer adds to the Neighbours of each account linked to it.
func (c *Customer) AsNeighbour() Neighbours {
	switch {
	case c.Blocked():
		return Neighbours{Linked: 1, Blocked: 1}
	case !c.Allowlisted() && c.Own.Rating.Segment.HighRisk():
		return Neighbours{Linked: 1, HighRisk: 1}
	}
	return Neighbours{Linked: 1}
}

func (n Neighbours) Plus(other Neighbours) Neighbours {
	return Neighbours{
		Linked: n.Linked + other.Linked, HighRisk: n.HighRisk + other.HighRisk, Blocked: n.Blocked + other.Blocked,
		EarlierCoupons: n.EarlierCoupons + other.EarlierCoupons,
	}
}

// Note is a merchant's remark on a customer.
type Note struct {
	ID         int64
	CustomerID string
	At         time.Time
	Author     string
	Text       string
}

// CardTester reports whether an email is set aside as a card tester's. An email that has paid, or about which the
// merchant has decided anything, is an ordinary customer.
func (c *Customer) CardTester() bool {
	stats := c.Own.Stats
	hasRecord := stats.Orders+stats.AcceptedOrders+stats.CancelledOrders+stats.RefusedParcels > 0
	isDecided := c.Blocked() || c.Allowlisted() || c.Flag != nil || c.Own.Placeholder
	return c.InAttack && !hasRecord && !isDecided
}

// ConcernCode names a fact that deserves a look, whatever the score is.
type ConcernCode string

// The concerns. docs/scoring.md describes each.
const (
	ConcernDisputeLost    ConcernCode = "DISPUTE_LOST"
	ConcernDisputeOpen    ConcernCode = "DISPUTE_OPEN"
	ConcernLinkedBlocked  ConcernCode = "LINKED_BLOCKED"
	ConcernLinkedHighRisk ConcernCode = "LINKED_HIGH_RISK"
	ConcernAllReturned    ConcernCode = "ALL_RETURNED"
	ConcernRefusedParcels ConcernCode = "REFUSED_PARCELS"
	ConcernCouponReused   ConcernCode = "COUPON_REUSED"
	ConcernBlockOutdated  ConcernCode = "BLOCK_OUTDATED"
	ConcernEmailBorrowed  ConcernCode = "EMAIL_BORROWED"
	ConcernNearBlock      ConcernCode = "NEAR_BLOCKED_ADDRESS"
)

// A single return or cancellation is ordinary, and raises no concern.
const fewestForAPattern = 2

// ConcernCodes lists the concerns, the most serious first. Their positions are stored, so a new one goes last.
func ConcernCodes() []ConcernCode {
	return []ConcernCode{
		ConcernDisputeLost, ConcernDisputeOpen, ConcernLinkedBlocked, ConcernLinkedHighRisk,
		ConcernAllReturned, ConcernRefusedParcels, ConcernCouponReused, ConcernBlockOutdated, ConcernEmailBorrowed,
		ConcernNearBlock,
	}
}

// Concerns lists the customer's concerns, the most serious first.
func (c *Customer) Concerns() (codes []ConcernCode) {
	note := func(code ConcernCode, holds bool) {
		if holds {
			codes = append(codes, code)
		}
	}
	stats := c.Own.Stats
	note(ConcernEmailBorrowed, c.Impersonates != "")
	note(ConcernDisputeLost, stats.DisputesLost > 0)
	note(ConcernDisputeOpen, stats.DisputesOpen > 0)
	note(ConcernLinkedBlocked, c.Neighbours.Blocked > 0)
	note(ConcernLinkedHighRisk, c.Neighbours.HighRisk > 0)
	note(ConcernNearBlock, c.NearBlock)
	note(ConcernAllReturned, stats.Orders >= fewestForAPattern && stats.FullRefunds == stats.Orders)
	note(ConcernRefusedParcels, stats.RefusedParcels > 0 || stats.CancelledOnDelivery >= fewestForAPattern)
	note(ConcernCouponReused, c.Neighbours.EarlierCoupons > 0)
	note(ConcernBlockOutdated, c.Corrected != nil && c.Blocked() && c.Flag != nil)
	return codes
}

// CouponUse is the first order on which a customer entered a coupon.
type CouponUse struct {
	Code    string    `cbor:"1,keyasint"`
	At      time.Time `cbor:"2,keyasint"`
	OrderID int64     `cbor:"3,keyasint"`
}
