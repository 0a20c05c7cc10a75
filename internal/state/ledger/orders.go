package ledger

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/blocks"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// PutOrders stores new and changed orders and removes deleted ones. Once the first import is done, it also rescores
// the customers concerned.
func (c *Change) PutOrders(changed []store.PackedOrder, deleted []int64) error {
	if err := c.freeReusedIDs(changed); err != nil {
		return fmt.Errorf("remove the orders whose ids were reused: %w", err)
	}
	return c.putOrders(changed, deleted)
}

// putOrders is PutOrders for orders that are known to be the stored orders of their ids, or new.
func (c *Change) putOrders(changed []store.PackedOrder, deleted []int64) error {
	changed, facts, err := c.withFacts(changed, deleted)
	if err != nil {
		return err
	}
	changes, err := c.pairWithStored(changed, deleted)
	if err != nil {
		return err
	}
	for _, change := range changes {
		c.countOrder(change.Before, -1)
		c.countOrder(change.After, +1)
	}
	c.noteRewrittenPast(changes)
	// This comes first, so that a score change from a new reading of the statuses is not attributed to these orders.
	if err := c.Understand(); err != nil {
		return err
	}
	byCustomer := map[string][]engine.OrderChange{}
	if c.Progress.Imported() {
		byCustomer = groupByCustomer(changes)
	}
	if err := c.catchUpWithRescore(keys(byCustomer)); err != nil {
		return err
	}
	if err := c.Tx.PutOrders(changed); err != nil {
		return fmt.Errorf("store the orders: %w", err)
	}
	if err := c.Tx.DeleteOrders(deleted); err != nil {
		return err
	}
	c.Progress.Revision++
	if !c.Progress.Imported() {
		return nil
	}
	withLiveChange, err := c.announce(changes, facts)
	if err != nil {
		return fmt.Errorf("record the orders' events: %w", err)
	}
	if err := c.rescoreAfterOrders(byCustomer, withLiveChange); err != nil {
		return err
	}
	return c.forgetAnonymized(changes)
}

