package woo

import (
	"context"
	"database/sql/driver"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
)

const (
	rowsPerQuery = 50_000
	// A short query keeps the shop's server and this process busy for about a millisecond.
	rowsPerShortQuery = 500
	// Posts' meta and comments can be mostly about other things. Past this many rows for each order, an index is cheaper.
	mostRowsPerOrder = 200
)

// shopCopy is the shop's rows, sorted into pages of orders.
type shopCopy struct {
	*Reader
	options ScanOptions
	tables  []*tableCopy

	pageIndex
	catalogue catalogue

	reporting sync.Mutex
}

type tableCopy struct {
	table
	spool   spool
	size    int64   // the server's estimate, in rows
	copied  float64 // the share of them
	skipped bool    // it is left to be read by its rows' owners
}

func (r *Reader) newCopy(options ScanOptions, unwanted []field) *shopCopy {
	c := &shopCopy{Reader: r, options: options, pageIndex: pageIndex{after: options.After}}
	for _, t := range r.orderTables(unwanted...) {
		c.tables = append(c.tables, &tableCopy{table: t, spool: spool{dir: options.TempDir, pacer: background.Pacer{Busy: options.Busy}}})
	}
	return c
}

func (c *shopCopy) close() {
	for _, t := range c.tables {
		t.spool.close()
	}
}

// fill copies each table after that of its owners. The items and the rest go side by side, unless others may be waiting.
func (c *shopCopy) fill(ctx context.Context) (err error) {
	for _, t := range c.tables {
		if t.size, err = c.number(ctx, c.shop.dialect.estimateRows, c.prefix+t.name); err != nil {
			return err
		}
	}
	if err := c.copyTables(ctx, orders, refunds); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	if c.options.Busy != nil {
		group.SetLimit(1)
	}
	group.Go(func() error { return c.copyTables(ctx, rowsOfRecords) })
	group.Go(func() error { return c.copyTables(ctx, items, rowsOfItems) })
	return group.Wait()
}

func (c *shopCopy) copyTables(ctx context.Context, kinds ...content) error {
	for _, t := range c.tables {
		if !slices.Contains(kinds, t.holds) {
			continue
		}
		t.skipped = t.holds == rowsOfRecords && t.size > int64(mostRowsPerOrder*c.orderCount)
		if t.holds == orders || (c.orderCount > 0 && !t.skipped) {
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
	end, err := c.number(ctx, fmt.Sprintf("SELECT MAX(%s) FROM {}%s", t.key, t.name))
	if err != nil {
		return err
	}
	after, route := int64(0), router{pageIndex: &c.pageIndex}
	if t.holds == orders {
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
			// An owner's rows come in runs, and only a row that can itself own others has to be noted.
			if next := idIn(values[1]); next != owner || t.holds == refunds || t.holds == items {
				owner = next
				page, wanted = route.page(t.holds, after, owner)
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
