package woo

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// lostDisputeReason is on the refund that WooPayments records for a lost dispute.
const lostDisputeReason = "Dispute lost."

// offlineGateways are WooCommerce's own for transfers and cheques.
var offlineGateways = []string{"bacs", "cheque"}

// gatewayTime is longer than a gateway takes to answer a request for a refund.
const gatewayTime = 2 * time.Minute

func (b builder) setRefunds(order *models.Order, r *record) {
	for _, stored := range r.refunds {
		if b.isUnderWay(order, stored) {
			order.Traces.RefundUnderWay = true
			continue
		}
		refund := models.Refund{
			ID:        stored.id,
			CreatedAt: b.date(stored.fields[fCreated], time.UTC),
			Reason:    prose(cmp.Or(stored.fields[fRefundReason], stored.fields[fOldRefundReason])),
			Lines:     refundLines(order, stored),
		}
		refund.Chargeback = strings.EqualFold(refund.Reason, lostDisputeReason)
		if refund.CreatedAt.IsZero() {
			refund.CreatedAt = firstTime(b.date(stored.fields[fCreatedLocal], b.location),
				b.date(stored.fields[fModified], time.UTC), order.ModifiedAt, order.CreatedAt)
			fault := faultOf(stored.fields[fCreated])
			noteProblem(order, "has refund %d with %s date, so another date is used", refund.ID, fault)
		}
		// The refund's own amount is the truth. Its lines need not add up to it.
		amount, readable := refundAmount(stored)
		if !readable {
			noteProblem(order, "has refund %d with no readable amount, so that is taken as 0", refund.ID)
		}
		refund.Amount = amount.Abs()
		order.Refunds = append(order.Refunds, refund)
	}
	slices.SortStableFunc(order.Refunds, func(a, b models.Refund) int { return a.CreatedAt.Compare(b.CreatedAt) })
}

func refundAmount(refund *record) (decimal.Decimal, bool) {
	if amount, readable := parseMoney(refund.fields[fRefundAmount]); readable {
		return amount, true
	}
	return parseMoney(refund.fields[fTotal])
}

// isUnderWay reports whether wc_create_refund may yet delete a refund. It saves the refund, asks the gateway, and
// only then marks the refund as paid and touches the order.
func (b builder) isUnderWay(order *models.Order, refund *record) bool {
	created := b.date(refund.fields[fCreated], time.UTC)
	if b.now.Sub(created).Abs() >= gatewayTime || !order.ModifiedAt.Before(created) {
		return false
	}
	if amount, _ := refundAmount(refund); amount.IsZero() && refund.fields[fRefundAmount] == "" {
		return true
	}
	// Cash and transfers are paid back by hand, so no gateway can say no.
	byHand := order.Traces.Payment == models.PaymentOnDelivery || slices.Contains(offlineGateways, order.Gateway)
	return !byHand && refund.metaIDs[fRefundedPayment] != 0 && !isSet(plain(refund.fields[fRefundedPayment]))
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
