package ingest

import (
	"context"
	"math"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

// fewMissing is how many orders may go missing at once without raising doubt, however small the shop.
const fewMissing = 20

// compare reads the whole shop, to find the changes that leave no trace for a poll.
//
// When over half of the orders are missing, the likelier cause is a database in the middle of being restored. They
// are then removed only if somebody asked for this comparison, or if the one before found the same.
func (s *Syncer) compare(ctx context.Context, askedFor bool) error {
	return s.comparing.take(ctx, func() error {
		err := s.compareOnce(ctx, askedFor)
		return s.noteFailure(ctx, err, func(c *ledger.Change, message string) { c.Progress.CompareFailure = message })
	})
}

// packGently is store.Pack in bursts of well under a millisecond.
func (s *Syncer) packGently(orders []*models.Order) (packed []store.PackedOrder) {
	pacer := background.Pacer{Busy: s.busy}
	for some := range slices.Chunk(orders, 50) {
		pacer.GiveWay()
		packed = append(packed, store.Pack(some)...)
	}
	return packed
}

func (s *Syncer) compareOnce(ctx context.Context, askedFor bool) error {
	start, view := s.ledger.Now(), s.ledger.Store.View(ctx)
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
		changed, absent := differences(s.packGently(page.Orders), stored)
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
		}
		return nil
	})
}
