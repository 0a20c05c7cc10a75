package woo

import (
	"context"
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/domain/identity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// pagesAhead is how many pages are made while the caller works on one.
const pagesAhead = 2

// Page is every live order with an id above After and up to Through.
type Page struct {
	After, Through int64
	Orders         []*models.Order
}

// ScanOptions say where a scan starts and what it may use.
type ScanOptions struct {
	After   int64  // the id above which to read
	TempDir string // for the rows that do not fit in memory
	// Busy, if set, keeps the scan to one core. While it reports that others wait for answers, the scan also works in
	// short bursts.
	Busy func() bool
	// Copied, if set, is told the share of the shop's rows that has been read, from 0 to 1, before the first page.
	Copied func(share float64) error
}

// Scan reads all orders, in the order of their ids. The sequence ends with an error unless it reached the last one.
//
// Looking up each order's rows through an index costs the shop's server about four times as much as going through
// each table once by its primary key. So Scan does that, sorts the rows into pages as they come, and then makes the
// pages' orders. The tables are not read at one moment: what changes meanwhile is left for a poll to find.
func (r *Reader) Scan(ctx context.Context, hasher *identity.Hasher, options ScanOptions) iter.Seq2[Page, error] {
	return func(yield func(Page, error) bool) {
		tokens, err := r.readTokens(ctx, hasher, "1 = 1")
		copied := r.newCopy(options, tokens.uselessFields())
		defer copied.close()
		ctx, cancel := context.WithCancel(ctx)
		var makers sync.WaitGroup
		defer makers.Wait()
		defer cancel()

		if err == nil {
			err = copied.fill(ctx)
		}
		known := lookups{tokens: tokens}
		if err == nil {
			known.staff, err = r.readStaff(ctx, nil)
		}
		if err == nil {
			known.kin, err = r.newBatch(nil).readAllKin(ctx)
		}
		ahead := pagesAhead
		if options.Busy != nil {
			ahead = 0
		}
		var pending []func() (Page, error)
		for next := 0; err == nil && (next < len(copied.lastIDs) || len(pending) > 0); {
			for ; next < len(copied.lastIDs) && len(pending) <= ahead; next++ {
				number := next
				result := sync.OnceValues(func() (Page, error) { return copied.page(ctx, number, hasher, known) })
				makers.Go(func() { _, _ = result() })
				pending = append(pending, result)
			}
			var page Page
			page, err = pending[0]()
			if pending[0], pending = nil, pending[1:]; err == nil && !yield(page, nil) {
				return
			}
		}
		if err != nil {
			yield(Page{}, err)
		}
	}
}

func (c *shopCopy) page(ctx context.Context, number int, hasher *identity.Hasher, known lookups) (Page, error) {
	page, b := Page{After: c.options.After, Through: c.lastIDs[number]}, c.newBatch(&c.catalogue)
	b.lookups, b.pacer.Busy = known, c.options.Busy
	if number > 0 {
		page.After = c.lastIDs[number-1]
	}
	var err error
	for _, t := range c.tables {
		if b.pacer.GiveWay(); t.skipped {
			err = b.readOwned(ctx, t.table, b.ownersOf(t.table))
		} else {
			rows := 0
			err = t.spool.replay(number, func(row row) {
				if rows++; rows%256 == 0 {
					b.pacer.GiveWay()
				}
				t.add(b, row[0].int(), row[1].int(), row[2:])
			})
		}
		if err != nil {
			return page, err
		}
	}
	if err := b.readRelatives(ctx); err != nil {
		return page, err
	}
	made, err := b.finish(ctx, hasher)
	onAnotherPage := func(order *models.Order) bool { return order.ID <= page.After || order.ID > page.Through }
	page.Orders = slices.DeleteFunc(made, onAnotherPage)
	return page, err
}

// readRelatives adds to a page's batch the members of its families that lie on other pages.
func (b *batch) readRelatives(ctx context.Context) error {
	ids := b.kin.relatives(b.orderIDs())
	if len(ids) == 0 {
		return nil
	}
	others := b.newBatch(b.catalogue)
	if err := others.readRecords(ctx, ids); err != nil {
		return err
	}
	maps.Copy(b.records, others.records)
	b.orders = append(b.orders, others.orders...)
	return nil
}
