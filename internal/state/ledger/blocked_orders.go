package ledger

import (
	"reflect"
	"slices"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// judgeByBlocks notes in their facts the blocks that new orders run into. An order is judged again at each change
// until it is accepted, since the shop reuses an unpaid one for the shopper's next try.
func (c *Change) judgeByBlocks(orders []store.PackedOrder, facts map[int64]models.OrderFacts) error {
	var ids []int64
	for _, order := range orders {
		known := facts[order.ID]
		isNew := c.isRecent(order.CreatedAt) || c.isRecent(order.PaidAt)
		if isNew && order.CustomerID != "" && !known.Screened && !known.Confirmed && !known.Known {
			ids = append(ids, order.ID)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	anyBlocks, err := c.Tx.HasBlocks()
	wasBlocked := slices.ContainsFunc(ids, func(id int64) bool { return len(facts[id].BlockIDs) > 0 })
	if err != nil || (!anyBlocks && !wasBlocked) {
		return err
	}
	stored, err := c.Tx.Orders(ids)
	if err != nil {
		return err
	}
	for _, order := range orders {
		before := stored[order.ID]
		if !slices.Contains(ids, order.ID) || (before != nil && c.Scorer.Accepts(before)) {
			continue
		}
		if err := c.judgeOrder(order.Order, facts); err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) judgeOrder(order *models.Order, facts map[int64]models.OrderFacts) error {
	typed := engine.WithFacts(order, models.OrderFacts{})
	verdict, err := blocks.Judge(c.Tx.View, c.Scorer, blocks.Case{Order: typed, InForce: blocks.PlacedUnder(typed)})
	if err != nil {
		return err
	}
	known := facts[order.ID]
	known.BlockIDs, known.Impersonation = verdict.IDs(), verdict.Impersonation
	if reflect.DeepEqual(known, facts[order.ID]) {
		return nil
	}
	known.OrderID = order.ID
	facts[order.ID] = known
	return c.Tx.PutOrderFacts([]models.OrderFacts{known})
}

// ConfirmOrder gives an order that was taken for an impostor's to the customer whose email it has.
func (c *Change) ConfirmOrder(id int64, by models.Actor) error {
	order, err := c.Order(id)
	if err != nil {
		return err
	}
	if order.Claim == nil {
		return models.Errorf(models.CodeConflict, "id", "order %s is its customer's already", order.Number())
	}
	family, err := c.Tx.Orders(append([]int64{id, order.PartOf}, order.Parts...))
	if err != nil {
		return err
	}
	for _, member := range family {
		err := c.UpdateFacts(member, func(facts *models.OrderFacts) error {
			facts.Confirmed, facts.Impersonation, facts.BlockIDs = true, nil, nil
			return nil
		})
		if err != nil {
			return err
		}
	}
	return c.Tx.Audit(c.Now, by, "ORDER_CONFIRMED", strconv.FormatInt(id, 10))
}

// eraseImpostor erases the orders that others have placed under a customer's email, since those have the email too.
func (c *Change) eraseImpostor(customerID string, by models.Actor) error {
	id := models.ImpostorID(customerID)
	found, err := c.Tx.Customers([]string{id})
	if err != nil || found[id] == nil {
		return err
	}
	_, err = c.Erase(id, by)
	return err
}
