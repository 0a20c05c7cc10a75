package ingest

import (
	"context"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// Commits grow as the import goes on, since their cost grows with the indexes. An interruption loses the last one.
const (
	fewestOrdersPerCommit = 3000
	mostOrdersPerCommit   = 12_000
	mostLinesPerCommit    = 50_000
)

// firstImport stores every order and then scores every customer. It goes on from wherever an earlier one stopped.
func (s *Syncer) firstImport(ctx context.Context, reader *woo.Reader) error {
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
	return s.ledger.FinishPass(ctx)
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
		if c.Progress.Cursor.Storage == "" {
			c.Progress.Cursor, c.Progress.ComparedAt = cursor, cursor.At
		}
		c.Progress.ImportTotal = total
		noteSuccess(&c.Progress)
		return nil
	})
}

func (s *Syncer) importOrders(ctx context.Context, reader *woo.Reader, stored int64) error {
	var pending []store.PackedOrder
	read := stored
	commit := func(last bool) error {
		err := s.withShop(ctx, reader, func(c *ledger.Change) error {
			if c.Progress.ImportThrough != stored || c.Progress.ImportRead {
				return errOvertaken
			}
			if c.Progress.ImportThrough = read; last {
				c.FinishReading()
			}
			return c.PutOrders(pending, nil)
		})
		stored, pending = read, nil
		return err
	}
	lines, size := 0, fewestOrdersPerCommit
	for page, err := range reader.Scan(ctx, s.hasher, woo.ScanOptions{After: stored, TempDir: s.tempDir, Copied: s.noteCopied(ctx)}) {
		if err != nil {
			return fromShop(err)
		}
		read, pending = page.Through, append(pending, store.Pack(page.Orders)...)
		for _, order := range page.Orders {
			lines += len(order.Lines)
		}
		if len(pending) >= size || lines >= mostLinesPerCommit {
			if err := commit(false); err != nil {
				return err
			}
			lines, size = 0, min(2*size, mostOrdersPerCommit)
		}
	}
	return commit(true)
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

// withShop runs a transaction with the facts about the shop brought up to date. Call it after reading orders, so
// that every category which they name is known.
func (s *Syncer) withShop(ctx context.Context, reader *woo.Reader, work func(*ledger.Change) error) error {
	shop, err := reader.Describe(ctx)
	if err != nil {
		return fromShop(err)
	}
	return s.ledger.Update(ctx, func(c *ledger.Change) error {
		if err := c.SetShop(shop); err != nil {
			return err
		}
		return work(c)
	})
}
