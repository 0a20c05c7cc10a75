package ingest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// poll finishes the first import if needed, and then reads the orders that show a sign of change. A thorough poll
// defers no new order.
func (s *Syncer) poll(ctx context.Context, thorough bool) error {
	return s.polling.run(ctx, func() error {
		err := retryOnConflict(func() error { return s.pollOnce(ctx, thorough) })
		return s.recordFailure(ctx, err, func(c *ledger.Change, message string) {
			if isInternalError(ctx, err) {
				c.Progress.OwnFailure = message
				return
			}
			noteShopFailure(c, message)
		})
	})
}

func (s *Syncer) pollOnce(ctx context.Context, thorough bool) (err error) {
	defer recoverInto(&err)
	s.silence.start()
	defer s.silence.stop()
	reader, err := s.inspect(ctx)
	if err != nil {
		return err
	}
	s.silence.stop() // an import can work for minutes between two queries
	progress, err := s.catchUp(ctx, reader)
	if err != nil {
		return err
	}
	s.silence.start()
	reader.Answered = s.silence.reset
	if err := s.followOptions(ctx, reader, &progress); err != nil {
		return err
	}

	start := s.ledger.Clock.Now()
	if err := s.followClock(ctx, &progress, start); err != nil {
		return err
	}
	patience := s.Patience
	if thorough {
		patience = 0
	}
	var refreshErr error
	cursor, err := s.watcher.Poll(ctx, reader, progress.Cursor, start, thorough, func(ids []int64) error {
		ids = slices.Concat(ids, s.fresh.all(), slices.Collect(maps.Keys(progress.Stuck)))
		slices.Sort(ids)
		refreshErr = s.refreshNewFirst(ctx, reader, slices.Compact(ids), patience)
		return refreshErr
	})
	s.silence.stop()
	if refreshErr != nil {
		return refreshErr
	}
	if err != nil {
		return fromShop(err)
	}
	if !progress.CompareSoon && progress.Vanished == 0 {
		if err := s.watchForRestore(ctx, reader); err != nil {
			return err
		}
	}
	if len(progress.AwaitingLines) > 0 {
		if err := s.ledger.Update(ctx, (*ledger.Change).AnnounceOverdue); err != nil {
			return err
		}
	}
	// Losing this write is harmless, since an older cursor only reads some orders again.
	return s.ledger.Update(store.Expendable(ctx), func(c *ledger.Change) error {
		if c.Progress.Cursor.Storage == cursor.Storage {
			c.Progress.Cursor, c.Progress.SyncedAt = cursor, start
		}
		clearFailure(&c.Progress)
		return c.Understand() // orders age even when none changes
	})
}

// refreshNewFirst is refresh for sorted ids, among which may be thousands of edits. New orders go first, and then the
// stored ones from the newest down. Orders that are placed meanwhile are read between two batches.
func (s *Syncer) refreshNewFirst(ctx context.Context, reader *woo.Reader, ids []int64, patience time.Duration) error {
	if len(ids) <= woo.BatchSize {
		return s.refresh(ctx, reader, ids, patience)
	}
	hashes, err := s.ledger.Store.View(ctx).OrderHashes(ids)
	if err != nil {
		return fmt.Errorf("find the new orders: %w", err)
	}
	stored := slices.Sorted(maps.Keys(hashes))
	unstored := slices.DeleteFunc(slices.Clone(ids), func(id int64) bool { _, known := hashes[id]; return known })
	if err := s.refresh(ctx, reader, unstored, patience); err != nil {
		return err
	}
	for _, batch := range slices.Backward(slices.Collect(slices.Chunk(stored, woo.BatchSize))) {
		if err := s.refresh(ctx, reader, batch, patience); err != nil {
			return err
		}
		if err := s.refreshAbove(ctx, reader, ids[len(ids)-1], patience); err != nil {
			return err
		}
	}
	return nil
}

// refreshAbove reads the shop's newest orders whose ids are above a given id.
func (s *Syncer) refreshAbove(ctx context.Context, reader *woo.Reader, above int64, patience time.Duration) error {
	const mostRead = 200 // any others wait for the next poll
	reader.Now = s.ledger.Now()
	end, err := reader.Position(ctx, reader.Now)
	if err != nil {
		return fromShop(err)
	}
	var ids []int64
	for id := max(above, end.OrderID-mostRead) + 1; id <= end.OrderID; id++ {
		ids = append(ids, id)
	}
	return s.refresh(ctx, reader, ids, patience)
}

// catchUp finishes the first import, and the re-reading after an upgrade, if either is incomplete.
func (s *Syncer) catchUp(ctx context.Context, reader *woo.Reader) (store.Progress, error) {
	for {
		progress, err := s.progress(ctx)
		switch {
		case err != nil:
		case !progress.Imported():
			err = s.firstImport(ctx, reader)
		case progress.Outdated():
			err = s.upgrade(ctx, reader, progress.UpgradedThrough)
		default:
			return progress, nil
		}
		if err != nil {
			return progress, err
		}
	}
}

