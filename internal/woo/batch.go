package woo

import (
	"cmp"
	"context"
	"database/sql"
	"maps"
	"slices"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BatchSize is how many ids to give to Orders at once.
const BatchSize = 750

// record is an order or a refund as the tables have it, before anything is made of it.
type record struct {
	id       int64
	isOrder  bool
	fields   [fieldCount]string
	metaIDs  [fieldCount]int64
	extras   []extra
	refunds  []*record
	items    []*item
	shipping []*item
	notes    []note

	withdrawalNoted time.Time
}

// lookups are what a scan reads once for the whole shop, and a read by id for its own orders.
type lookups struct {
	tokens savedTokens
	staff  map[int64]bool // by WordPress user
	kin    kin
}

// batch is some orders with everything that belongs to them.
type batch struct {
	*Reader
	source
	lookups
	orders    []*record
	records   map[int64]*record
	items     map[int64]*item
	catalogue *catalogue
	pacer     background.Pacer
	now       time.Time
}

func (r *Reader) newBatch(known *catalogue) *batch {
	return &batch{
		Reader: r, source: r.source, catalogue: known, now: firstTime(r.Now, time.Now()),
		records: map[int64]*record{}, items: map[int64]*item{},
	}
}

// Orders reads those of some ids that are live orders, by their ids. An id that is missing from the result is not one.
// The result also has their live parents, children and siblings, since a change to one can change the others.
// It takes one snapshot, so that an order's rows in different tables agree with each other.
func (r *Reader) Orders(ctx context.Context, hasher *identity.Hasher, ids []int64) (orders []*models.Order, err error) {
	var readErr error
	err = r.db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
		b := r.newBatch(new(catalogue))
		b.db = tx
		orders, readErr = b.readByID(ctx, hasher, ids)
		return readErr
	}, &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead})
	if readErr == nil && err != nil {
		return nil, r.shop.explain(err)
	}
	return orders, readErr
}

func (b *batch) readByID(ctx context.Context, hasher *identity.Hasher, ids []int64) ([]*models.Order, error) {
	var err error
	b.kin, err = b.readKinOf(ctx, ids)
	if err != nil {
		return nil, err
	}
	if err := b.readRecords(ctx, slices.Concat(ids, b.kin.relatives(ids))); err != nil {
		return nil, err
	}
	b.tokens, err = b.readTokensOfBatch(ctx, hasher)
	if err != nil {
		return nil, err
	}
	b.staff, err = b.readStaffOfBatch(ctx)
	if err != nil {
		return nil, err
	}
	return b.finish(ctx, hasher)
}

func (b *batch) readRecords(ctx context.Context, ids []int64) error {
	for _, t := range b.orderTables() {
		if t.holds != orders {
			ids = b.ownersOf(t)
		}
		if err := b.readOwned(ctx, t, ids); err != nil {
			return err
		}
	}
	return nil
}

func (b *batch) orderIDs() []int64 {
	ids := make([]int64, len(b.orders))
	for i, order := range b.orders {
		ids[i] = order.id
	}
	return ids
}

func (b *batch) ownersOf(t table) []int64 {
	if t.holds == rowsOfItems {
		return slices.Sorted(maps.Keys(b.items))
	}
	return slices.Sorted(maps.Keys(b.records))
}

func (b *batch) readOwned(ctx context.Context, t table, owners []int64) error {
	return b.eachIn(ctx, t.query(t.owner+" IN ({ids})"), owners, func(row row) { t.add(b, row[0].int(), row[1].int(), row[2:]) })
}

// finish makes the orders. It sorts all that came from the server, so that equal rows always make an equal order.
func (b *batch) finish(ctx context.Context, hasher *identity.Hasher) ([]*models.Order, error) {
	products, err := b.readProducts(ctx)
	if err != nil {
		return nil, err
	}
	parcels, err := b.readFulfilments(ctx)
	if err != nil {
		return nil, err
	}
	if err := b.readWithdrawalDates(ctx); err != nil {
		return nil, err
	}
	byID := func(a, b *record) int { return cmp.Compare(a.id, b.id) }
	for _, record := range b.records {
		slices.SortFunc(record.refunds, byID)
		slices.SortFunc(record.extras, func(a, b extra) int { return cmp.Compare(a.id, b.id) })
		slices.SortFunc(record.items, func(a, b *item) int { return cmp.Compare(a.id, b.id) })
		slices.SortFunc(record.shipping, func(a, b *item) int { return cmp.Compare(a.id, b.id) })
		slices.SortFunc(record.notes, func(a, b note) int { return cmp.Compare(a.id, b.id) })
	}
	slices.SortFunc(b.orders, byID)
	orders := make([]*models.Order, len(b.orders))
	maker := builder{b, hasher, products, parcels, b.shopPrints(hasher)}
	for i, record := range b.orders {
		b.pacer.GiveWay()
		orders[i] = maker.order(record)
	}
	if err := b.readStatuses(ctx, orders); err != nil {
		return nil, err
	}
	b.joinFamilies(orders)
	return orders, nil
}
