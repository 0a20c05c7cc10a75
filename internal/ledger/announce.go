package ledger

import (
	"cmp"
	"maps"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// announcing gathers what follows from some changes of orders.
type announcing struct {
	*Change
	facts    map[int64]models.OrderFacts
	amended  map[int64]bool // of facts
	placed   []*models.Order
	withNews map[string]bool
}

// announce records what has happened to orders, and gives the customers to whom any of it is news.
func (c *Change) announce(changes []engine.OrderChange, facts map[int64]models.OrderFacts) (map[string]bool, error) {
	c.watchForImport(changes, facts)
	a := announcing{Change: c, facts: facts, amended: map[int64]bool{}, withNews: map[string]bool{}}
	for _, change := range changes {
		switch {
		case change.After != nil:
			a.announceChange(c.asFirstSeen(change, facts[change.After.ID]))
		case change.Before != nil:
			delete(c.Progress.AwaitingLines, change.Before.ID)
			c.Record(OrderRemoved, change.Before.CustomerID, models.Event{OrderID: change.Before.ID})
			a.amendFacts(change.Before.ID, func(known *models.OrderFacts) { known.Known = true })
		}
	}
	if err := a.noteScoresWhenPlaced(); err != nil {
		return nil, err
	}
	var updated []models.OrderFacts
	for _, id := range slices.Sorted(maps.Keys(a.amended)) {
		updated = append(updated, facts[id])
	}
	return a.withNews, c.Tx.PutOrderFacts(updated)
}

func (a *announcing) amendFacts(id int64, edit func(*models.OrderFacts)) {
	known := a.facts[id]
	known.OrderID = id
	edit(&known)
	a.facts[id], a.amended[id] = known, true
}

func (a *announcing) announceChange(change engine.OrderChange) {
	before, after, known := change.Before, change.After, a.facts[change.After.ID]
	imported := a.isImporters(change, known)
	if imported && known.ImportedAt.IsZero() {
		a.amendFacts(after.ID, func(known *models.OrderFacts) { known.ImportedAt = a.Now })
	}
	isNews := !imported && after.CustomerID != "" && after.PartOf == 0 &&
		(before != nil || (!known.Known && a.isRecent(after.CreatedAt)))
	if isNews && before == nil && a.awaitsLines(after) {
		a.withNews[after.CustomerID] = true
		return
	}
	delete(a.Progress.AwaitingLines, after.ID)
	if isNews && before == nil {
		a.placed = append(a.placed, after)
	}
	if a.recordEvents(change, isNews) {
		a.withNews[after.CustomerID] = true
	}
	if before != nil && !known.WasAccepted && a.Scorer.Accepts(before) && !a.Scorer.Accepts(after) {
		a.amendFacts(after.ID, func(known *models.OrderFacts) { known.WasAccepted = true })
	}
}

// recordEvents reports whether the change is news to the order's customer.
func (a *announcing) recordEvents(change engine.OrderChange, isNews bool) bool {
	events := slices.DeleteFunc(a.Scorer.Events(change, a.Now), func(event models.Event) bool {
		return event.Kind == models.EventOrderAccepted && a.facts[event.OrderID].WasAccepted
	})
	anyLive := false
	for _, event := range events {
		// A refund with an old date on a known order has been copied in from elsewhere.
		live := isNews && (event.Kind != models.EventOrderRefunded || a.isRecent(event.At))
		anyLive = anyLive || live
		a.events = append(a.events, Occurrence{Event: event, Order: change.After, Historic: !live, Chain: a.Chain})
	}
	if len(events) > 0 || !isNews {
		return anyLive
	}
	fulfilled := change.Before.Traces.FulfilledAt.IsZero() && a.isRecent(change.After.Traces.FulfilledAt)
	return fulfilled || engine.CauseOf([]engine.OrderChange{change}) != models.CauseOrder
}

func (a *announcing) noteScoresWhenPlaced() error {
	ids := make([]string, len(a.placed))
	for i, order := range a.placed {
		ids[i] = order.CustomerID
	}
	customers, err := a.Tx.Customers(ids)
	for _, order := range a.placed {
		scores := cmp.Or(customers[order.CustomerID], models.NewCustomer("")).Scores()
		a.amendFacts(order.ID, func(known *models.OrderFacts) { known.WhenPlaced = &scores })
	}
	return err
}
