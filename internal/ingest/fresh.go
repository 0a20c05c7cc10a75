package ingest

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// usualPatience is counted from the shop's own time for a row, so it adds nothing to the longest wait for a poll.
	usualPatience = 2 * time.Second
	// A refund that the gateway turns down is deleted with no trace, and lines are added with none.
	watchedFor = 5 * time.Minute
)

// freshOrders are those that WooCommerce may not have finished with. They are read again at each poll.
type freshOrders struct {
	mu      sync.Mutex
	watched map[int64]bool
	putOff  map[int64]time.Time // until when
}

// note decides, of orders that were just asked for and read, which to keep watching.
func (f *freshOrders) note(asked []int64, read []*models.Order, now time.Time) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.watched == nil {
		f.watched, f.putOff = map[int64]bool{}, map[int64]time.Time{}
	}
	for _, id := range asked {
		delete(f.watched, id)
		delete(f.putOff, id)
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

// withoutTheNewest puts off the changes that are so new that WooCommerce may be in the middle of them.
func (f *freshOrders) withoutTheNewest(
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
		f.putOff[order.ID] = due
		return true
	})
}

// unfinishedSince is when a new order was created, or a refund that has not touched its order yet, or else zero.
func unfinishedSince(order *models.Order, isStored bool) time.Time {
	if !isStored {
		return order.CreatedAt
	}
	if last := len(order.Refunds) - 1; last >= 0 && order.Refunds[last].CreatedAt.After(order.ModifiedAt) {
		return order.Refunds[last].CreatedAt
	}
	return time.Time{}
}

func (f *freshOrders) all() (ids []int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id := range f.watched {
		ids = append(ids, id)
	}
	for id := range f.putOff {
		ids = append(ids, id)
	}
	return ids
}

func (f *freshOrders) due(now time.Time) (ids []int64) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for id, due := range f.putOff {
		if !due.After(now) {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	return ids
}

// lookAgain reads the orders that were put off, without waiting for the next poll.
func (s *Syncer) lookAgain(ctx context.Context) error {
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
