package woo

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// lostDisputeReason is on the refund that WooPayments records for a lost dispute.
const lostDisputeReason = "Dispute lost."

func (b builder) setRefunds(order *models.Order, r *record) {
	for _, stored := range r.refunds {
		refund := models.Refund{
			ID:        stored.id,
			CreatedAt: parseTime(stored.fields[fCreated], time.UTC),
			Reason:    plain(cmp.Or(stored.fields[fRefundReason], stored.fields[fOldRefundReason])),
			Lines:     refundLines(order, stored),
		}
		refund.Chargeback = strings.EqualFold(refund.Reason, lostDisputeReason)
		if refund.CreatedAt.IsZero() {
			refund.CreatedAt = firstTime(parseTime(stored.fields[fCreatedLocal], b.location),
				parseTime(stored.fields[fModified], time.UTC), order.ModifiedAt, order.CreatedAt)
			noteProblem(order, "has refund %d with a zero or unreadable date, so another date is used", refund.ID)
		}
		// The refund's own amount is the truth. Its lines need not add up to it.
		amount, readable := parseMoney(stored.fields[fRefundAmount])
		if !readable {
			amount, readable = parseMoney(stored.fields[fTotal])
		}
		if !readable {
			noteProblem(order, "has refund %d with no readable amount, so that is taken as 0", refund.ID)
		}
		refund.Amount = amount.Abs()
		order.Refunds = append(order.Refunds, refund)
	}
	slices.SortStableFunc(order.Refunds, func(a, b models.Refund) int { return a.CreatedAt.Compare(b.CreatedAt) })
}

func refundLines(order *models.Order, refund *record) (lines []models.RefundLine) {
	for _, item := range refund.items {
		if original := refundedLine(order, item); original != 0 && !item.isCoupon {
			lines = append(lines, models.RefundLine{LineID: original, Quantity: parseUnits(item.fields[iQuantity]), Amount: item.total()})
		}
	}
	return lines
}

// refundedLine falls back on the product, because importers renumber lines and leave the pointer behind.
func refundedLine(order *models.Order, item *item) int64 {
	id := parseID(item.fields[iRefundedItem])
	if _, found := slices.BinarySearchFunc(order.Lines, id, func(line models.Line, id int64) int { return cmp.Compare(line.ID, id) }); found {
		return id
	}
	product, variation := parseID(item.fields[iProduct]), parseID(item.fields[iVariation])
	for _, line := range order.Lines {
		if product != 0 && line.ProductID == product && line.VariationID == variation {
			return line.ID
		}
	}
	return 0
}