// followOptions stores a change of the shop's options. After a change of storage the old cursor means nothing, so it
// starts a new cursor and makes a full comparison due.
func (s *Syncer) followOptions(ctx context.Context, reader *woo.Reader, progress *store.Progress) error {
	known, err := s.ledger.Store.View(ctx).Shop()
	options := reader.Options()
	known.Categories, known.Habits = nil, models.Habits{}
	if err != nil || (reflect.DeepEqual(known, options) && progress.Cursor.Storage == options.Storage) {
		return err
	}
	cursor, err := reader.Position(ctx, s.ledger.Now())
	if err != nil {
		return fromShop(err)
	}
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		if c.Progress.Cursor.Storage != cursor.Storage {
			c.Progress.Cursor, c.Progress.ComparedAt = cursor, time.Time{}
		}
		*progress = c.Progress
		return nil
	})
}

// followClock brings the cursor back from the future after the clock has been set back. Otherwise polls would miss
// edits, and take new orders for old history. A full comparison then finds what they have missed already.
func (s *Syncer) followClock(ctx context.Context, progress *store.Progress, now time.Time) error {
	if !clock.IsAhead(progress.SyncedAt, now) {
		return nil
	}
	s.watcher = woo.Watcher{}
	if !progress.Cursor.At.After(now) {
		return nil
	}
	return s.ledger.Update(ctx, func(c *ledger.Change) error {
		c.Progress.Cursor.At, c.Progress.ComparedAt = now, time.Time{}
		*progress = c.Progress
		return nil
	})
}

func noteShopFailure(c *ledger.Change, message string) {
	c.Progress.Failure = message
	if c.Progress.FailingSince.IsZero() {
		c.Progress.FailingSince = c.Now
	}
}

func clearFailure(progress *store.Progress) {
	progress.Failure, progress.OwnFailure, progress.FailingSince = "", "", time.Time{}
}

// recordFailure puts a failure into the status, and passes the error on.
func (s *Syncer) recordFailure(ctx context.Context, err error, note func(*ledger.Change, string)) error {
	if err == nil || ctx.Err() != nil || errors.Is(err, errConcurrentWrite) {
		return err
	}
	noteErr := s.ledger.Update(ctx, func(c *ledger.Change) error {
		note(c, fmt.Sprintf("%.1000s", err))
		return nil
	})
	if noteErr != nil && !isInternalError(ctx, err) {
		return errors.Join(err, noteErr)
	}
	return err
}

// fewMissing is how many orders may go missing at once without raising doubt, however small the shop.
const fewMissing = 20

// compare reads the whole shop, to find the changes that leave no trace for a poll.
//
// If over half of the orders are missing, the shop's database is probably being restored. The orders are then removed
// only if somebody asked for this comparison, or if the previous one found the same.
func (s *Syncer) compare(ctx context.Context, askedFor bool) error {
	return s.comparing.run(ctx, func() error {
		err := s.compareOnce(ctx, askedFor)
		return s.recordFailure(ctx, err, func(c *ledger.Change, message string) { c.Progress.CompareFailure = message })
	})
}

// packPaced is store.Pack in bursts of well under a millisecond.
func (s *Syncer) packPaced(orders []*models.Order) (packed []store.PackedOrder) {
	pacer := background.Pacer{Busy: s.busy}
	for some := range slices.Chunk(orders, 50) {
		pacer.GiveWay()
		packed = append(packed, store.Pack(some)...)
	}
	return packed
}

func (s *Syncer) compareOnce(ctx context.Context, askedFor bool) error {
	start, view := s.ledger.Now(), s.ledger.Store.View(ctx)
	answered, err := answeredStatuses(view)
	if err != nil {
		return err
	}
	before, err := s.progress(ctx)
	if err != nil {
		return err
	}
	reader, err := s.inspect(ctx)
	if err != nil {
		return err
	}
	patience := s.Patience
	if askedFor {
		patience = 0
	}
	var missing []int64
	var through int64
	for page, err := range reader.Scan(ctx, s.hasher, woo.ScanOptions{TempDir: s.tempDir, Busy: s.busy}) {
		if err != nil {
			return fromShop(err)
		}
		stored, err := view.OrderHashesBetween(page.After, page.Through)
		if err != nil {
			return err
		}
		changed, absent := differences(s.packPaced(page.Orders), stored)
		missing, through = append(missing, absent...), page.Through
		// The page was read ahead of time, and a poll may have stored something newer since, so read these again.
		ids := make([]int64, len(changed))
		for i, order := range changed {
			ids[i] = order.ID
		}
		if err := s.refresh(ctx, reader, ids, patience); err != nil {
			return err
		}
	}
	beyond, err := view.OrderHashesBetween(through, math.MaxInt64)
	if err != nil {
		return err
	}
	_, absent := differences(nil, beyond)
	missing = append(missing, absent...)

	progress, err := s.progress(ctx)
	if err != nil {
		return err
	}
	vanished := 0
	if len(missing) > max(fewMissing, progress.Orders/2) && !askedFor && progress.Vanished == 0 {
		vanished, missing = len(missing), nil
	}
	if err := s.refresh(ctx, reader, missing, 0); err != nil {
		return err
	}
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		sameRanges := slices.Equal(reader.SharedRanges, woo.SharedRanges(c.Scorer.Settings()))
		if sameRanges && c.Progress.Cursor.Storage == reader.Options().Storage {
			c.Progress.ComparedAt, c.Progress.Vanished, c.Progress.CompareFailure = start, vanished, ""
			// A restore that was noticed during this comparison needs another.
			c.Progress.CompareSoon = c.Progress.CompareSoon && !before.CompareSoon
		}
		return forgetMassEdits(c.Tx, answered)
	})
}
