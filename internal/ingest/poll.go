package ingest

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// poll does the first import if that is not done, and then reads the orders that show a sign of change.
func (s *Syncer) poll(ctx context.Context, thorough bool) error {
	return s.polling.take(ctx, func() error {
		err := retryIfOvertaken(func() error { return s.pollOnce(ctx, thorough) })
		return s.noteFailure(ctx, err, func(c *ledger.Change, message string) {
			c.Progress.Failure = message
			if c.Progress.FailingSince.IsZero() {
				c.Progress.FailingSince = c.Now
			}
		})
	})
}

func (s *Syncer) pollOnce(ctx context.Context, thorough bool) error {
	reader, err := s.inspect(ctx)
	if err != nil {
		return err
	}
	progress, err := s.catchUp(ctx, reader)
	if err != nil {
		return err
	}
	if err := s.followOptions(ctx, reader, &progress); err != nil {
		return err
	}

	start := s.ledger.Clock.Now()
	var refreshErr error
	cursor, err := s.watcher.Poll(ctx, reader, progress.Cursor, start, thorough, func(ids []int64) error {
		refreshErr = s.refresh(ctx, reader, ids)
		return refreshErr
	})
	if refreshErr != nil {
		return refreshErr
	}
	if err != nil {
		return fromShop(err)
	}
	// An older cursor only reads some orders again.
	return s.ledger.Update(store.Expendable(ctx), func(c *ledger.Change) error {
		if c.Progress.Cursor.Storage == cursor.Storage {
			c.Progress.Cursor, c.Progress.SyncedAt = cursor, start
		}
		noteSuccess(&c.Progress)
		return c.Understand() // orders come to rest with time alone
	})
}

// catchUp does the first import and an upgrade's reading, if either is not done.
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

// followOptions takes in a change of the shop's options. After a change of storage the old cursor means nothing,
// so it starts a new one and makes a full comparison due.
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

// refresh makes the stored copies of some orders equal to the shop's. An order is removed only when a query for
// that very id has succeeded and not found it live.
func (s *Syncer) refresh(ctx context.Context, reader *woo.Reader, ids []int64) error {
	for batch := range slices.Chunk(ids, woo.BatchSize) {
		err := s.refreshing.take(ctx, func() error {
			return retryIfOvertaken(func() error { return s.refreshBatch(ctx, reader, batch) })
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Syncer) refreshBatch(ctx context.Context, reader *woo.Reader, ids []int64) error {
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
	changed, missing := differences(store.Pack(orders), stored)
	if len(changed)+len(missing) == 0 {
		return nil
	}
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		if c.Progress.Revision != progress.Revision || c.Progress.Cursor.Storage != reader.Options().Storage {
			return errOvertaken
		}
		return c.PutOrders(changed, missing)
	})
}

// differences uses up the map of stored hashes.
func differences(orders []store.PackedOrder, stored map[int64]int64) (changed []store.PackedOrder, missing []int64) {
	for _, order := range orders {
		if hash, known := stored[order.ID]; !known || hash != order.Hash {
			changed = append(changed, order)
		}
		delete(stored, order.ID)
	}
	for id := range stored {
		missing = append(missing, id)
	}
	return changed, missing
}

func noteSuccess(progress *store.Progress) { progress.Failure, progress.FailingSince = "", time.Time{} }

// noteFailure puts a failure to read the shop into the status, and passes the error on.
func (s *Syncer) noteFailure(ctx context.Context, err error, note func(*ledger.Change, string)) error {
	if _, isShops := errors.AsType[ShopError](err); !isShops || ctx.Err() != nil {
		return err
	}
	if noteErr := s.ledger.Update(ctx, func(c *ledger.Change) error { note(c, err.Error()); return nil }); noteErr != nil {
		return errors.Join(err, noteErr)
	}
	return err
}
