package woo

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// copyTime is the longest time that a plugin takes to share out a parent's refund among its suborders.
const copyTime = time.Hour

// purchase is a parent order while its parts are being merged into it.
type purchase struct {
	*models.Order
	parts []part
	// unmatched holds, for each of the parent's own refunds, the amount that no part's refund has matched yet.
	unmatched []decimal.Decimal
	// unshippedLines has the parent's lines that suborders repeat. A line is true if all of them were left unshipped.
	unshippedLines map[int64]bool
	// parentShipped is whether the parent had shipped before its parts were merged.
	parentShipped bool
}

func newPurchase(parent *models.Order, parts []part) *purchase {
	m := &purchase{Order: parent, parts: parts, unshippedLines: map[int64]bool{}, parentShipped: hasShipped(parent)}
	for _, refund := range parent.Refunds {
		m.unmatched = append(m.unmatched, refund.Amount)
	}
	return m
}

// isLeftUnshipped reports whether a part never shipped although other goods of the purchase did.
func (m *purchase) isLeftUnshipped(p part) bool {
	if p.kind == plugins.ChildBalance || mayHaveShipped(p.Order) {
		return false
	}
	someShipped := slices.ContainsFunc(m.parts, func(other part) bool { return hasShipped(other.Order) })
	return someShipped || (p.kind == plugins.ChildUpsell && m.parentShipped)
}

// addSuborder takes only the lines, refunds and disputes that the parent does not have already.
func (m *purchase) addSuborder(p part) {
	lineIDs, unshipped := m.mergeLines(p), m.isLeftUnshipped(p)
	for _, id := range lineIDs {
		soFar, seen := m.unshippedLines[id]
		m.unshippedLines[id] = unshipped && (soFar || !seen)
	}
	for _, refund := range p.Refunds {
		m.addUnlessCopied(movedRefund(refund, lineIDs, unshipped))
	}
	if len(m.Disputes) == 0 {
		m.Disputes = slices.Clone(p.Disputes)
	}
}

// addExtraOrder adds an upsell or a balance, whose money is not in the parent's total yet.
func (m *purchase) addExtraOrder(p part) {
	m.Total = m.Total.Add(p.Total)
	if p.Details.Discount.IsPositive() {
		m.Details.Discount = m.Details.Discount.Add(p.Details.Discount)
	}
	lineIDs, unshipped := m.mergeLines(p), m.isLeftUnshipped(p)
	for _, refund := range p.Refunds {
		m.Refunds = append(m.Refunds, movedRefund(refund, lineIDs, unshipped))
	}
	m.Disputes = append(m.Disputes, p.Disputes...)
}

// mergeLines adds a part's lines to the purchase, and maps the id of each line to its id in the purchase.
func (m *purchase) mergeLines(p part) map[int64]int64 {
	lineIDs := map[int64]int64{}
	for _, line := range p.Lines {
		at := slices.IndexFunc(m.Lines, func(own models.Line) bool { return productKeyOf(own) == productKeyOf(line) })
		if at < 0 || p.kind == plugins.ChildUpsell {
			m.Lines = append(m.Lines, line)
			lineIDs[line.ID] = line.ID
			continue
		}
		lineIDs[line.ID] = m.Lines[at].ID
		if p.kind == plugins.ChildBalance {
			m.Lines[at].Total = m.Lines[at].Total.Add(line.Total)
		}
	}
	return lineIDs
}

func movedRefund(refund models.Refund, lineIDs map[int64]int64, unsent bool) models.Refund {
	refund.Unsent = refund.Unsent || unsent
	refund.Lines = slices.Clone(refund.Lines)
	for i, line := range refund.Lines {
		refund.Lines[i].LineID = lineIDs[line.LineID]
	}
	return refund
}

func (m *purchase) addUnlessCopied(refund models.Refund) {
	at := m.findOriginal(refund)
	if at < 0 {
		// Setting a parent to refunded creates a refund of its remaining total, which covers its parts' refunds too.
		if m.refunded().Add(refund.Amount).LessThanOrEqual(m.Total) {
			m.Refunds = append(m.Refunds, refund)
		}
		return
	}
	m.unmatched[at] = m.unmatched[at].Sub(refund.Amount)
	own := &m.Refunds[at]
	if !own.Amount.Equal(refund.Amount) {
		return
	}
	own.Unsent = own.Unsent || refund.Unsent
	own.Reason = cmp.Or(own.Reason, refund.Reason)
	if len(own.Lines) == 0 {
		own.Lines = refund.Lines
	}
}

// findOriginal returns the index of the parent's refund that a part's refund is a copy of, or -1. That is the refund of
// the same amount that is nearest in time, or else a larger refund that was made within the copyTime.
func (m *purchase) findOriginal(refund models.Refund) int {
	gap := func(at int) time.Duration { return m.Refunds[at].CreatedAt.Sub(refund.CreatedAt).Abs() }
	equal, larger := -1, -1
	for at, amount := range m.unmatched {
		if amount.Equal(refund.Amount) && (equal < 0 || gap(at) < gap(equal)) {
			equal = at
		}
		if amount.GreaterThan(refund.Amount) && gap(at) <= copyTime {
			larger = at
		}
	}
	if equal >= 0 {
		return equal
	}
	return larger
}

func (m *purchase) refunded() (sum decimal.Decimal) {
	for _, refund := range m.Refunds {
		sum = sum.Add(refund.Amount)
	}
	return sum
}

func (m *purchase) finish() {
	for _, p := range m.parts {
		m.Traces.FulfilledAt = earliest(m.Traces.FulfilledAt, earliest(p.Traces.FulfilledAt, p.CompletedAt))
		m.Traces.WithdrawalAt = earliest(m.Traces.WithdrawalAt, p.Traces.WithdrawalAt)
		for _, coupon := range p.Coupons {
			if !slices.Contains(m.Coupons, coupon) {
				m.Coupons = append(m.Coupons, coupon)
			}
		}
	}
	isShipped := func(line models.RefundLine) bool { return !m.unshippedLines[line.LineID] }
	for i, refund := range m.Refunds {
		if len(refund.Lines) > 0 && !slices.ContainsFunc(refund.Lines, isShipped) {
			m.Refunds[i].Unsent = true
		}
	}
	slices.SortFunc(m.Lines, func(a, b models.Line) int { return cmp.Compare(a.ID, b.ID) })
	slices.SortStableFunc(m.Refunds, func(a, b models.Refund) int { return a.CreatedAt.Compare(b.CreatedAt) })
	slices.SortStableFunc(m.Disputes, func(a, b models.Dispute) int { return a.OpenedAt.Compare(b.OpenedAt) })
	for i := range m.Disputes {
		m.Disputes[i].Number = i + 1
	}
}
