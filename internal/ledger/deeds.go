package ledger

import (
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/internal/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

// replaceDeeds keeps what rules count in step with some assessed customers' orders.
func (w *worksheet) replaceDeeds(ids []string, orders map[string][]*models.Order) error {
	var known []int64
	var deeds []store.Deed
	for _, id := range ids {
		if w.stored[id] != nil {
			known = append(known, velocity.Owner(id))
		}
		if !w.working[id].Own.Placeholder {
			deeds = append(deeds, velocity.DeedsOf(w.Scorer, orders[id], w.Now.Add(-velocity.Memory))...)
		}
	}
	return w.Tx.ReplaceDeeds(known, deeds)
}

// forget takes some customers and orders out of the logs, and the customers out of what rules count.
func (c *Change) forget(customerIDs []string, orderIDs []int64) error {
	owners := make([]int64, len(customerIDs))
	for i, id := range customerIDs {
		owners[i] = velocity.Owner(id)
	}
	if err := c.Tx.DeleteDeeds(owners); err != nil {
		return err
	}
	return c.Tx.Forget(customerIDs, orderIDs)
}
