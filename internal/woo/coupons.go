package woo

import (
	"context"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Discounts has what a coupon took off each order, with tax, by the order's id.
type Discounts map[int64]decimal.Decimal

// OnePerCustomerCoupons gives the published coupons that each customer may use once, by code, with their uses. One that
// can be used only once in all is left out, since WooCommerce itself stops its reuse.
func (r *Reader) OnePerCustomerCoupons(ctx context.Context) (map[string]Discounts, error) {
	coupons := map[string]Discounts{}
	err := r.each(ctx, `SELECT p.post_title FROM {}posts p
		JOIN {}postmeta m ON m.post_id = p.ID AND m.meta_key = 'usage_limit_per_user' AND m.meta_value = '1'
		WHERE p.post_type = 'shop_coupon' AND p.post_status = 'publish' AND NOT EXISTS (
			SELECT 1 FROM {}postmeta l WHERE l.post_id = p.ID AND l.meta_key = 'usage_limit' AND l.meta_value = '1')`,
		func(row row) { coupons[models.CouponCode(prose(row[0].text()))] = Discounts{} })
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
		if discounts := coupons[models.CouponCode(prose(row[2].text()))]; discounts != nil {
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
		amount, _ := parseMoney(row[1].text())
		used := uses[row[0].int()]
		used.of[used.orderID] = used.of[used.orderID].Add(amount.Abs())
	})
}
