package ledger

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// PutOrders stores new and changed orders and removes deleted ones. Once the first import is done, it also rescores
// the customers concerned.
func (c *Change) PutOrders(changed []store.PackedOrder, deleted []int64) error {
	changes, err := c.pairWithStored(changed, deleted)
	if err != nil {
		return err
	}
	byCustomer := map[string][]engine.OrderChange{}
	if c.Progress.Imported() {
		byCustomer = groupByCustomer(changes)
	}
	if err := c.catchUpWithPass(keys(byCustomer)); err != nil {
		return err
	}
	if err := c.Tx.PutOrders(changed); err != nil {
		return err
	}
	if err := c.Tx.DeleteOrders(deleted); err != nil {
		return err
	}
	c.Progress.Revision++
	for _, change := range changes {
		c.countOrder(change.Before, -1)
		c.countOrder(change.After, +1)
		if c.Progress.Imported() && change.After != nil && change.After.CustomerID != "" {
			c.events = append(c.events, change.Events(c.Now)...)
		}
	}

	job := rescore{causes: map[string]models.Cause{}}
	for id, own := range byCustomer {
		job.causes[id] = engine.CauseOf(own)
	}
	job.edit = func(customer *models.Customer) {
		// The profile may outlive its orders, for the sake of a block or a note, but an erased name must not.
		if slices.ContainsFunc(byCustomer[customer.ID], func(change engine.OrderChange) bool { return change.After != nil && change.After.Anonymized }) {
			customer.Email, customer.Name = "", ""
		}
	}
	return c.rescore(job)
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
	if order == nil {
		return
	}
	p := &c.Progress
	p.Orders += sign
	if p.Currencies == nil {
		p.Currencies = map[string]map[string]int{}
	}
	if p.Currencies[order.Currency] == nil {
		p.Currencies[order.Currency] = map[string]int{}
	}
	counts := p.Currencies[order.Currency]
	if counts[order.RateCurrency] += sign; counts[order.RateCurrency] == 0 {
		delete(counts, order.RateCurrency)
	}
	if len(counts) == 0 {
		delete(p.Currencies, order.Currency)
	}
}
