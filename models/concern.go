package models

import "time"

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
)

// One return or one cancellation is ordinary.
const fewestForAHabit = 2

// ConcernCodes lists the concerns, the gravest first. Their positions are stored, so a new one goes last.
func ConcernCodes() []ConcernCode {
	return []ConcernCode{
		ConcernDisputeLost, ConcernDisputeOpen, ConcernLinkedBlocked, ConcernLinkedHighRisk,
		ConcernAllReturned, ConcernRefusedParcels, ConcernCouponReused, ConcernBlockOutdated, ConcernEmailBorrowed,
	}
}

// Concerns lists the customer's concerns, the gravest first.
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
	note(ConcernAllReturned, stats.Orders >= fewestForAHabit && stats.FullRefunds == stats.Orders)
	note(ConcernRefusedParcels, stats.RefusedParcels > 0 || stats.CancelledOnDelivery >= fewestForAHabit)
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
