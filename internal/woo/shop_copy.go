package woo

import (
	"context"
	"fmt"
	"slices"
)

const (
	ordersPerPage = 1000
	rowsPerQuery  = 50_000
	// A short query keeps the shop's server and this process busy for about a millisecond.
	rowsPerShortQuery = 1000
	// Posts' meta and comments can be mostly about other things. Past this many rows for each order, an index is cheaper.
	mostRowsPerOrder = 200
)

// shopCopy is the shop's rows, sorted into pages of orders.
type shopCopy struct {
	*Reader
	options ScanOptions
	spool   spool
	tables  []table
	skipped []bool // the tables that are left to be read by their owners

	orderCount  int
	lastIDs     []int64 // of each page
	refundPages map[int64]int
	// Items come in runs that belong to one page, so only the first of each run is noted.
	itemRunStarts []int64
	itemRunPages  []int
}

func (c *shopCopy) fill(ctx context.Context) error {
	c.tables = c.orderTables()
	c.skipped = make([]bool, len(c.tables))
	sizes, total, done := make([]int64, len(c.tables)), int64(1), int64(0)
	for i, t := range c.tables {
		var err error
		if sizes[i], err = c.number(ctx, c.shop.dialect.estimateRows, c.prefix+t.name); err != nil {
			return err
		}
		total += sizes[i]
	}
	for i, t := range c.tables {
		if c.skipped[i] = t.holds == rowsOfRecords && sizes[i] > int64(mostRowsPerOrder*c.orderCount); !c.skipped[i] {
			report := func(share float64) error { return c.report((float64(done) + share*float64(sizes[i])) / float64(total)) }
			if err := c.copyTable(ctx, i, report); err != nil {
				return err
			}
		}
		if done += sizes[i]; c.orderCount == 0 {
			break
		}
	}
	return c.report(1)
}

func (c *shopCopy) report(share float64) error {
	if c.options.Copied == nil {
		return nil
	}
	return c.options.Copied(share)
}

func (c *shopCopy) copyTable(ctx context.Context, index int, report func(share float64) error) error {
	t := c.tables[index]
	end, err := c.number(ctx, fmt.Sprintf("SELECT MAX(%s) FROM {}%s", t.key, t.name))
	if err != nil {
		return err
	}
	var after int64
	if t.holds == orders {
		after = c.options.After
	}
	for {
		count, limit := 0, rowsPerQuery
		if c.options.giveWay() {
			limit = rowsPerShortQuery
		}
		query := t.query(fmt.Sprintf("%s > ? ORDER BY %[1]s LIMIT %d", t.key, limit))
		err := c.each(ctx, query, func(row row) {
			count, after = count+1, row[0].int()
			if page, wanted := c.route(t.holds, after, row[1].int()); wanted {
				c.spool.add(bin{page, index}, row)
			}
		}, after)
		if err == nil {
			err = c.spool.makeRoom()
		}
		if err != nil || count < limit {
			return err
		}
		if err := report(min(float64(after)/float64(max(end, 1)), 1)); err != nil {
			return err
		}
	}
}

// route finds the page for a row. It may pass a row that belongs to no order; the table's add then drops it.
func (c *shopCopy) route(holds content, id, owner int64) (page int, wanted bool) {
	switch holds {
	case orders:
		if c.orderCount%ordersPerPage == 0 {
			c.lastIDs = append(c.lastIDs, 0)
		}
		c.orderCount, c.lastIDs[len(c.lastIDs)-1] = c.orderCount+1, id
		return len(c.lastIDs) - 1, true
	case rowsOfItems:
		run, isStart := slices.BinarySearch(c.itemRunStarts, owner)
		if !isStart {
			run--
		}
		if run < 0 {
			return 0, false
		}
		return c.itemRunPages[run], true
	}
	page, wanted = c.refundPages[owner]
	if !wanted {
		page, _ = slices.BinarySearch(c.lastIDs, owner)
		wanted = owner > c.options.After && page < len(c.lastIDs)
	}
	switch runs := len(c.itemRunPages); {
	case wanted && holds == refunds:
		c.refundPages[id] = page
	case wanted && holds == items && (runs == 0 || c.itemRunPages[runs-1] != page):
		c.itemRunStarts, c.itemRunPages = append(c.itemRunStarts, id), append(c.itemRunPages, page)
	}
	return page, wanted
}
