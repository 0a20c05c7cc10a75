package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// The first import scores everybody by their own orders, and then links the few who share something. Looking for
// each customer's links as it comes would search and rewrite the index of fingerprints at every step.

const linkedPerStep = 6000

// BeginReading prepares an empty state for the first import's orders.
func (c *Change) BeginReading() error { return c.Tx.SuspendIndexes(store.ImportIndexes) }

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
	c.Progress.Pass = &store.Pass{Cause: models.CauseImport, Stage: store.StageUnlinked}
	return c.Tx.RestoreIndexes(store.OrderIndexes)
}

// linksWait reports whether links are left for the first import to find later.
func (c *Change) linksWait() bool {
	return !c.Progress.ImportRead || (c.Progress.Pass != nil && c.Progress.Pass.Stage == store.StageUnlinked)
}

func (c *Change) beginLinking() error {
	c.Progress.Pass.Stage, c.Progress.Pass.Through = store.StageLinking, ""
	return c.Tx.RestoreIndexes(store.HolderIndexes)
}

func (c *Change) stepLinking(steps *stepReader) (err error) {
	pass := c.Progress.Pass
	if steps.sharers == nil {
		if steps.sharers, err = c.Tx.Sharers(c.mostHolders()); err != nil {
			return err
		}
	}
	next, done := slices.BinarySearch(steps.sharers, pass.Through)
	if done {
		next++
	}
	ids := steps.sharers[next:min(next+linkedPerStep, len(steps.sharers))]
	if len(ids) == 0 {
		return c.endPass()
	}
	pass.Through = ids[len(ids)-1]
	return c.rescore(rescore{causes: because(pass.Cause, ids), sweeping: pass.Cause, relink: true, assessed: true})
}
