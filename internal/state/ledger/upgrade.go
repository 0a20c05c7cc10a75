package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Orders that an earlier release stored lack what this one reads. An upgrade reads them all again, with no event and
// no rescoring, and then starts a pass. What has really changed in the shop meanwhile is left for the next poll, so
// that it is still news.

// UpgradeOrders stores afresh the orders with ids above one and up to another, given those that the shop has there.
func (c *Change) UpgradeOrders(after, through int64, fresh []store.PackedOrder) error {
	stored, err := c.Tx.OrdersBetween(after, through)
	if err != nil {
		return err
	}
	fresh = slices.DeleteFunc(slices.Clone(fresh), func(order store.PackedOrder) bool {
		return stored[order.ID] == nil || c.hasNews(stored[order.ID], order.Order)
	})
	fresh, _, err = c.withFacts(fresh, nil)
	if err != nil {
		return err
	}
	for _, order := range fresh {
		stored[order.ID] = order.Order
	}
	if after == 0 {
		c.Progress.Orders, c.Progress.Currencies, c.Progress.Census = 0, nil, statuses.Census{}
	}
	for _, order := range stored {
		c.countOrder(order, +1)
	}
	c.Progress.Revision++
	c.Progress.UpgradedThrough = through
	return c.Tx.PutOrders(fresh)
}

// hasNews reports whether a poll will find that an order has changed since it was stored.
func (c *Change) hasNews(stored, fresh *models.Order) bool {
	cursor := c.Progress.Cursor
	if fresh.ModifiedAt.After(stored.ModifiedAt) && fresh.ModifiedAt.After(cursor.At) {
		return true
	}
	if fresh.Status != stored.Status && !fresh.ModifiedAt.Before(cursor.At) {
		return true
	}
	return slices.ContainsFunc(fresh.Refunds, func(refund models.Refund) bool {
		known := slices.ContainsFunc(stored.Refunds, func(old models.Refund) bool { return old.ID == refund.ID })
		return !known && refund.ID > cursor.OrderID
	})
}

// FinishUpgrade has everybody rescored and linked again from the orders as they are now read.
func (c *Change) FinishUpgrade() error {
	c.Progress.Reading, c.Progress.UpgradedThrough = store.CurrentReading, 0
	c.Progress.Norms.Edits++
	c.startRescore(models.CauseSettings, true)
	return c.Understand()
}
