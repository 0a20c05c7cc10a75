package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/domain/statuses"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The first import scores everybody by their own orders, and then links the few who share something. Looking for
// each customer's links as it comes would search and rewrite the index of fingerprints at every step.

const linkedPerStep = 12_000

// BeginReading prepares an empty state for the first import's orders.
func (c *Change) BeginReading() error {
	c.Progress.Reading = store.CurrentReading
	return c.Tx.SuspendIndexes(store.ImportIndexes)
}

// ImportOrders stores orders of the first import, which are all new and are scored later.
func (c *Change) ImportOrders(orders []store.PackedOrder) error {
	c.Progress.Revision++
	for _, order := range orders {
		c.countOrder(order.Order, +1)
	}
	return c.Tx.AddOrders(orders)
}

// FinishReading records that the first import's orders are stored, and starts the rescore run that scores them.
func (c *Change) FinishReading() error {
	c.Progress.ImportRead = true
	c.Progress.Rescore = &store.RescoreRun{Cause: models.CauseImport, Stage: store.StageUnlinked}
	if err := c.Understand(); err != nil {
		return err
	}
	return c.Tx.RestoreIndexes(store.OrderIndexes)
}

// linksWait reports whether links are left for the first import to find later.
func (c *Change) linksWait() bool {
	return !c.Progress.ImportRead || (c.Progress.Rescore != nil && c.Progress.Rescore.Stage == store.StageUnlinked)
}

func (c *Change) beginLinking() error {
	c.Progress.Rescore.Stage, c.Progress.Rescore.Through = store.StageLinking, ""
	return c.Tx.RestoreIndexes(store.HolderIndexes)
}

// sharing is what customers have in common. While they are first linked, only a change of settings can alter it.
type sharing struct {
	settingsVersion int64
	values          map[models.Fingerprint][]string // see store.View.SharedValues
	customers       []string                        // all that are listed there, in order
}

func (s *sharing) update(c *Change) error {
	if s.values != nil && s.settingsVersion == c.settingsVersion {
		return nil
	}
	values, err := c.Tx.SharedValues(c.mostHolders())
	if err != nil {
		return err
	}
	customers := slices.Concat(slices.Collect(maps.Values(values))...)
	slices.Sort(customers)
	*s = sharing{c.settingsVersion, values, slices.Compact(customers)}
	return nil
}

func (c *Change) stepLinking(shared *sharing, most int) error {
	run := c.Progress.Rescore
	if err := shared.update(c); err != nil {
		return err
	}
	next, done := slices.BinarySearch(shared.customers, run.Through)
	if done {
		next++
	}
	ids := shared.customers[next:min(next+most, len(shared.customers))]
	if len(ids) == 0 {
		return c.endRescore()
	}
	run.Through = ids[len(ids)-1]
	return c.rescore(rescore{causes: because(run.Cause, ids), runCause: run.Cause, relink: true,
		assessed: true, shared: shared.values})
}

// Orders that an earlier release stored lack what this one reads. An upgrade reads them all again, with no event and no
// rescoring, and then starts a rescore run. What has really changed in the shop meanwhile is left for the next poll, so
// that it can still fire rules.

// UpgradeOrders replaces the stored orders with ids in (after, through]. fresh has the shop's orders in that range.
func (c *Change) UpgradeOrders(after, through int64, fresh []store.PackedOrder) error {
	stored, err := c.Tx.OrdersBetween(after, through)
	if err != nil {
		return err
	}
	fresh = slices.DeleteFunc(slices.Clone(fresh), func(order store.PackedOrder) bool {
		return stored[order.ID] == nil || c.changedSinceStored(stored[order.ID], order.Order)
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

// changedSinceStored reports whether a poll will find that an order has changed since it was stored.
func (c *Change) changedSinceStored(stored, fresh *models.Order) bool {
	if isAnotherOrder(stored, fresh) {
		return true
	}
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
	c.Progress.Baselines.Edits++
	c.startRescore(models.CauseSettings, true)
	return c.Understand()
}
