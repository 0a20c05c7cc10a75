package mockshop

import (
	"fmt"
	"strings"
)

// Fulfil records that some lines of an order, or all if none are given, have left in a parcel. The order's own rows
// do not change. A shop in MySQL needs WooCommerce's two tables of fulfilments first.
func (w *Writer) Fulfil(order *Order, lines ...Line) int64 {
	if len(lines) == 0 {
		lines = order.Lines
	}
	id := w.insert("wc_order_fulfillments", values{
		"entity_type": "WC_Order", "entity_id": order.ID,
		"status": "fulfilled", "is_fulfilled": 1, "date_updated": w.now(),
	})
	items := make([]string, len(lines))
	for i, line := range lines {
		items[i] = fmt.Sprintf(`{"item_id":%d,"qty":%d}`, line.ID, line.Quantity)
	}
	meta := values{"_items": "[" + strings.Join(items, ",") + "]", "_date_fulfilled": `"` + w.now() + `"`}
	for key, value := range meta {
		row := values{"fulfillment_id": id, "meta_key": key, "meta_value": value, "date_updated": w.now()}
		w.insert("wc_order_fulfillment_meta", row)
	}
	return id
}
