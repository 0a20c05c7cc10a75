package woo

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// newestFulfilments is how many a poll looks at, since their table has no index on the time.
	newestFulfilments = 500
	// fulfilmentOverlap covers any time zone, since WooCommerce at first kept these times in the shop's own.
	fulfilmentOverlap = 15 * time.Hour
)

// fulfilment is a parcel that has left, by WooCommerce's own record. Only shops that turn that on have its tables.
type fulfilment struct {
	at    time.Time
	items []fulfilledItem
}

type fulfilledItem struct {
	Line     int64   `json:"item_id"`
	Quantity float64 `json:"qty"`
}

// readFulfilments gives the fulfilments of the batch's orders, by order.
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
		return byOrder, unlessAbsent(err)
	}
	err = b.eachIn(ctx, `SELECT fulfillment_id, meta_key, meta_value FROM {}wc_order_fulfillment_meta
		WHERE fulfillment_id IN ({ids}) AND `+b.exact("meta_key")+` IN ('_items', '_date_fulfilled')
		AND date_deleted IS NULL ORDER BY meta_id`, slices.Sorted(maps.Keys(byID)), func(row row) {
		parcel, value := byID[row[0].int()], row[2].text()
		if row[1].text() == "_date_fulfilled" {
			parcel.at = firstTime(b.date(strings.Trim(value, `"`), time.UTC), parcel.at)
		} else if json.Unmarshal([]byte(value), &parcel.items) != nil {
			parcel.items = nil
		}
	})
	return byOrder, unlessAbsent(err)
}

func setFulfilments(order *models.Order, parcels []*fulfilment) {
	if len(parcels) == 0 {
		return
	}
	for _, parcel := range parcels {
		parcel.at = firstTime(parcel.at, order.CreatedAt)
		order.Traces.FulfilledAt = earliest(order.Traces.FulfilledAt, parcel.at)
	}
	if slices.ContainsFunc(parcels, func(parcel *fulfilment) bool { return len(parcel.items) == 0 }) {
		return // it may have held anything
	}
	withdrawn := map[int64]int{} // units refunded before they left, by line
	for i := range order.Refunds {
		refund := &order.Refunds[i]
		sent := unitsSentBy(parcels, refund.CreatedAt)
		hadLeft := func(line models.RefundLine) bool {
			waiting := quantityOf(order, line.LineID) - sent[line.LineID] - withdrawn[line.LineID]
			return max(line.Quantity, 1) > waiting
		}
		if len(refund.Lines) == 0 || slices.ContainsFunc(refund.Lines, hadLeft) {
			continue
		}
		refund.Unsent = len(sent) > 0
		for _, line := range refund.Lines {
			withdrawn[line.LineID] += line.Quantity
		}
	}
}

func unitsSentBy(parcels []*fulfilment, at time.Time) map[int64]int {
	sent := map[int64]int{}
	for _, parcel := range parcels {
		if parcel.at.After(at) {
			continue
		}
		for _, item := range parcel.items {
			sent[item.Line] += int(math.Ceil(min(math.Abs(item.Quantity), mostUnits)))
		}
	}
	return sent
}

func quantityOf(order *models.Order, lineID int64) int {
	for _, line := range order.Lines {
		if line.ID == lineID {
			return line.Quantity
		}
	}
	return 0
}

// recentFulfilments finds the orders from which a parcel has lately left. That need not change the order's own rows.
func (r *Reader) recentFulfilments(ctx context.Context, since time.Time) (touches []touch, err error) {
	query := fmt.Sprintf(`SELECT entity_id, fulfillment_id FROM (
		SELECT * FROM {}wc_order_fulfillments ORDER BY fulfillment_id DESC LIMIT %d) newest
		WHERE entity_type = 'WC_Order' AND is_fulfilled = 1 AND date_updated >= ?`, newestFulfilments)
	err = r.each(ctx, query, func(row row) {
		touches = append(touches, touch{row[0].int(), feedFulfilment, row[1].int()})
	}, since.Add(-fulfilmentOverlap).UTC().Format(time.DateTime))
	return touches, unlessAbsent(err)
}
