package ingest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// If this many orders are stuck, the fault is not in the orders, so the poll itself fails.
const mostStuck = 100

// refresh makes the stored copies of some orders equal to the shop's. An order is removed only when a query for its id
// has succeeded and not found it live. Changes newer than patience are deferred.
func (s *Syncer) refresh(ctx context.Context, reader *woo.Reader, ids []int64, patience time.Duration) error {
	for batch := range slices.Chunk(ids, woo.BatchSize) {
		if err := s.refreshOrBisect(ctx, reader, batch, patience); err != nil {
			return err
		}
	}
	return nil
}

// refreshOrBisect halves a batch that fails with an internal error, so that one order cannot stall the rest.
func (s *Syncer) refreshOrBisect(ctx context.Context, reader *woo.Reader, ids []int64, patience time.Duration) error {
	err := s.refreshing.run(ctx, func() error {
		return retryOnConflict(func() error { return s.refreshBatch(ctx, reader, ids, patience) })
	})
	if !isInternalError(ctx, err) {
		return err
	}
	if len(ids) == 1 {
		return s.recordStuck(ctx, ids[0], err)
	}
	if err := s.refreshOrBisect(ctx, reader, ids[:len(ids)/2], patience); err != nil {
		return err
	}
	return s.refreshOrBisect(ctx, reader, ids[len(ids)/2:], patience)
}

func isInternalError(ctx context.Context, err error) bool {
	_, isShops := errors.AsType[ShopError](err)
	return err != nil && ctx.Err() == nil && !isShops && !errors.Is(err, errConcurrentWrite)
}

// recordStuck records an order as stuck, to be retried at each poll. If even that fails, the poll fails.
func (s *Syncer) recordStuck(ctx context.Context, id int64, cause error) error {
	err := s.ledger.Update(ctx, func(c *ledger.Change) error {
		_, known := c.Progress.Stuck[id]
		if !known && len(c.Progress.Stuck) >= mostStuck {
			return cause
		}
		if c.Progress.Stuck == nil {
			c.Progress.Stuck = map[int64]string{}
		}
		c.Progress.Stuck[id] = fmt.Sprintf("%.300s", cause)
		return nil
	})
	if err != nil {
		return cause
	}
	return nil
}

func (s *Syncer) refreshBatch(
	ctx context.Context, reader *woo.Reader, ids []int64, patience time.Duration,
) (err error) {
	defer recoverInto(&err)
	progress, err := s.progress(ctx)
	if err != nil {
		return err
	}
	orders, err := reader.Orders(ctx, s.hasher, ids)
	if err != nil {
		return fromShop(err)
	}
	ids = slices.Clone(ids)
	for _, order := range orders { // a part brings its whole purchase
		ids = append(ids, order.ID)
	}
	stored, err := s.ledger.Store.View(ctx).OrderHashes(ids)
	if err != nil {
		return err
	}
	isStored := map[int64]bool{}
	for id := range stored {
		isStored[id] = true
	}
	changed, missing := differences(store.Pack(orders), stored)
	now := s.ledger.Clock.Now()
	s.fresh.note(ids, orders, now)
	changed = s.fresh.deferNewest(changed, isStored, now, patience)
	wasStuck := slices.ContainsFunc(ids, func(id int64) bool { return progress.Stuck[id] != "" })
	if len(changed)+len(missing) == 0 && !wasStuck {
		return nil
	}
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		if c.Progress.Revision != progress.Revision || c.Progress.Cursor.Storage != reader.Options().Storage {
			return errConcurrentWrite
		}
		for _, id := range ids {
			delete(c.Progress.Stuck, id)
		}
		return putUnlessMassEdit(c, changed, missing)
	})
}

// differences compares orders with their stored hashes. It deletes their entries from the map.
func differences(orders []store.PackedOrder, stored map[int64]int64) (changed []store.PackedOrder, missing []int64) {
	for _, order := range orders {
		if hash, known := stored[order.ID]; !known || hash != order.Hash {
			changed = append(changed, order)
		}
		delete(stored, order.ID)
	}
	return changed, slices.Sorted(maps.Keys(stored))
}

func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("internal error: %v", cause)
	}
}

const (
	// defaultPatience is counted from the shop's own timestamp, so it does not lengthen the longest wait for a poll.
	defaultPatience = 2 * time.Second
	// A recent order is watched for this long, since neither a declined refund nor an added line leaves a trace.
	watchedFor = 5 * time.Minute
)

// freshOrders are the orders that WooCommerce may still be writing. They are read again at each poll.
type freshOrders struct {
	mu       sync.Mutex
	watched  map[int64]bool
	deferred map[int64]time.Time // until when
}

// note decides which of the orders that were just read to keep watching.
func (f *freshOrders) note(asked []int64, read []*models.Order, now time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.watched == nil {
		f.watched, f.deferred = map[int64]bool{}, map[int64]time.Time{}
	}
	for _, id := range asked {
		delete(f.watched, id)
		delete(f.deferred, id)
	}
	for _, order := range read {
		if mayStillChange(order, now) && len(f.watched) < woo.BatchSize {
			f.watched[order.ID] = true
		}
	}
}

func mayStillChange(order *models.Order, now time.Time) bool {
	isFresh := func(at time.Time) bool { return now.Sub(at).Abs() < watchedFor }
	hasFreshRefund := slices.ContainsFunc(order.Refunds, func(refund models.Refund) bool {
		return isFresh(refund.CreatedAt)
	})
	unfinished := order.CustomerID == "" || !order.HasItsLines()
	return order.Traces.RefundUnderWay || hasFreshRefund || (unfinished && isFresh(order.CreatedAt))
}

// deferNewest removes and defers the changes that are so new that WooCommerce may still be writing them.
func (f *freshOrders) deferNewest(
	changed []store.PackedOrder, isStored map[int64]bool, now time.Time, patience time.Duration,
) []store.PackedOrder {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.DeleteFunc(changed, func(order store.PackedOrder) bool {
		began := unfinishedSince(order.Order, isStored[order.ID])
		due := began.Add(patience)
		if began.After(now) || !due.After(now) { // a shop whose clock is ahead is not waited for
			return false
		}
		f.deferred[order.ID] = due
		return true
	})
}

// unfinishedSince returns the creation time of a new order, or of a refund that has not updated its order yet.
// Otherwise it returns zero.
func unfinishedSince(order *models.Order, isStored bool) time.Time {
	if !isStored {
		return order.CreatedAt
	}
	if last := len(order.Refunds) - 1; last >= 0 && order.Refunds[last].CreatedAt.After(order.ModifiedAt) {
		return order.Refunds[last].CreatedAt
	}
	return time.Time{}
}

func (f *freshOrders) all() []int64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.AppendSeq(slices.Collect(maps.Keys(f.watched)), maps.Keys(f.deferred))
}

func (f *freshOrders) due(now time.Time) (ids []int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, due := range f.deferred {
		if !due.After(now) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// readDeferred reads the deferred orders that are due, without waiting for the next poll.
func (s *Syncer) readDeferred(ctx context.Context) error {
	ids := s.fresh.due(s.ledger.Clock.Now())
	if len(ids) == 0 {
		return nil
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return err
	}
	return s.refresh(ctx, reader, ids, s.Patience)
}
