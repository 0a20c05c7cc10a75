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

// couponFields are what a coupon took off, which a coupon line has as its total.
var couponFields = map[string]int{"discount_amount": iTotal, "discount_amount_tax": iTax}

// item is a product line, a coupon line or a shipping line.
type item struct {
	id       int64
	name     string
	isCoupon bool
	fields   [itemFieldCount]string
	metaIDs  [itemFieldCount]int64
	visible  []visibleMeta

	isShipping    bool
	method        string
	hasPickupMeta bool
}

// visibleMeta is line meta whose key has no underscore, which is where a variation's attributes are.
type visibleMeta struct {
	id int64
	models.Attribute
}

func (r *Reader) itemsTable() table {
	return table{
		name: "woocommerce_order_items", key: "order_item_id", owner: "order_id", holds: items,
		columns: "order_item_name, order_item_type",
		filter:  r.exact("order_item_type") + " IN ('line_item', 'coupon', 'shipping')",
		add: func(b *batch, id, owner int64, row row) {
			record, kind := b.records[owner], row[1].text()
			if record == nil {
				return
			}
			line := &item{id: id, name: row[0].text(), isCoupon: kind == "coupon", isShipping: kind == "shipping"}
			b.items[id] = line
			if line.isShipping {
				record.shipping = append(record.shipping, line)
			} else {
				record.items = append(record.items, line)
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
			if line == nil {
				return
			}
			field, known := itemFields[row[0].text()]
			if line.isCoupon {
				field, known = couponFields[row[0].text()]
			}
			switch {
			case line.isCoupon && !known:
			case line.isShipping:
				line.addShippingMeta(row[0].text(), row[1].text())
			case !known:
				name := strings.TrimPrefix(plain(row[0].text()), "pa_")
				attribute := models.Attribute{Name: name, Value: prose(row[1].text())}
				line.visible = append(line.visible, visibleMeta{id, attribute})
			case line.metaIDs[field] == 0 || id < line.metaIDs[field]:
				line.metaIDs[field], line.fields[field] = id, row[1].text()
			}
		},
	}
}

func (i *item) addShippingMeta(key, value string) {
	switch key {
	case "method_id":
		i.method = max(i.method, value) // of two rows, the same one in whatever order they come
	case "instance_id", "cost", "total_tax", "taxes", "Items": // on every line, so not worth a look
	default:
		i.hasPickupMeta = i.hasPickupMeta || (roleOf(key) == rolePickup && isSet(plain(value)))
	}
}
