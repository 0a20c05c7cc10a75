package woo

import (
	"context"
	"maps"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Product is the current state of a product or a variation, as rules see it.
type Product struct {
	Categories []int64
	SKU        string
}

// AllWithin reports whether every category of the products is among the given categories.
func AllWithin(products map[int64]Product, categories map[int64]models.Category) bool {
	for _, product := range products {
		for _, id := range product.Categories {
			if _, known := categories[id]; !known {
				return false
			}
		}
	}
	return true
}

// readProducts returns the products and variations of the batch's orders.
func (b *batch) readProducts(ctx context.Context) (map[int64]Product, error) {
	products := map[int64]Product{}
	for _, order := range b.orders {
		for _, line := range order.items {
			products[parse.ID(line.fields[iProduct])] = Product{}
			products[parse.ID(line.fields[iVariation])] = Product{}
		}
	}
	delete(products, 0)
	var unknown []int64
	for _, id := range slices.Sorted(maps.Keys(products)) {
		if known, is := b.productCache.Load(id); is {
			products[id], _ = known.(Product)
		} else {
			unknown = append(unknown, id)
		}
	}
	fresh, err := b.Products(ctx, unknown)
	if err != nil {
		return nil, err
	}
	for _, id := range unknown {
		products[id] = fresh[id]
		b.productCache.Store(id, fresh[id])
	}
	return products, nil
}

// Products reads some products and variations. A product that is missing from the result has no category and no SKU.
func (r *Reader) Products(ctx context.Context, ids []int64) (map[int64]Product, error) {
	products := map[int64]Product{}
	// The join with posts ignores the term relationships that a deleted product leaves behind.
	err := r.eachIn(ctx, `SELECT r.object_id, x.term_id FROM {}term_relationships r
		JOIN {}term_taxonomy x ON x.term_taxonomy_id = r.term_taxonomy_id JOIN {}posts p ON p.ID = r.object_id
		WHERE r.object_id IN ({ids}) AND `+r.exact("x.taxonomy")+` = 'product_cat'`, ids, func(row row) {
		if id, category := row[0].int(), row[1].int(); category != r.defaultCategory {
			products[id] = Product{Categories: append(products[id].Categories, category)}
		}
	})
	if err != nil {
		return nil, err
	}
	for _, product := range products {
		slices.Sort(product.Categories)
	}
	// If a product has two SKU rows, the oldest row is read last and takes precedence.
	err = r.eachIn(ctx, `SELECT post_id, meta_value FROM {}postmeta
		WHERE post_id IN ({ids}) AND `+r.exact("meta_key")+` = '_sku' ORDER BY meta_id DESC`, ids, func(row row) {
		product := products[row[0].int()]
		product.SKU = Shortened(parse.Text(row[1].text()))
		products[row[0].int()] = product
	})
	return products, ignoreMissingTable(err)
}

// Discounts maps an order's id to the amount that a coupon took off the order, including tax.
type Discounts map[int64]decimal.Decimal

// OnePerCustomerCoupons returns the published coupons that each customer may use once, by code, with their uses. It
// omits coupons that can be used only once in total, because WooCommerce itself prevents their reuse.
func (r *Reader) OnePerCustomerCoupons(ctx context.Context) (map[string]Discounts, error) {
	coupons := map[string]Discounts{}
	err := r.each(ctx, `SELECT p.post_title FROM {}posts p
		JOIN {}postmeta m ON m.post_id = p.ID AND m.meta_key = 'usage_limit_per_user' AND m.meta_value = '1'
		WHERE p.post_type = 'shop_coupon' AND p.post_status = 'publish' AND NOT EXISTS (
			SELECT 1 FROM {}postmeta l WHERE l.post_id = p.ID AND l.meta_key = 'usage_limit' AND l.meta_value = '1')`,
		func(row row) { coupons[models.CouponCode(parse.Prose(row[0].text()))] = Discounts{} })
	delete(coupons, "")
	if err != nil || len(coupons) == 0 {
		return nil, err
	}
	type use struct {
		orderID int64
		of      Discounts
	}
	uses := map[int64]use{}
	var itemIDs []int64
	err = r.each(ctx, `SELECT order_item_id, order_id, order_item_name FROM {}woocommerce_order_items
		WHERE order_item_type = 'coupon'`, func(row row) {
		if discounts := coupons[models.CouponCode(parse.Prose(row[2].text()))]; discounts != nil {
			discounts[row[1].int()] = decimal.Zero
			uses[row[0].int()] = use{row[1].int(), discounts}
			itemIDs = append(itemIDs, row[0].int())
		}
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(itemIDs)
	query := `SELECT order_item_id, meta_value FROM {}woocommerce_order_itemmeta WHERE order_item_id IN ({ids}) AND ` +
		r.exact("meta_key") + ` IN ('discount_amount', 'discount_amount_tax')`
	return coupons, r.eachIn(ctx, query, itemIDs, func(row row) {
		amount, _ := parse.Money(row[1].text())
		used := uses[row[0].int()]
		used.of[used.orderID] = used.of[used.orderID].Add(amount.Abs())
	})
}
