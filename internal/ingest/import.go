package ingest

import (
	"context"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// These bound the memory that a batch takes, and what an interruption loses.
const (
	ordersPerCommit = 3000
	linesPerCommit  = 25_000
)

// firstImport stores every order and then scores every customer. It resumes where an earlier attempt stopped.
func (s *Syncer) firstImport(ctx context.Context, reader *woo.Reader) error {
	ctx = store.Expendable(ctx) // work that a power cut loses is done again
	defer s.ledger.Store.FoldLogAside(ctx, &s.ledger.Committed)()
	progress, err := s.progress(ctx)
	if err != nil {
		return err
	}
	if !progress.ImportRead {
		if err := s.beginImport(ctx, reader); err != nil {
			return err
		}
		if err := s.importOrders(ctx, reader, progress.ImportThrough); err != nil {
			return err
		}
	}
	return s.ledger.FinishRescore(ctx)
}

// beginImport notes where the shop's feeds end, so that the first poll finds all that changes during the import.
func (s *Syncer) beginImport(ctx context.Context, reader *woo.Reader) error {
	cursor, err := reader.Position(ctx, s.ledger.Now())
	if err != nil {
		return fromShop(err)
	}
	total, err := reader.CountOrders(ctx)
	if err != nil {
		return fromShop(err)
	}
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		c.Progress.ImportTotal = total
		clearFailure(&c.Progress)
		if c.Progress.Cursor.Storage != "" {
			return nil
		}
		c.Progress.Cursor, c.Progress.ComparedAt = cursor, cursor.At
		return c.BeginReading()
	})
}

// importOrders reads each batch while the previous one is being stored.
func (s *Syncer) importOrders(ctx context.Context, reader *woo.Reader, stored int64) error {
	gathered, err := s.ledger.NewImportBaselines(ctx, stored)
	if err != nil {
		return err
	}
	var storing errgroup.Group
	defer storing.Wait() //nolint:errcheck // the error that ends the import is returned already
	batch, lines := importBatch{after: stored, through: stored}, 0
	options := woo.ScanOptions{After: stored, TempDir: s.tempDir, Copied: s.noteCopied(ctx)}
	for page, err := range reader.Scan(ctx, s.hasher, options) {
		if err != nil {
			return fromShop(err)
		}
		batch.through, batch.orders = page.Through, append(batch.orders, store.Pack(page.Orders)...)
		gathered.Add(page.Orders)
		for _, order := range page.Orders {
			lines += len(order.Lines)
		}
		if len(batch.orders) < ordersPerCommit && lines < linesPerCommit {
			continue
		}
		if err := storing.Wait(); err != nil {
			return err
		}
		full := batch
		storing.Go(func() error { return s.storeBatch(ctx, reader, full) })
		batch, lines = importBatch{after: page.Through, through: page.Through}, 0
	}
	if err := storing.Wait(); err != nil {
		return err
	}
	batch.last, batch.baselines = true, gathered
	return s.storeBatch(ctx, reader, batch)
}

// importBatch has every order whose id is above after and at most through.
type importBatch struct {
	after, through int64
	orders         []store.PackedOrder
	last           bool
	baselines      *ledger.ImportBaselines // of all batches, with the last
}

func (s *Syncer) storeBatch(ctx context.Context, reader *woo.Reader, batch importBatch) error {
	return s.withShop(ctx, reader, func(c *ledger.Change) error {
		if c.Progress.ImportThrough != batch.after || c.Progress.ImportRead {
			return errConcurrentWrite
		}
		c.Progress.ImportThrough = batch.through
		if err := c.ImportOrders(batch.orders); err != nil || !batch.last {
			return err
		}
		if err := c.FinishReading(); err != nil {
			return err
		}
		return c.PutImportBaselines(batch.baselines)
	})
}

// noteCopied gives a function that records each further twentieth of the scan's first stage.
func (s *Syncer) noteCopied(ctx context.Context) func(share float64) error {
	noted := 0
	return func(share float64) error {
		percent := int(share*20) * 5
		if percent <= noted {
			return nil
		}
		noted = percent
		return s.ledger.Update(ctx, func(c *ledger.Change) error {
			c.Progress.ImportCopied = max(c.Progress.ImportCopied, percent)
			return nil
		})
	}
}

// upgrade reads again the orders that an earlier release stored. It resumes where an earlier attempt stopped.
func (s *Syncer) upgrade(ctx context.Context, reader *woo.Reader, done int64) error {
	options := woo.ScanOptions{After: done, TempDir: s.tempDir, Busy: s.busy}
	for page, err := range reader.Scan(ctx, s.hasher, options) {
		if err != nil {
			return fromShop(err)
		}
		orders := s.packPaced(page.Orders)
		err = s.upgradeStep(ctx, done, func(c *ledger.Change) error {
			return c.UpgradeOrders(done, page.Through, orders)
		})
		if err != nil {
			return err
		}
		done = page.Through
	}
	return s.upgradeStep(ctx, done, func(c *ledger.Change) error {
		if err := c.UpgradeOrders(done, math.MaxInt64, nil); err != nil {
			return err
		}
		return c.FinishUpgrade()
	})
}

func (s *Syncer) upgradeStep(ctx context.Context, done int64, work func(*ledger.Change) error) error {
	return s.ledger.Update(store.Expendable(ctx), func(c *ledger.Change) error {
		if !c.Progress.Outdated() || c.Progress.UpgradedThrough != done {
			return errConcurrentWrite
		}
		return work(c)
	})
}
