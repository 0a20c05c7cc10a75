package ledger

import (
	"maps"
	"slices"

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

// FinishReading marks the first import's orders as stored, and starts the pass that scores them.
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
	pass := c.Progress.Rescore
	if err := shared.update(c); err != nil {
		return err
	}
	next, done := slices.BinarySearch(shared.customers, pass.Through)
	if done {
		next++
	}
	ids := shared.customers[next:min(next+most, len(shared.customers))]
	if len(ids) == 0 {
		return c.endRescore()
	}
	pass.Through = ids[len(ids)-1]
	return c.rescore(rescore{causes: because(pass.Cause, ids), sweeping: pass.Cause, relink: true, assessed: true, shared: shared.values})
}
