package ledger

import (
	"github.com/goodfaith-dev/goodfaith/internal/store"
)

// CardTestersAmong gives the change to each of some emails that would be set aside for having been seen in an attack.
func CardTestersAmong(view store.View, ids []string) ([]store.CustomerChange, error) {
	customers, err := view.Customers(ids)
	var changes []store.CustomerChange
	for _, id := range keys(customers) {
		before := customers[id]
		after := new(*before)
		after.InAttack = true
		if after.CardTester() && !before.InAttack {
			changes = append(changes, store.CustomerChange{Before: before, After: after})
		}
	}
	return changes, err
}

// SetAside takes emails that were seen in an attack out of the lists and figures of customers. No score depends on it.
func (c *Change) SetAside(ids []string) error {
	changes, err := CardTestersAmong(c.Tx.View, ids)
	if err != nil || len(changes) == 0 {
		return err
	}
	c.Progress.Revision++ // so that the overview is worked out again
	return c.Tx.PutCustomers(changes)
}
