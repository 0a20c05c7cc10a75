package ingest

import (
	"context"
	"math"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
)

// upgrade reads again the orders that an earlier release stored. It goes on from wherever an earlier try stopped.
func (s *Syncer) upgrade(ctx context.Context, reader *woo.Reader, done int64) error {
	options := woo.ScanOptions{After: done, TempDir: s.tempDir, Busy: s.busy}
	for page, err := range reader.Scan(ctx, s.hasher, options) {
		if err != nil {
			return fromShop(err)
		}
		orders := s.packGently(page.Orders)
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
			return errOvertaken
		}
		return work(c)
	})
}
