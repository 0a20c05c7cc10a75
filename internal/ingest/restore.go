package ingest

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// fewestLost is how many of the newest accepted orders must be gone at once to show a restore. A single order may
	// simply have been deleted, and gateways delete unpaid orders.
	fewestLost       = 2
	wentBackShownFor = 3 * 24 * time.Hour
)

// watchForRestore notices that the shop's newest id has fallen below those of stored orders, as after a restore from a
// backup. A restore also undoes changes to older orders, which no poll can see, so a full comparison becomes due.
func (s *Syncer) watchForRestore(ctx context.Context, reader *woo.Reader) error {
	view := s.ledger.Store.View(ctx)
	lost, err := view.OrdersAfter(s.watcher.NewestID())
	if err != nil || len(lost) < fewestLost {
		return err
	}
	// These orders may have been placed since the poll began.
	end, err := reader.Position(ctx, s.ledger.Now())
	if err != nil {
		return fromShop(err)
	}
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	lost = slices.DeleteFunc(lost, func(order *models.Order) bool {
		return order.ID <= end.OrderID || order.PartOf != 0 || !scorer.Accepts(order)
	})
	if len(lost) < fewestLost {
		return nil
	}
	return s.ledger.Update(ctx, func(c *ledger.Change) error {
		c.Progress.WentBackAt, c.Progress.CompareSoon = c.Now, true
		return nil
	})
}

// needsComparison reports whether a restore calls for a comparison ahead of the schedule. While many orders are missing
// the restore may still be running, and an early second comparison would remove them.
func needsComparison(p store.Progress) bool { return p.CompareSoon && p.Vanished == 0 }

func restoreWarnings(p store.Progress, now time.Time) (warnings warningList) {
	warnings.addIf(now.Sub(p.WentBackAt) < wentBackShownFor,
		"The shop seems to have gone back in time, as after a restore from a backup: at %s its newest orders were "+
			"gone, or new orders had their ids. Compare the shop's orders with the payments at your gateway. "+
			"A new order inherits nothing from an earlier order with the same id.",
		p.WentBackAt.UTC().Format(time.RFC3339))
	return warnings
}
