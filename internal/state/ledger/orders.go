package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// PutOrders stores new and changed orders and removes deleted ones. Once the first import is done, it also rescores
// the customers concerned.
func (c *Change) PutOrders(changed []store.PackedOrder, deleted []int64) error {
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
	// This comes first, so that what a new understanding does to a score is not put down to these orders.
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
		return err
	}
	if err := c.Tx.DeleteOrders(deleted); err != nil {
		return err
	}
	c.Progress.Revision++
	if !c.Progress.Imported() {
		return nil
	}
	withNews, err := c.announce(changes, facts)
	if err != nil {
		return err
	}
	if err := c.rescoreAfterOrders(byCustomer, withNews); err != nil {
		return err
	}
	return c.forgetAnonymized(changes)
}

func (c *Change) rescoreAfterOrders(byCustomer map[string][]engine.OrderChange, withNews map[string]bool) error {
	for _, historic := range []bool{true, false} {
		job := rescore{causes: map[string]models.Cause{}, historic: historic}
		for id, own := range byCustomer {
			if withNews[id] != historic {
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
