package woo

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"gorm.io/gorm"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/woo/internal/parse"
	"github.com/goodfaith-dev/goodfaith/internal/woo/plugins"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BatchSize is how many ids a caller should pass to Orders at a time.
const BatchSize = 750

// lookups are the data that orders refer to. A scan reads them once for the whole shop, and Orders reads only what
// its own orders need.
type lookups struct {
	tokens       savedTokens
	staff        map[int64]bool // by WordPress user
	links        parentLinks
	productCache *sync.Map // holds a Product by id, so that a scan queries each product once
}

// batch holds some orders and all the rows that belong to them.
type batch struct {
	Reader // a copy, whose db may be replaced by a transaction
	lookups
	orders  []*record
	records map[int64]*record // orders and refunds
	items   map[int64]*item
	pacer   background.Pacer
	now     time.Time
}

func (r *Reader) newBatch() *batch {
	return &batch{Reader: *r, now: cmp.Or(r.Now, time.Now()), records: map[int64]*record{}, items: map[int64]*item{}}
}

// Orders reads the live orders that have some ids, sorted by id. An id that is missing from the result is not a live
// order. The result also has their live parents, children and siblings, since a change to one can change the others.
// All queries use one snapshot, so an order's rows in different tables agree with each other.
func (r *Reader) Orders(ctx context.Context, hasher *identity.Hasher, ids []int64) (orders []*models.Order, err error) {
	var readErr error
	err = r.db.WithContext(ctx).Transaction(func(tx *gorm.DB) error {
		b := r.newBatch()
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
	b.productCache = new(sync.Map)
	var err error
	b.links, err = b.readLinksOf(ctx, ids)
	if err != nil {
		return nil, err
	}
	if err := b.readRecords(ctx, slices.Concat(ids, b.links.relatives(ids))); err != nil {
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
	return b.buildOrders(ctx, hasher)
}

func (b *batch) readRecords(ctx context.Context, ids []int64) error {
	for _, t := range b.orderTables() {
		if t.kind != orderRows {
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
	if t.kind == itemDetailRows {
		return slices.Sorted(maps.Keys(b.items))
	}
	return slices.Sorted(maps.Keys(b.records))
}

func (b *batch) readOwned(ctx context.Context, t table, owners []int64) error {
	return b.eachIn(ctx, t.query(t.owner+" IN ({ids})"), owners, func(row row) { b.addRow(t, row) })
}

// addRow takes a row of table.query, which begins with the row's key and its owner.
func (b *batch) addRow(t table, row row) { t.add(b, row[0].int(), row[1].int(), row[2:]) }

// buildOrders turns the records into orders. It sorts the rows first, so that equal rows always give equal orders.
func (b *batch) buildOrders(ctx context.Context, hasher *identity.Hasher) ([]*models.Order, error) {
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
		slices.SortFunc(record.items, func(a, b *item) int { return cmp.Compare(a.id, b.id) })
		slices.SortFunc(record.shipping, func(a, b *item) int { return cmp.Compare(a.id, b.id) })
		slices.SortFunc(record.notes, func(a, b plugins.DisputeNote) int { return cmp.Compare(a.ID, b.ID) })
	}
	slices.SortFunc(b.orders, byID)
	orders := make([]*models.Order, len(b.orders))
	build := builder{b, hasher, products, parcels, b.shopAddresses(hasher)}
	for i, record := range b.orders {
		b.pacer.GiveWay()
		orders[i] = build.order(record)
	}
	if err := b.readStatuses(ctx, orders); err != nil {
		return nil, err
	}
	b.joinFamilies(orders)
	return orders, nil
}

// staffRoles are the roles of WordPress and WooCommerce that manage orders, and the roles of point-of-sale plugins.
var staffRoles = []string{"administrator", "shop_manager", "cashier", "yith_pos_cashier"}

// siteNumber matches the end of the table prefix of a multisite's later sites. They share the first site's users.
var siteNumber = regexp.MustCompile(`\d+_$`)

// readStaff finds which of some WordPress users work in the shop. If users is nil, it checks all users.
func (r *Reader) readStaff(ctx context.Context, users []int64) (map[int64]bool, error) {
	staff := map[int64]bool{}
	read := func(prefix string) error {
		query := fmt.Sprintf("SELECT user_id FROM %susermeta WHERE (meta_value LIKE '%%\"%s\"%%')",
			prefix, strings.Join(staffRoles, `"%' OR meta_value LIKE '%"`))
		add := func(row row) { staff[row[0].int()] = true }
		if users == nil {
			return r.each(ctx, query+" AND meta_key = '{}capabilities'", add)
		}
		return r.eachIn(ctx, query+" AND "+r.exact("meta_key")+" = '{}capabilities' AND user_id IN ({ids})", users, add)
	}
	err := read(r.prefix)
	if isMissingTable(err) && siteNumber.MatchString(r.prefix) {
		err = read(siteNumber.ReplaceAllString(r.prefix, ""))
	}
	return staff, ignoreMissingTable(err)
}

func (b *batch) readStaffOfBatch(ctx context.Context) (map[int64]bool, error) {
	users := map[int64]bool{}
	for _, order := range b.orders {
		users[parse.ID(order.fields[fAccount])] = true
	}
	delete(users, 0)
	if len(users) == 0 {
		return map[int64]bool{}, nil
	}
	return b.readStaff(ctx, slices.Sorted(maps.Keys(users)))
}
