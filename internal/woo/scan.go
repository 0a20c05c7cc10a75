package woo

import (
	"context"
	"database/sql/driver"
	"fmt"
	"iter"
	"maps"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	ordersPerPage = 1000
	// pagesAhead is how many pages are built while the caller works on the current page.
	pagesAhead   = 2
	rowsPerQuery = 50_000
	// A short query keeps the shop's server and this process busy for about a millisecond.
	rowsPerShortQuery = 500
	// Most post meta and comments may belong to other things than orders. Above this many rows for each order, it is
	// cheaper to read a table through its index.
	maxRowsPerOrder = 200
)

// Page holds every live order with an id above After and up to Through.
type Page struct {
	After, Through int64
	Orders         []*models.Order
}

// ScanOptions say where a scan starts and what it may use.
type ScanOptions struct {
	After   int64  // only orders with a higher id are read
	TempDir string // for the rows that do not fit in memory
	// Busy, if set, keeps the scan to one core. While it reports that requests are waiting, the scan also works in
	// short bursts.
	Busy func() bool
	// Copied, if set, receives the share of the shop's rows that has been read, from 0 to 1, before the first page.
	Copied func(share float64) error
}

// Scan reads all orders, sorted by id. The sequence ends with an error unless it reached the last order.
//
// Looking up each order's rows through an index costs the shop's server about four times as much as reading each
// table once by its primary key. So Scan copies each table, sorts the rows into pages as they arrive, and then builds
// each page's orders. The tables are not read from one snapshot, so a later poll has to find what changes meanwhile.
func (r *Reader) Scan(ctx context.Context, hasher *identity.Hasher, options ScanOptions) iter.Seq2[Page, error] {
	return func(yield func(Page, error) bool) {
		if err := r.scan(ctx, hasher, options, yield); err != nil {
			yield(Page{}, err)
		}
	}
}

func (r *Reader) scan(
	ctx context.Context, hasher *identity.Hasher, options ScanOptions, yield func(Page, error) bool,
) error {
	tokens, err := r.readTokens(ctx, hasher, "1 = 1")
	if err != nil {
		return err
	}
	c := r.newCopy(options, tokens)
	defer c.close()
	if err := c.fill(ctx); err != nil {
		return err
	}
	c.staff, err = r.readStaff(ctx, nil)
	if err != nil {
		return err
	}
	c.links, err = r.readAllLinks(ctx)
	if err != nil {
		return err
	}
	return c.yieldPages(ctx, hasher, yield)
}

// shopCopy holds the shop's rows, sorted into pages of orders.
type shopCopy struct {
	*Reader
	lookups
	pageIndex
	options   ScanOptions
	tables    []*tableCopy
	reporting sync.Mutex
}

type tableCopy struct {
	table
	spool   spool
	size    int64   // the server's estimate, in rows
	copied  float64 // the share of those rows that has been read
	skipped bool    // the table is not copied, and each page reads its rows by their owners
}

func (r *Reader) newCopy(options ScanOptions, tokens savedTokens) *shopCopy {
	c := &shopCopy{Reader: r, options: options, pageIndex: pageIndex{after: options.After}}
	c.lookups = lookups{tokens: tokens, productCache: new(sync.Map)}
	for _, t := range r.orderTables(tokens.unusedFields()...) {
		rows := spool{dir: options.TempDir, pacer: background.Pacer{Busy: options.Busy}}
		c.tables = append(c.tables, &tableCopy{table: t, spool: rows})
	}
	return c
}

func (c *shopCopy) close() {
	for _, t := range c.tables {
		t.spool.close()
	}
}

// fill copies each table after the table of its owners. The items are copied in parallel with the other details,
// unless the scan is kept to one core.
func (c *shopCopy) fill(ctx context.Context) (err error) {
	for _, t := range c.tables {
		if t.size, err = c.queryInt(ctx, c.shop.dialect.estimateRows, c.prefix+t.name); err != nil {
			return err
		}
	}
	if err := c.copyTables(ctx, orderRows, refundRows); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	if c.options.Busy != nil {
		group.SetLimit(1)
	}
	group.Go(func() error { return c.copyTables(ctx, recordDetailRows) })
	group.Go(func() error { return c.copyTables(ctx, itemRows, itemDetailRows) })
	return group.Wait()
}

func (c *shopCopy) copyTables(ctx context.Context, kinds ...rowKind) error {
	for _, t := range c.tables {
		if !slices.Contains(kinds, t.kind) {
			continue
		}
		t.skipped = t.kind == recordDetailRows && t.size > int64(maxRowsPerOrder*c.orderCount)
		if t.kind == orderRows || (c.orderCount > 0 && !t.skipped) {
			if err := c.copyTable(ctx, t); err != nil {
				return err
			}
		}
		if err := c.report(t, 1); err != nil {
			return err
		}
	}
	return nil
}

