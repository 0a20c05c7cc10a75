package woo

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// offlineGateways are WooCommerce's own gateways for bank transfers and cheques.
var offlineGateways = []string{"bacs", "cheque"}

// gatewayTimeout is longer than a gateway takes to answer a refund request.
const gatewayTimeout = 2 * time.Minute

func (b builder) setRefunds(order *models.Order, r *record) {
	for _, stored := range r.refunds {
		if b.isUnderWay(order, stored) {
			order.Traces.RefundUnderWay = true
			continue
		}
		refund := models.Refund{
			ID:        stored.id,
			CreatedAt: b.date(stored.fields[fCreated], time.UTC),
			Reason:    parse.Prose(cmp.Or(stored.fields[fRefundReason], stored.fields[fOldRefundReason])),
			Lines:     refundLines(order, stored),
		}
		refund.Chargeback = plugins.IsChargebackReason(refund.Reason)
		if refund.CreatedAt.IsZero() {
			refund.CreatedAt = cmp.Or(b.date(stored.fields[fCreatedLocal], b.location),
				b.date(stored.fields[fModified], time.UTC), order.ModifiedAt, order.CreatedAt)
			fault := dateFault(stored.fields[fCreated])
			addProblem(order, "has refund %d with %s date, so another date is used", refund.ID, fault)
		}
		// The refund's own amount counts, because its lines need not add up to that amount.
		amount, readable := refundAmount(stored)
		if !readable {
			addProblem(order, "has refund %d with no readable amount, so that is taken as 0", refund.ID)
		}
		refund.Amount = amount.Abs()
		order.Refunds = append(order.Refunds, refund)
	}
	slices.SortStableFunc(order.Refunds, func(a, b models.Refund) int { return a.CreatedAt.Compare(b.CreatedAt) })
}

func refundAmount(refund *record) (decimal.Decimal, bool) {
	if amount, readable := parse.Money(refund.fields[fRefundAmount]); readable {
		return amount, true
	}
	return parse.Money(refund.fields[fTotal])
}

// isUnderWay reports whether wc_create_refund may still delete a refund. That function saves the refund, asks the
// gateway, and only after the gateway agrees does it mark the refund as paid and update the order.
func (b builder) isUnderWay(order *models.Order, refund *record) bool {
	created := b.date(refund.fields[fCreated], time.UTC)
	if b.now.Sub(created).Abs() >= gatewayTimeout || !order.ModifiedAt.Before(created) {
		return false
	}
	if amount, _ := refundAmount(refund); amount.IsZero() && refund.fields[fRefundAmount] == "" {
		return true
	}
	// The merchant pays back cash and transfers manually, so no gateway can refuse the refund.
	manual := order.Traces.Payment == models.PaymentOnDelivery || slices.Contains(offlineGateways, order.Gateway)
	return !manual && refund.metaIDs[fRefundedPayment] != 0 && !parse.IsSet(parse.Text(refund.fields[fRefundedPayment]))
}

func refundLines(order *models.Order, refund *record) (lines []models.RefundLine) {
	for _, item := range refund.items {
		if original := refundedLine(order, item); original != 0 && !item.isCoupon {
			quantity := parse.Units(item.fields[iQuantity])
			lines = append(lines, models.RefundLine{LineID: original, Quantity: quantity, Amount: item.total()})
		}
	}
	return lines
}

// refundedLine returns the id of the order line that a refund's line refers to, or 0. It falls back to matching the
// product, because importers renumber lines without updating the reference.
func refundedLine(order *models.Order, item *item) int64 {
	id := parse.ID(item.fields[iRefundedItem])
	byID := func(line models.Line, id int64) int { return cmp.Compare(line.ID, id) }
	if _, found := slices.BinarySearchFunc(order.Lines, id, byID); found {
		return id
	}
	product, variation := parse.ID(item.fields[iProduct]), parse.ID(item.fields[iVariation])
	for _, line := range order.Lines {
		if product != 0 && line.ProductID == product && line.VariationID == variation {
			return line.ID
		}
	}
	return 0
}

// Since WooCommerce 11.1, OrderWithdrawalFormProcessor sets fWithdrawalRequested to "yes" on the order that a request
// matches. It also adds an order note, and a note in the merchant's inbox.
const (
	withdrawalNote      = "Order withdrawal requested"     // begins the order note in English
	withdrawalInboxNote = "wc-order-withdrawal-requested-" // begins the inbox note's name; the order's id ends it
)

// withdrawalAt returns the date of a withdrawal request's note. The meta has no date, so without a note the time of
// the order's last change is used.
func withdrawalAt(order *models.Order, r *record) time.Time {
	if !r.isWithdrawn() {
		return time.Time{}
	}
	at := cmp.Or(r.withdrawalNoted, order.ModifiedAt)
	if at.Before(order.CreatedAt) {
		return order.CreatedAt
	}
	return at
}

func (r *record) isWithdrawn() bool { return parse.Text(r.fields[fWithdrawalRequested]) == "yes" }

func (r *record) noteWithdrawal(at time.Time) { r.withdrawalNoted = earliest(r.withdrawalNoted, at) }

// readWithdrawalDates uses the inbox notes to date the requests whose order notes are not in English.
func (b *batch) readWithdrawalDates(ctx context.Context) error {
	undated := map[string]*record{}
	for _, r := range b.orders {
		if r.isWithdrawn() && r.withdrawalNoted.IsZero() {
			undated[strconv.FormatInt(r.id, 10)] = r
		}
	}
	if len(undated) == 0 {
		return nil
	}
	err := b.each(ctx, "SELECT name, date_created FROM {}wc_admin_notes WHERE name LIKE ?", func(row row) {
		name := row[0].text()
		if r := undated[name[strings.LastIndex(name, "-")+1:]]; r != nil {
			r.noteWithdrawal(b.date(row[1].text(), time.UTC))
		}
	}, withdrawalInboxNote+"%")
	return ignoreMissingTable(err)
}
