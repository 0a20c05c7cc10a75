package ledger

import (
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func becameAnonymous(change engine.OrderChange) bool {
	return change.Before != nil && change.Before.CustomerID != "" && change.After != nil && change.After.Anonymized
}

// forgetAnonymized takes the shopper out of the records about orders that have just been anonymised, and out of all
// records if that was their last order.
func (c *Change) forgetAnonymized(changes []engine.OrderChange) error {
	var orderIDs []int64
	var orders []*models.Order
	owners := map[string]bool{}
	for _, change := range changes {
		if becameAnonymous(change) {
			orderIDs, owners[change.Before.CustomerID] = append(orderIDs, change.After.ID), true
			orders = append(orders, change.Before)
		}
	}
	remaining, err := c.Tx.Customers(keys(owners))
	if err != nil || len(orderIDs) == 0 {
		return err
	}
	maps.DeleteFunc(owners, func(id string, _ bool) bool { return remaining[id] != nil && remaining[id].Own.Stats.LiveOrders > 0 })
	c.events = slices.DeleteFunc(c.events, func(o Occurrence) bool { return owners[o.CustomerID] })
	if err := c.forgetBlockedValues(keys(owners), orders); err != nil {
		return err
	}
	return c.forget(keys(owners), orderIDs)
}

// Erase takes a customer out of the state, and keeps the sync from bringing them back with the orders that they have
// placed so far. A block stays, under the hashed id alone. It gives the number of orders that are now nobody's.
func (c *Change) Erase(id string, by models.Actor) (orders int, err error) {
	if !c.Progress.Imported() {
		return 0, models.Errorf(models.CodeConflict, "", "the first import is not done: try again once it is")
	}
	if err := c.amend([]string{id}, func(customer *models.Customer) {
		customer.Email, customer.Name, customer.Flag, customer.HoldThreshold = "", "", nil, 0
		if customer.Block != nil {
			customer.Block = new(*customer.Block)
			customer.Block.Reason = ""
		}
	}); err != nil {
		return 0, err
	}
	own, err := c.Tx.OrdersOf([]string{id})
	if err != nil {
		return 0, err
	}
	if err := c.forgetBlockedValues([]string{id}, own[id]); err != nil {
		return 0, err
	}
	if err := c.eraseImpostor(id, by); err != nil {
		return 0, err
	}
	var ids []int64
	through := c.Now
	for _, order := range own[id] {
		if ids = append(ids, order.ID); order.CreatedAt.After(through) {
			through = order.CreatedAt
		}
	}
	if err := c.Tx.PutErasure(id, through); err != nil {
		return 0, err
	}
	if err := c.storeAgain(ids); err != nil {
		return 0, err
	}
	if err := c.forget([]string{id}, nil); err != nil {
		return 0, err
	}
	left, err := c.Tx.Customers([]string{id})
	if err == nil && left[id] != nil && !left[id].Blocked() {
		c.Progress.Customers--
		err = c.Tx.PutCustomers([]store.CustomerChange{{Before: left[id]}})
	}
	if err != nil {
		return 0, err
	}
	if err := c.Tx.DeleteRemarks(id); err != nil {
		return 0, err
	}
	return len(ids), c.Tx.Audit(c.Now, by, "CUSTOMER_ERASED", id)
}
