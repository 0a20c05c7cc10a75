package woo

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	iProduct = iota
	iVariation
	iQuantity
	iTotal
	iTax
	iRefundedItem
	itemFieldCount
)

var itemFields = map[string]int{
	"_product_id": iProduct, "_variation_id": iVariation, "_qty": iQuantity,
	"_line_total": iTotal, "_line_tax": iTax, "_refunded_item_id": iRefundedItem,
}

// item is a product line or a coupon line.
type item struct {
	id       int64
	name     string
	isCoupon bool
	fields   [itemFieldCount]string
	metaIDs  [itemFieldCount]int64
	visible  []visibleMeta
}

// visibleMeta is line meta whose key has no underscore, which is where a variation's attributes are.
type visibleMeta struct {
	id int64
	models.Attribute
}

func (r *Reader) itemsTable() table {
	return table{
		name: "woocommerce_order_items", key: "order_item_id", owner: "order_id", holds: items,
		columns: "order_item_name, order_item_type", filter: r.exact("order_item_type") + " IN ('line_item', 'coupon')",
		add: func(b *batch, id, owner int64, row row) {
			if record := b.records[owner]; record != nil {
				b.items[id] = &item{id: id, name: row[0].text(), isCoupon: row[1].text() == "coupon"}
				record.items = append(record.items, b.items[id])
			}
		},
	}
}

func (r *Reader) itemMetaTable() table {
	return table{
		name: "woocommerce_order_itemmeta", key: "meta_id", owner: "order_item_id", holds: rowsOfItems, columns: "meta_key, meta_value",
		filter: fmt.Sprintf("(%s IN (%s) OR SUBSTR(%[1]s, 1, 1) <> '_')", r.exact("meta_key"), quoted(slices.Sorted(maps.Keys(itemFields)))),
		add: func(b *batch, id, owner int64, row row) {
			line := b.items[owner]
			switch field, known := itemFields[row[0].text()]; {
			case line == nil || line.isCoupon:
			case !known:
				attribute := models.Attribute{Name: strings.TrimPrefix(plain(row[0].text()), "pa_"), Value: plain(row[1].text())}
				line.visible = append(line.visible, visibleMeta{id, attribute})
			case line.metaIDs[field] == 0 || id < line.metaIDs[field]:
				line.metaIDs[field], line.fields[field] = id, row[1].text()
			}
		},
	}
}
