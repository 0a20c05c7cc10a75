package woo

import (
	"context"
	"maps"
	"slices"
	"sync"
)

// categories has the category ids of each product that is read already, so that a scan asks for each once.
type categories struct{ byProduct sync.Map }

// readCategories joins the product's own row, so that what a deleted product leaves behind gives no category.
func (b *batch) readCategories(ctx context.Context) (map[int64][]int64, error) {
	byProduct := map[int64][]int64{}
	for _, order := range b.orders {
		for _, line := range order.items {
			byProduct[parseID(line.fields[iProduct])] = nil
		}
	}
	delete(byProduct, 0)
	var unknown []int64
	for _, product := range slices.Sorted(maps.Keys(byProduct)) {
		if known, is := b.categories.byProduct.Load(product); is {
			byProduct[product], _ = known.([]int64)
		} else {
			unknown = append(unknown, product)
		}
	}
	err := b.eachIn(ctx, `SELECT r.object_id, x.term_id FROM {}term_relationships r
		JOIN {}term_taxonomy x ON x.term_taxonomy_id = r.term_taxonomy_id JOIN {}posts p ON p.ID = r.object_id
		WHERE r.object_id IN ({ids}) AND `+b.exact("x.taxonomy")+` = 'product_cat'`, unknown, func(row row) {
		if product, category := row[0].int(), row[1].int(); category != b.defaultCategory {
			byProduct[product] = append(byProduct[product], category)
		}
	})
	if err != nil {
		return nil, err
	}
	for _, product := range unknown {
		slices.Sort(byProduct[product])
		b.categories.byProduct.Store(product, byProduct[product])
	}
	return byProduct, nil
}
