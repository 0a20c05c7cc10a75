package woo

import (
	"cmp"
	"context"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// fulfilment is WooCommerce's own record of a shipped parcel. Its tables exist only in shops that enable the feature.
type fulfilment struct {
	at    time.Time
	items []fulfilledItem
}

type fulfilledItem struct {
	Line     int64   `json:"item_id"`
	Quantity float64 `json:"qty"`
}

// readFulfilments returns the fulfilments of the batch's orders, by order id.
func (b *batch) readFulfilments(ctx context.Context) (map[int64][]*fulfilment, error) {
	byID, byOrder := map[int64]*fulfilment{}, map[int64][]*fulfilment{}
	err := b.eachIn(ctx, `SELECT fulfillment_id, entity_id, date_updated FROM {}wc_order_fulfillments
		WHERE entity_type = 'WC_Order' AND entity_id IN ({ids}) AND is_fulfilled = 1 AND date_deleted IS NULL`,
		b.orderIDs(), func(row row) {
			parcel := &fulfilment{at: b.date(row[2].text(), time.UTC)}
			byID[row[0].int()] = parcel
			byOrder[row[1].int()] = append(byOrder[row[1].int()], parcel)
		})
	if err != nil {
		return byOrder, ignoreMissingTable(err)
	}
	err = b.eachIn(ctx, `SELECT fulfillment_id, meta_key, meta_value FROM {}wc_order_fulfillment_meta
		WHERE fulfillment_id IN ({ids}) AND `+b.exact("meta_key")+` IN ('_items', '_date_fulfilled')
		AND date_deleted IS NULL ORDER BY meta_id`, slices.Sorted(maps.Keys(byID)), func(row row) {
		parcel, value := byID[row[0].int()], row[2].text()
		if row[1].text() == "_date_fulfilled" {
			parcel.at = cmp.Or(b.date(strings.Trim(value, `"`), time.UTC), parcel.at)
		} else if json.Unmarshal([]byte(value), &parcel.items) != nil {
			parcel.items = nil
		}
	})
	return byOrder, ignoreMissingTable(err)
}

// setFulfilments records when the order first shipped, and marks the refunds for goods that had not shipped yet.
func setFulfilments(order *models.Order, parcels []*fulfilment) {
	if len(parcels) == 0 {
		return
	}
	for _, parcel := range parcels {
		parcel.at = cmp.Or(parcel.at, order.CreatedAt)
		order.Traces.FulfilledAt = earliest(order.Traces.FulfilledAt, parcel.at)
	}
	if slices.ContainsFunc(parcels, func(parcel *fulfilment) bool { return len(parcel.items) == 0 }) {
		return // a parcel without a list of items may have held any of the goods
	}
	refunded := map[int64]int{} // the units that were refunded before shipping, by line
	for i := range order.Refunds {
		refund := &order.Refunds[i]
		shipped := unitsShippedBy(parcels, refund.CreatedAt)
		hadShipped := func(line models.RefundLine) bool {
			waiting := quantityOf(order, line.LineID) - shipped[line.LineID] - refunded[line.LineID]
			return max(line.Quantity, 1) > waiting
		}
		if len(refund.Lines) == 0 || slices.ContainsFunc(refund.Lines, hadShipped) {
			continue
		}
		refund.Unsent = len(shipped) > 0
		for _, line := range refund.Lines {
			refunded[line.LineID] += line.Quantity
		}
	}
}

func unitsShippedBy(parcels []*fulfilment, at time.Time) map[int64]int {
	shipped := map[int64]int{}
	for _, parcel := range parcels {
		if parcel.at.After(at) {
			continue
		}
		for _, item := range parcel.items {
			shipped[item.Line] += parse.WholeUnits(item.Quantity)
		}
	}
	return shipped
}

func quantityOf(order *models.Order, lineID int64) int {
	for _, line := range order.Lines {
		if line.ID == lineID {
			return line.Quantity
		}
	}
	return 0
}

// trackedAt returns when goods first shipped according to a tracking plugin, or zero.
func (b builder) trackedAt(order *models.Order, r *record) time.Time {
	var first time.Time
	dates, tracked := r.meta.ShipDates()
	for _, date := range dates {
		if len(date) == len(time.DateOnly) && date[4] == '-' {
			date += " 00:00:00"
		}
		first = earliest(first, b.date(date, b.location))
	}
	if !tracked || (first.IsZero() && !order.CompletedAt.IsZero()) {
		return time.Time{}
	}
	// Most plugins store only the day, and some store no date. Goods cannot ship before they are ordered.
	if first.Before(order.CreatedAt) {
		return order.CreatedAt
	}
	return first
}
