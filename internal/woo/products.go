package woo

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Product is what rules can see of a product or a variation, as it stands today.
type Product struct {
	Categories []int64
	SKU        string
}

// AllWithin reports whether some categories have all those of some products.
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

// catalogue has each product that is read already, so that a scan asks for each once.
type catalogue struct{ byID sync.Map }

func (b *batch) readProducts(ctx context.Context) (map[int64]Product, error) {
	products := map[int64]Product{}
	for _, order := range b.orders {
		for _, line := range order.items {
			products[parseID(line.fields[iProduct])] = Product{}
			products[parseID(line.fields[iVariation])] = Product{}
		}
	}
	delete(products, 0)
	var unknown []int64
	for _, id := range slices.Sorted(maps.Keys(products)) {
		if known, is := b.catalogue.byID.Load(id); is {
			products[id], _ = known.(Product)
		} else {
			unknown = append(unknown, id)
		}
	}
	fresh, err := b.products(ctx, unknown, b.defaultCategory)
	if err != nil {
		return nil, err
	}
	for _, id := range unknown {
		products[id] = fresh[id]
		b.catalogue.byID.Store(id, fresh[id])
	}
	return products, nil
}

// Products reads some products and variations. One that is missing from the result has no category and no SKU.
func (r *Reader) Products(ctx context.Context, ids []int64) (map[int64]Product, error) {
	return r.products(ctx, ids, r.defaultCategory)
}

// products joins the product's own row, so that what a deleted product leaves behind gives no category.
func (s source) products(ctx context.Context, ids []int64, defaultCategory int64) (map[int64]Product, error) {
	products := map[int64]Product{}
	err := s.eachIn(ctx, `SELECT r.object_id, x.term_id FROM {}term_relationships r
		JOIN {}term_taxonomy x ON x.term_taxonomy_id = r.term_taxonomy_id JOIN {}posts p ON p.ID = r.object_id
		WHERE r.object_id IN ({ids}) AND `+s.exact("x.taxonomy")+` = 'product_cat'`, ids, func(row row) {
		if id, category := row[0].int(), row[1].int(); category != defaultCategory {
			products[id] = Product{Categories: append(products[id].Categories, category)}
		}
	})
	if err != nil {
		return nil, err
	}
	for _, product := range products {
		slices.Sort(product.Categories)
	}
	// The oldest row comes last, and stands.
	err = s.eachIn(ctx, `SELECT post_id, meta_value FROM {}postmeta
		WHERE post_id IN ({ids}) AND `+s.exact("meta_key")+` = '_sku' ORDER BY meta_id DESC`, ids, func(row row) {
		product := products[row[0].int()]
		product.SKU = Shortened(plain(row[1].text()))
		products[row[0].int()] = product
	})
	return products, unlessAbsent(err)
}