func (c *Change) rescoreAfterOrders(byCustomer map[string][]engine.OrderChange, withLiveChange map[string]bool) error {
	for _, historic := range []bool{true, false} {
		job := rescore{causes: map[string]models.Cause{}, historic: historic}
		for id, own := range byCustomer {
			if withLiveChange[id] != historic {
				job.causes[id] = engine.CauseOf(own)
			}
		}
		// The profile may outlive its orders, for the sake of a block or a note, but an erased name must not.
		job.edit = func(customer *models.Customer) {
			if slices.ContainsFunc(byCustomer[customer.ID], becameAnonymous) {
				customer.Email, customer.Name = "", ""
			}
		}
		if err := c.rescore(job); err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) pairWithStored(changed []store.PackedOrder, deleted []int64) ([]engine.OrderChange, error) {
	ids := slices.Clone(deleted)
	for _, order := range changed {
		ids = append(ids, order.ID)
	}
	stored, err := c.Tx.Orders(ids)
	changes := make([]engine.OrderChange, 0, len(ids))
	for _, order := range changed {
		changes = append(changes, engine.OrderChange{Before: stored[order.ID], After: order.Order})
	}
	for _, id := range deleted {
		changes = append(changes, engine.OrderChange{Before: stored[id]})
	}
	return changes, err
}

func groupByCustomer(changes []engine.OrderChange) map[string][]engine.OrderChange {
	groups := map[string][]engine.OrderChange{}
	for _, change := range changes {
		for _, order := range []*models.Order{change.Before, change.After} {
			if order != nil && order.CustomerID != "" {
				groups[order.CustomerID] = append(groups[order.CustomerID], change)
			}
		}
	}
	return groups
}

func (c *Change) countOrder(order *models.Order, sign int) {
	if order == nil || order.PartOf != 0 {
		return
	}
	p := &c.Progress
	p.Census.Add(order, sign, c.Now)
	p.Orders += sign
	if p.Currencies == nil {
		p.Currencies = map[string]map[string]int{}
	}
	if p.Currencies[order.Currency] == nil {
		p.Currencies[order.Currency] = map[string]int{}
	}
	counts := p.Currencies[order.Currency]
	counts[order.RateCurrency] += sign
	if counts[order.RateCurrency] == 0 {
		delete(counts, order.RateCurrency)
	}
	if len(counts) == 0 {
		delete(p.Currencies, order.Currency)
	}
}

// withFacts merges Goodfaith's own facts into orders from the shop, and anonymises the orders of erased customers.
func (c *Change) withFacts(
	orders []store.PackedOrder, deleted []int64,
) ([]store.PackedOrder, map[int64]models.OrderFacts, error) {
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
	if err := c.matchBlocks(orders, facts); err != nil {
		return nil, nil, fmt.Errorf("match the orders against the blocks: %w", err)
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
	order, err := c.Tx.Order(id)
	if err == nil && order == nil {
		err = models.Errorf(models.CodeNotFound, "orderId", "no live order has the id %d", id)
	}
	return order, err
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
	err = c.Tx.PutOrderFacts([]models.OrderFacts{facts})
	if err != nil || reflect.DeepEqual(engine.WithFacts(order, before), engine.WithFacts(order, facts)) {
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
	return c.putOrders(packed, nil)
}

// matchBlocks records in the facts of new orders which blocks they match. An order is matched again at each change
// until it is accepted, since the shop reuses an unpaid order for the shopper's next attempt.
func (c *Change) matchBlocks(orders []store.PackedOrder, facts map[int64]models.OrderFacts) error {
	var ids []int64
	for _, order := range orders {
		known := facts[order.ID]
		isNew := c.isRecent(order.CreatedAt) || c.isRecent(order.PaidAt)
		if isNew && !order.Anonymized && !known.Screened && !known.Confirmed && !known.Known {
			ids = append(ids, order.ID)
		}
	}
	if len(ids) == 0 {
		return nil
	}
	anyBlocks, err := c.Tx.HasBlocks()
	wasBlocked := slices.ContainsFunc(ids, func(id int64) bool {
		return len(facts[id].BlockIDs) > 0 || facts[id].NearBlock
	})
	if err != nil || (!anyBlocks && !wasBlocked) {
		return err
	}
	stored, err := c.Tx.Orders(ids)
	if err != nil {
		return err
	}
	for _, order := range orders {
		before := stored[order.ID]
		// An express button can add the email and the address after the payment.
		wasComplete := before != nil && c.Scorer.Accepts(before) && (before.CustomerID != "" || order.CustomerID == "")
		if !slices.Contains(ids, order.ID) || wasComplete {
			continue
		}
		if err := c.matchOrder(order.Order, facts); err != nil {
			return err
		}
	}
	return nil
}

func (c *Change) matchOrder(order *models.Order, facts map[int64]models.OrderFacts) error {
	typed := engine.WithFacts(order, models.OrderFacts{})
	verdict, err := blocks.Match(c.Tx.View, c.Scorer, blocks.Case{Order: typed, InForce: blocks.PlacedUnder(typed)})
	if err != nil {
		return err
	}
	known := facts[order.ID]
	known.BlockIDs, known.Impersonation, known.NearBlock = verdict.IDs(), verdict.Impersonation, verdict.Near
	if reflect.DeepEqual(known, facts[order.ID]) {
		return nil
	}
	known.OrderID = order.ID
	facts[order.ID] = known
	return c.Tx.PutOrderFacts([]models.OrderFacts{known})
}

// ConfirmOrder attributes an order that was treated as an impersonation to the customer whose email it has.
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
	impostor, err := c.Tx.Customer(id)
	if err != nil || impostor == nil {
		return err
	}
	_, err = c.Erase(id, by)
	return err
}