func (c *shopCopy) report(of *tableCopy, share float64) error {
	if c.options.Copied == nil {
		return nil
	}
	c.reporting.Lock()
	defer c.reporting.Unlock()
	of.copied = share
	var done, total float64
	for _, t := range c.tables {
		done, total = done+t.copied*float64(t.size+1), total+float64(t.size+1)
	}
	return c.options.Copied(done / total)
}

func (c *shopCopy) copyTable(ctx context.Context, t *tableCopy) error {
	end, err := c.queryInt(ctx, fmt.Sprintf("SELECT MAX(%s) FROM {}%s", t.key, t.name))
	if err != nil {
		return err
	}
	after, route := int64(0), router{pageIndex: &c.pageIndex}
	if t.kind == orderRows {
		after = c.options.After
	}
	for {
		count, limit := 0, rowsPerQuery
		if t.spool.pacer.GiveWay() {
			limit = rowsPerShortQuery
		}
		query := t.query(fmt.Sprintf("%s > %d ORDER BY %[1]s LIMIT %[3]d", t.key, after, limit))
		owner, page, wanted := int64(0), 0, false
		err := c.stream(ctx, query, func(values []driver.Value) error {
			count, after = count+1, idIn(values[0])
			// The rows of one owner are adjacent, so the page is looked up only when the owner changes. Refunds and
			// items own other rows, so the router must see each of them.
			if next := idIn(values[1]); next != owner || t.kind == refundRows || t.kind == itemRows {
				owner = next
				page, wanted = route.page(t.kind, after, owner)
			}
			if !wanted {
				return nil
			}
			return t.spool.add(page, values)
		})
		if err != nil || count < limit {
			return err
		}
		if err := c.report(t, min(float64(after)/float64(max(end, 1)), 1)); err != nil {
			return err
		}
	}
}

// yieldPages builds the pages in the background, a few ahead of the caller, and yields them in order.
func (c *shopCopy) yieldPages(ctx context.Context, hasher *identity.Hasher, yield func(Page, error) bool) error {
	ctx, cancel := context.WithCancel(ctx)
	var builders sync.WaitGroup
	defer builders.Wait()
	defer cancel()

	ahead := pagesAhead
	if c.options.Busy != nil {
		ahead = 0
	}
	var pending []func() (Page, error)
	for next := 0; next < len(c.lastIDs) || len(pending) > 0; {
		for ; next < len(c.lastIDs) && len(pending) <= ahead; next++ {
			number := next
			result := sync.OnceValues(func() (Page, error) { return c.buildPage(ctx, number, hasher) })
			builders.Go(func() { _, _ = result() })
			pending = append(pending, result)
		}
		page, err := pending[0]()
		pending[0], pending = nil, pending[1:]
		if err != nil || !yield(page, nil) {
			return err
		}
	}
	return nil
}

func (c *shopCopy) buildPage(ctx context.Context, number int, hasher *identity.Hasher) (Page, error) {
	page := Page{After: c.options.After, Through: c.lastIDs[number]}
	if number > 0 {
		page.After = c.lastIDs[number-1]
	}
	b := c.newBatch()
	b.lookups, b.pacer.Busy = c.lookups, c.options.Busy
	for _, t := range c.tables {
		if err := b.readPage(ctx, t, number); err != nil {
			return page, err
		}
	}
	if err := b.readRelatives(ctx); err != nil {
		return page, err
	}
	made, err := b.buildOrders(ctx, hasher)
	onAnotherPage := func(order *models.Order) bool { return order.ID <= page.After || order.ID > page.Through }
	page.Orders = slices.DeleteFunc(made, onAnotherPage)
	return page, err
}

// readPage adds one page's rows of a table to the batch.
func (b *batch) readPage(ctx context.Context, t *tableCopy, page int) error {
	b.pacer.GiveWay()
	if t.skipped {
		return b.readOwned(ctx, t.table, b.ownersOf(t.table))
	}
	rows := 0
	return t.spool.replay(page, func(row row) {
		if rows++; rows%256 == 0 {
			b.pacer.GiveWay()
		}
		b.addRow(t.table, row)
	})
}

// readRelatives adds the parents, children and siblings that are on other pages to a page's batch.
func (b *batch) readRelatives(ctx context.Context) error {
	ids := b.links.relatives(b.orderIDs())
	if len(ids) == 0 {
		return nil
	}
	others := b.newBatch()
	if err := others.readRecords(ctx, ids); err != nil {
		return err
	}
	maps.Copy(b.records, others.records)
	b.orders = append(b.orders, others.orders...)
	return nil
}
