package models

import (
	"time"

	"github.com/shopspring/decimal"
)

// ReportKind is the length of a report's period.
type ReportKind string

const (
	ReportDaily   ReportKind = "DAILY"
	ReportWeekly  ReportKind = "WEEKLY"
	ReportMonthly ReportKind = "MONTHLY"
)

// Activity sums up the shop's orders, refunds and disputes over a period. Money is in the shop's currency.
type Activity struct {
	Orders      int             `cbor:"1,keyasint,omitempty"` // counted, processing or on hold
	OrderValue  decimal.Decimal `cbor:"2,keyasint,omitzero"`
	Refunds     int             `cbor:"3,keyasint,omitempty"` // those that are returns
	RefundValue decimal.Decimal `cbor:"4,keyasint,omitzero"`
	Disputes    int             `cbor:"5,keyasint,omitempty"`
}

func (a Activity) Plus(b Activity) Activity {
	return Activity{
		a.Orders + b.Orders, a.OrderValue.Add(b.OrderValue), a.Refunds + b.Refunds, a.RefundValue.Add(b.RefundValue),
		a.Disputes + b.Disputes,
	}
}

// HoldOutcomes counts holds by their outcome.
type HoldOutcomes struct {
	Held      int `cbor:"1,keyasint,omitempty"`
	Released  int `cbor:"2,keyasint,omitempty"`
	Cancelled int `cbor:"3,keyasint,omitempty"`
	Open      int `cbor:"4,keyasint,omitempty"`
}

// Add counts some holds in a status.
func (h *HoldOutcomes) Add(status HoldStatus, count int) {
	h.Held += count
	switch {
	case status == HoldReleased:
		h.Released += count
	case status == HoldCancelled:
		h.Cancelled += count
	case status.Open():
		h.Open += count
	}
}

// ReleasedShare is the percentage that reviewers released.
func (h HoldOutcomes) ReleasedShare() float64 { return Percentage(h.Released, h.Held) }

// RuleHolds is the holds of one rule, or of screening where RuleID is 0.
type RuleHolds struct {
	RuleID int64        `cbor:"1,keyasint,omitempty"`
	Name   string       `cbor:"2,keyasint"`
	Holds  HoldOutcomes `cbor:"3,keyasint"`
}

// Report sums up a day, week or month of the shop's calendar. It names no customer.
type Report struct {
	ID     int64      `cbor:"1,keyasint"`
	Kind   ReportKind `cbor:"2,keyasint"`
	From   time.Time  `cbor:"3,keyasint"`
	To     time.Time  `cbor:"4,keyasint"`
	MadeAt time.Time  `cbor:"5,keyasint"`

	Activity       Activity        `cbor:"6,keyasint"`
	Alerts         int             `cbor:"7,keyasint,omitempty"`
	Blocks         int             `cbor:"8,keyasint,omitempty"`
	Attacks        int             `cbor:"9,keyasint,omitempty"`
	Holds          HoldOutcomes    `cbor:"10,keyasint"`
	CancelledValue decimal.Decimal `cbor:"11,keyasint,omitzero"`
	Rules          []RuleHolds     `cbor:"12,keyasint,omitempty"`
	Text           string          `cbor:"13,keyasint"`
}
