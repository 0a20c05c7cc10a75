package woo

import (
	"cmp"
	"context"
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

func (b *batch) readItems(ctx context.Context, ids []int64) error {
	kind := b.exact("i.order_item_type")
	items := map[int64]*item{}
	err := b.eachIn(ctx, `SELECT i.order_id, i.order_item_id, i.order_item_name, i.order_item_type FROM {}woocommerce_order_items i
		WHERE i.order_id IN ({ids}) AND `+kind+` IN ('line_item', 'coupon')`, ids, func(row row) {
		owner, line := b.records[row[0].int()], &item{id: row[1].int(), name: row[2].text(), isCoupon: string(row[3].bytes) == "coupon"}
		items[line.id], owner.items = line, append(owner.items, line)
	})
	if err != nil {
		return err
	}
	for _, owner := range b.records {
		slices.SortFunc(owner.items, func(a, b *item) int { return cmp.Compare(a.id, b.id) })
	}

	query := fmt.Sprintf(`SELECT m.order_item_id, m.meta_id, m.meta_key, m.meta_value FROM {}woocommerce_order_items i
		JOIN {}woocommerce_order_itemmeta m ON m.order_item_id = i.order_item_id
		WHERE i.order_id IN ({ids}) AND %s = 'line_item' AND (%s IN (%s) OR SUBSTR(%[2]s, 1, 1) <> '_')`,
		kind, b.exact("m.meta_key"), quoted(slices.Sorted(maps.Keys(itemFields))))
	return b.eachIn(ctx, query, ids, func(row row) {
		line, id := items[row[0].int()], row[1].int()
		switch field, known := itemFields[string(row[2].bytes)]; {
		case line == nil: // added between the two queries, on a MyISAM table, which has no snapshots
		case !known:
			attribute := models.Attribute{Name: strings.TrimPrefix(plain(row[2].text()), "pa_"), Value: plain(row[3].text())}
			line.visible = append(line.visible, visibleMeta{id, attribute})
		case line.metaIDs[field] == 0 || id < line.metaIDs[field]:
			line.metaIDs[field], line.fields[field] = id, row[3].text()
		}
	})
}

// readCategories joins the product's own row, so that what a deleted product leaves behind gives no category.
func (b *batch) readCategories(ctx context.Context) error {
	b.categories = map[int64][]int64{}
	for _, order := range b.orders {
		for _, line := range order.items {
			b.categories[parseID(line.fields[iProduct])] = nil
		}
	}
	delete(b.categories, 0)
	err := b.eachIn(ctx, `SELECT r.object_id, x.term_id FROM {}term_relationships r
		JOIN {}term_taxonomy x ON x.term_taxonomy_id = r.term_taxonomy_id JOIN {}posts p ON p.ID = r.object_id
		WHERE r.object_id IN ({ids}) AND `+b.exact("x.taxonomy")+` = 'product_cat'`, slices.Sorted(maps.Keys(b.categories)), func(row row) {
		if product, category := row[0].int(), row[1].int(); category != b.defaultCategory {
			b.categories[product] = append(b.categories[product], category)
		}
	})
	for _, categories := range b.categories {
		slices.Sort(categories)
	}
	return err
}
