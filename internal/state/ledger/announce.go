package ledger

import (
	"cmp"
	"maps"
	"slices"
	"time"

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

const (
	// newsWindow is how long before it is first seen something can have happened and still be new. A checkout's draft
	// lives for a day.
	newsWindow = 25 * time.Hour
	// This many orders that look imported, each soon after the last, are an import.
	fewestInAnImport = 5
	importPause      = 2 * time.Minute
	// An importer can come back to an order for its refunds and its status.
	importAftermath = time.Hour
)

func (c *Change) isRecent(at time.Time) bool { return at.After(c.Progress.Cursor.At.Add(-newsWindow)) }

// arrives reports whether a change brings a purchase that the state has never had.
func arrives(change engine.OrderChange, facts map[int64]models.OrderFacts) bool {
	return change.Before == nil && change.After != nil && change.After.PartOf == 0 && !facts[change.After.ID].Known
}

// watchForImport counts the arriving orders that look like an importer's.
func (c *Change) watchForImport(changes []engine.OrderChange, facts map[int64]models.OrderFacts) {
	run := &c.Progress.ImportRun
	for _, change := range changes {
		if !arrives(change, facts) {
			continue
		}
		signs := c.Scorer.ImportSignsOf(change.After)
		if signs < engine.FinishedAtOnce && c.isRecent(change.After.CreatedAt) {
			continue
		}
		if c.Now.Sub(run.LastAt) > importPause {
			*run = models.ImportRun{}
		}
		run.Orders++
		run.LastAt = c.Now
		if signs == engine.Imported || run.Orders >= fewestInAnImport {
			c.Progress.LastImport = *run
		}
	}
}

func (c *Change) importUnderWay() bool {
	run := c.Progress.ImportRun
	return run.Orders >= fewestInAnImport && c.Now.Sub(run.LastAt) <= importPause
}

// isImporters reports whether a change is an importer's work, and so history whatever its dates.
func (c *Change) isImporters(change engine.OrderChange, known models.OrderFacts) bool {
	signs := c.Scorer.ImportSignsOf(change.After)
	switch {
	case !known.ImportedAt.IsZero():
		return c.Now.Sub(known.ImportedAt) <= importAftermath || c.importUnderWay()
	case change.Before != nil: // it can be seen between the importer's steps
		return signs == engine.Imported && c.Scorer.ImportSignsOf(change.Before) != engine.Imported
	case known.Known:
		return false
	}
	fitsAnImport := signs >= engine.Unwitnessed || !c.isRecent(change.After.CreatedAt)
	return signs == engine.Imported || (fitsAnImport && c.importUnderWay())
}
