package ledger

import (
	"maps"
	"reflect"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// withFacts merges what we know of orders into the shop's copies, and takes an erased customer out of theirs.
func (c *Change) withFacts(orders []store.PackedOrder, deleted []int64) ([]store.PackedOrder, map[int64]models.OrderFacts, error) {
	if !c.Progress.Imported() {
		return orders, nil, nil
	}
	ids, owners := slices.Clone(deleted), []string{}
	for _, order := range orders {
		ids = append(append(ids, order.ID), order.Parts...)
		owners = append(owners, order.CustomerID)
	}
	facts, err := c.Tx.OrderFacts(ids)
	if err != nil {
		return nil, nil, err
	}
	if err := c.judgeByBlocks(orders, facts); err != nil {
		return nil, nil, err
	}
	for _, known := range facts {
		if known.Impersonation != nil {
			owners = append(owners, models.ImpostorID(known.Impersonation.CustomerID))
		}
	}
	erasures, err := c.Tx.Erasures(owners)
	merged := slices.Clone(orders)
	for i, packed := range orders {
		order := packed.Order
		if known, has := factsOfPurchase(order, facts); has {
			order = engine.WithFacts(order, known)
		}
		if at, erased := erasures[order.CustomerID]; order.Anonymized || (erased && !order.CreatedAt.After(at)) {
			order = engine.Anonymized(order)
		}
		merged[i] = packed.Amended(order)
	}
	return merged, facts, err
}

// factsOfPurchase adds to an order's facts those of its parts, since a dispute or a hold can name any of them.
func factsOfPurchase(order *models.Order, facts map[int64]models.OrderFacts) (models.OrderFacts, bool) {
	known, has := facts[order.ID]
	for _, id := range order.Parts {
		part, partHas := facts[id]
		has = has || partHas
		known.Excused = known.Excused || part.Excused
		if len(known.Reported) == 0 {
			known.Reported = part.Reported
		}
		if len(known.Entered) == 0 {
			known.Entered = part.Entered
		}
	}
	return known, has
}

// Order loads an order, and fails if it is not there.
func (c *Change) Order(id int64) (*models.Order, error) {
	orders, err := c.Tx.Orders([]int64{id})
	if err == nil && orders[id] == nil {
		err = models.Errorf(models.CodeNotFound, "orderId", "no live order has the id %d", id)
	}
	return orders[id], err
}

// UpdateFacts changes what we know of an order, and carries that into its customer's score.
func (c *Change) UpdateFacts(order *models.Order, edit func(*models.OrderFacts) error) error {
	all, err := c.Tx.OrderFacts([]int64{order.ID})
	if err != nil {
		return err
	}
	before := all[order.ID]
	before.OrderID = order.ID
	facts := before
	facts.Reported, facts.Entered = slices.Clone(before.Reported), slices.Clone(before.Entered)
	if err := edit(&facts); err != nil {
		return err
	}
	if err := c.Tx.PutOrderFacts([]models.OrderFacts{facts}); err != nil || reflect.DeepEqual(engine.WithFacts(order, before), engine.WithFacts(order, facts)) {
		return err
	}
	return c.storeAgain([]int64{order.ID, order.PartOf})
}

// storeAgain passes stored orders through PutOrders again, after a change to what is merged into them.
func (c *Change) storeAgain(ids []int64) error {
	orders, err := c.Tx.Orders(ids)
	if err != nil {
		return err
	}
	hashes, err := c.Tx.OrderHashes(ids)
	if err != nil {
		return err
	}
	var packed []store.PackedOrder
	for _, id := range slices.Sorted(maps.Keys(orders)) {
		packed = append(packed, store.PackedOrder{Hash: hashes[id]}.Amended(orders[id]))
	}
	return c.PutOrders(packed, nil)
}
