package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// An id does not identify an order. A shop that is restored from a backup gives the ids of the lost orders to new
// orders. WooCommerce's order key, which is random, tells the two apart.

// isAnotherOrder reports whether an order from the shop is not the stored order of its id.
func isAnotherOrder(stored, fresh *models.Order) bool {
	if fresh.Key == 0 { // WooCommerce saves the key a moment after the order's first row
		return stored.Key != 0 && !stored.CreatedAt.Equal(fresh.CreatedAt)
	}
	return stored.Key != 0 && stored.Key != fresh.Key
}

// freeReusedIDs removes the earlier order of each id that now belongs to another order, so that the new order inherits
// nothing and is announced as new.
func (c *Change) freeReusedIDs(orders []store.PackedOrder) error {
	ids := make([]int64, len(orders))
	for i, order := range orders {
		ids[i] = order.ID
	}
	stored, err := c.Tx.Orders(ids)
	if err != nil {
		return err
	}
	var replaced, unstored []int64
	for _, order := range orders {
		if before := stored[order.ID]; before == nil {
			unstored = append(unstored, order.ID)
		} else if isAnotherOrder(before, order.Order) {
			replaced = append(replaced, order.ID)
		}
	}
	if len(replaced) > 0 {
		c.Progress.CompareSoon = true
		if err := c.putOrders(nil, replaced); err != nil {
			return err
		}
	}
	facts, err := c.Tx.OrderFacts(slices.Concat(unstored, replaced))
	if err != nil {
		return err
	}
	for _, order := range orders {
		known := facts[order.ID]
		hasAnotherKey := known.RemovedKey != 0 && order.Key != 0 && known.RemovedKey != order.Key
		if hasAnotherKey || slices.Contains(replaced, order.ID) {
			if err := c.freeID(order.Order, known.RemovedFrom); err != nil {
				return err
			}
		}
	}
	return nil
}

// freeID takes an id away from the records of an order that has been removed from a customer.
func (c *Change) freeID(successor *models.Order, customerID string) error {
	c.Progress.WentBackAt = c.Now
	c.events = slices.DeleteFunc(c.events, func(o Occurrence) bool {
		return o.Kind == OrderRemoved && o.OrderID == successor.ID // reactors would take it for the new order's
	})
	c.RecordAsHistory(OrderIDReused, "", models.Event{OrderID: successor.ID})
	if err := c.Tx.FreeOrderID(successor, c.Now); err != nil || customerID == "" {
		return err
	}
	taken, err := c.Tx.BlocksOf([]string{customerID})
	if err != nil {
		return err
	}
	taken = slices.DeleteFunc(taken, func(block *models.Block) bool { return block.OrderID != successor.ID })
	if len(taken) == 0 {
		return nil
	}
	for _, block := range taken {
		block.OrderID = 0
	}
	return c.Tx.PutBlocks(taken)
}
