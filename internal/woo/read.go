package woo

import (
	"context"
	"database/sql"
	"fmt"
	"iter"
	"sync"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BatchSize is how many orders are read at once.
const BatchSize = 750

// Orders reads those of some ids that are live orders. An id that is missing from the result is not one.
func (r *Reader) Orders(ctx context.Context, hasher *identity.Hasher, ids []int64) ([]*models.Order, error) {
	return r.read(ctx, hasher, ids, nil)
}

// read takes one snapshot, so that an order's rows in different tables agree with each other.
func (r *Reader) read(ctx context.Context, hasher *identity.Hasher, ids []int64, allTokens *savedTokens) ([]*models.Order, error) {
	b := builder{batch: &batch{Reader: r, source: r.source}, hasher: hasher}
	var readErr error
	err := r.db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
		b.db = tx
		switch readErr = b.batch.read(ctx, ids); {
		case readErr != nil:
		case allTokens != nil:
			b.tokens = *allTokens
		default:
			b.tokens, readErr = b.readTokensOfBatch(ctx, hasher)
		}
		return readErr
	}, &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead})
	if readErr != nil {
		return nil, readErr
	}
	if err != nil {
		return nil, r.shop.explain(err)
	}
	orders := make([]*models.Order, len(b.orders))
	for i, record := range b.orders {
		orders[i] = b.order(record)
	}
	return orders, nil
}

// Page is every live order with an id above After and up to Through.
type Page struct {
	After, Through int64
	Orders         []*models.Order
}

type pageResult struct {
	page Page
	err  error
}

// Scan reads all orders above an id, in the order of their ids. It reads ahead while the caller works on a page.
// The sequence ends with an error unless it reached the shop's last order.
func (r *Reader) Scan(ctx context.Context, hasher *identity.Hasher, after int64) iter.Seq2[Page, error] {
	return func(yield func(Page, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		var readers sync.WaitGroup
		defer readers.Wait()
		defer cancel()

		tokens, err := r.readTokens(ctx, hasher, "1 = 1")
		var pending []chan pageResult
		for more := true; err == nil && (more || len(pending) > 0); {
			if more && len(pending) <= pagesAhead {
				var ids []int64
				if ids, err = r.idsAfter(ctx, after); len(ids) > 0 && err == nil {
					page, done := Page{After: after, Through: ids[len(ids)-1]}, make(chan pageResult, 1)
					readers.Go(func() {
						orders, err := r.read(ctx, hasher, ids, &tokens)
						done <- pageResult{Page{page.After, page.Through, orders}, err}
					})
					after, pending = page.Through, append(pending, done)
				}
				more = len(ids) == BatchSize
				continue
			}
			result := <-pending[0]
			if pending, err = pending[1:], result.err; err == nil && !yield(result.page, nil) {
				return
			}
		}
		if err != nil {
			yield(Page{}, err)
		}
	}
}

const pagesAhead = 2

func (r *Reader) idsAfter(ctx context.Context, after int64) (ids []int64, err error) {
	l := r.layout
	query := fmt.Sprintf("SELECT %s FROM {}%s WHERE %[1]s > ? AND %[3]s = '%[4]s' ORDER BY %[1]s LIMIT %[5]d",
		l.id, l.orders, r.exact(l.kind), kindOrder, BatchSize)
	err = r.each(ctx, query, func(row row) { ids = append(ids, row[0].int()) }, after)
	return ids, err
}
