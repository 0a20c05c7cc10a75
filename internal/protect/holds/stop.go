package holds

import (
	"context"
	"errors"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/woo/rest"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	verifyEvery      = time.Hour
	verifyTimeout    = time.Minute
	betweenStopMails = 24 * time.Hour
)

func (d *Queue) comparison() rest.Comparison {
	return rest.Comparison{Client: d.CurrentREST(), Hasher: d.hasher, Now: d.ledger.Now()}
}

// Verify stops all changes to orders if the REST API and the database are of different shops, and lets them go on
// once they are of the same.
func (d *Queue) Verify(ctx context.Context) error {
	view := d.ledger.Store.View(ctx)
	watch, err := view.OrderWatch()
	if err != nil {
		return err
	}
	if d.CurrentREST() != nil {
		err = d.compareShops(ctx, view, watch.Stop)
	}
	if other, differs := errors.AsType[*rest.OtherShopError](err); differs {
		return d.stop(ctx, other)
	}
	if err != nil || watch.Stop == nil {
		return err
	}
	return d.ledger.Update(ctx, func(c *ledger.Change) error {
		watch, err := c.Tx.OrderWatch()
		if err != nil {
			return err
		}
		watch.Stop = nil
		return c.Tx.PutOrderWatch(watch)
	})
}

// compareShops includes the order that caused a stop, for as long as something is to be done to it.
func (d *Queue) compareShops(ctx context.Context, view store.View, stop *store.OrderStop) error {
	var also []int64
	if stop != nil {
		lane := store.OrderLane(stop.OrderID)
		pending, err := view.CountJobs(store.JobFilter{Lane: &lane, Status: new(models.JobPending)})
		if err != nil {
			return err
		}
		if pending > 0 {
			also = []int64{stop.OrderID}
		}
	}
	ctx, cancel := context.WithTimeout(ctx, verifyTimeout)
	defer cancel()
	reader, err := d.shop.Inspect(ctx)
	if err != nil {
		return err
	}
	_, err = d.comparison().Shops(ctx, reader, also...)
	return err
}

func (d *Queue) stop(ctx context.Context, cause *rest.OtherShopError) error {
	return d.ledger.Update(ctx, func(c *ledger.Change) error {
		watch, err := c.Tx.OrderWatch()
		if err != nil || watch.Stop != nil {
			return err
		}
		watch.Stop = &store.OrderStop{Since: c.Now, Reason: cause.Error(), OrderID: cause.OrderID}
		to := c.Scorer.Settings().Screening.Recipients
		if len(to) > 0 && c.Now.Sub(watch.StopMailedAt) > betweenStopMails {
			watch.StopMailedAt = c.Now
			message := notify.Message{Headline: "All changes to orders have stopped", Text: StopWarning(watch.Stop)}
			if _, err := d.notifier.ByMail(c, to, message); err != nil {
				return err
			}
		}
		return c.Tx.PutOrderWatch(watch)
	})
}
