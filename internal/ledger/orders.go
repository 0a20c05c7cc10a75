package ledger

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// newsWindow is how long before it is first seen an order can have been created and still be new. A checkout's
// draft lives for a day.
const newsWindow = 25 * time.Hour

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
	}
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

// announce records what has happened to orders, and gives the customers to whom any of it is news.
func (c *Change) announce(changes []engine.OrderChange, facts map[int64]models.OrderFacts) (map[string]bool, error) {
	withNews := map[string]bool{}
	var placed []*models.Order
	var updated []models.OrderFacts
	for _, change := range changes {
		before, after := change.Before, change.After
		if after == nil {
			if before != nil {
				known := facts[before.ID]
				known.OrderID, known.Known = before.ID, true
				updated = append(updated, known)
				c.Record(OrderRemoved, before.CustomerID, models.Event{OrderID: before.ID})
			}
			continue
		}
		isNews := before != nil || (!facts[after.ID].Known && after.CreatedAt.After(c.Progress.Cursor.At.Add(-newsWindow)))
		events := change.Events(c.Now)
		for _, event := range events {
			c.events = append(c.events, Occurrence{Event: event, Order: after, Historic: !isNews || after.CustomerID == "", Chain: c.Chain})
		}
		if isNews && (len(events) > 0 || engine.CauseOf([]engine.OrderChange{change}) != models.CauseOrder) {
			withNews[after.CustomerID] = true
		}
		if isNews && before == nil && after.CustomerID != "" {
			placed = append(placed, after)
		}
	}
	kept, err := c.scoresWhenPlaced(placed, facts)
	if err != nil {
		return nil, err
	}
	return withNews, c.Tx.PutOrderFacts(append(updated, kept...))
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
