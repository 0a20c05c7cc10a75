package ledger

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// announcer collects the events and facts that follow from some changes to orders.
type announcer struct {
	*Change
	facts          map[int64]models.OrderFacts
	amended        map[int64]bool // the orders whose facts have changed
	placed         []*models.Order
	withLiveChange map[string]bool
}

// announce records the events of changed orders. It returns the customers with a live change, as opposed to imported
// history.
func (c *Change) announce(changes []engine.OrderChange, facts map[int64]models.OrderFacts) (map[string]bool, error) {
	c.watchForImport(changes, facts)
	a := announcer{Change: c, facts: facts, amended: map[int64]bool{}, withLiveChange: map[string]bool{}}
	for _, change := range changes {
		switch {
		case change.After != nil:
			a.announceChange(c.asFirstSeen(change, facts[change.After.ID]))
			if order := change.After; order.Traces.HoldMeta != "" {
				purchase := models.Event{OrderID: cmp.Or(order.PartOf, order.ID)}
				c.RecordAsHistory(HoldMetaStored, order.CustomerID, purchase)
			}
		case change.Before != nil:
			delete(c.Progress.AwaitingLines, change.Before.ID)
			c.Record(OrderRemoved, change.Before.CustomerID, models.Event{OrderID: change.Before.ID})
			a.amendFacts(change.Before.ID, func(known *models.OrderFacts) {
				known.Known, known.RemovedKey, known.RemovedFrom = true, change.Before.Key, change.Before.CustomerID
			})
		}
	}
	if err := a.noteScoresWhenPlaced(); err != nil {
		return nil, err
	}
	var updated []models.OrderFacts
	for _, id := range slices.Sorted(maps.Keys(a.amended)) {
		updated = append(updated, facts[id])
	}
	return a.withLiveChange, c.Tx.PutOrderFacts(updated)
}

func (a *announcer) amendFacts(id int64, edit func(*models.OrderFacts)) {
	known := a.facts[id]
	known.OrderID = id
	edit(&known)
	a.facts[id], a.amended[id] = known, true
}

func (a *announcer) announceChange(change engine.OrderChange) {
	before, after, known := change.Before, change.After, a.facts[change.After.ID]
	imported := a.isImported(change, known)
	if imported && known.ImportedAt.IsZero() {
		a.amendFacts(after.ID, func(known *models.OrderFacts) { known.ImportedAt = a.Now })
	}
	isLive := !a.historic && !imported && after.CustomerID != "" && after.PartOf == 0 &&
		(before != nil || (!known.Known && a.isRecent(after.CreatedAt)))
	if isLive && before == nil && a.awaitsLines(after) {
		a.withLiveChange[after.CustomerID] = true
		return
	}
	delete(a.Progress.AwaitingLines, after.ID)
	if isLive && before == nil {
		a.placed = append(a.placed, after)
	}
	if a.recordEvents(change, isLive) {
		a.withLiveChange[after.CustomerID] = true
	}
	if before != nil && !known.WasAccepted && a.Scorer.Accepts(before) && !a.Scorer.Accepts(after) {
		a.amendFacts(after.ID, func(known *models.OrderFacts) { known.WasAccepted = true })
	}
}

// recordEvents records the events of one change, and reports whether the change is live.
func (a *announcer) recordEvents(change engine.OrderChange, isLive bool) bool {
	events := slices.DeleteFunc(a.Scorer.Events(change, a.Now), func(event models.Event) bool {
		return event.Kind == models.EventOrderAccepted && a.facts[event.OrderID].WasAccepted
	})
	anyLive := false
	for _, event := range events {
		// A refund with an old date on a known order has been copied in from elsewhere.
		live := isLive && (event.Kind != models.EventOrderRefunded || a.isRecent(event.At))
		anyLive = anyLive || live
		a.events = append(a.events, Occurrence{Event: event, Order: change.After, Historic: !live, Chain: a.Chain})
	}
	if len(events) > 0 || !isLive {
		return anyLive
	}
	fulfilled := change.Before.Traces.FulfilledAt.IsZero() && a.isRecent(change.After.Traces.FulfilledAt)
	return fulfilled || engine.CauseOf([]engine.OrderChange{change}) != models.CauseOrder
}

func (a *announcer) noteScoresWhenPlaced() error {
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
	// liveWindow is how old an order or refund can be when it is first seen and still count as live. A checkout's draft
	// lives for a day.
	liveWindow = 25 * time.Hour
	// This many orders that look imported, each soon after the last, are an import.
	fewestInAnImport = 5
	importPause      = 2 * time.Minute
	// An importer can come back to an order for its refunds and its status.
	importAftermath = time.Hour
)

func (c *Change) isRecent(at time.Time) bool { return at.After(c.Progress.Cursor.At.Add(-liveWindow)) }

// arrives reports whether a change adds a purchase that has never been stored.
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
		if c.Now.Sub(run.LastAt).Abs() > importPause {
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
	return run.Orders >= fewestInAnImport && c.Now.Sub(run.LastAt).Abs() <= importPause
}

// isImported reports whether an import plugin made a change. Such a change is history, whatever its dates.
func (c *Change) isImported(change engine.OrderChange, known models.OrderFacts) bool {
	signs := c.Scorer.ImportSignsOf(change.After)
	switch {
	case !known.ImportedAt.IsZero():
		return c.Now.Sub(known.ImportedAt).Abs() <= importAftermath || c.importUnderWay()
	case change.Before != nil: // a poll can see an order between the importer's steps
		return signs == engine.Imported && c.Scorer.ImportSignsOf(change.Before) != engine.Imported
	case known.Known:
		return false
	}
	fitsAnImport := signs >= engine.Unwitnessed || !c.isRecent(change.After.CreatedAt)
	return signs == engine.Imported || (fitsAnImport && c.importUnderWay())
}

// WooCommerce saves an order in steps. It is stored as soon as it is seen, but is announced only once it has an email
// and its lines, and then as if it had just been placed.
const (
	// An order of fees alone never gets lines.
	linesAwaitedFor = 15 * time.Second
	mostAwaited     = 1000
)

// asFirstSeen turns an update into a creation if the order has not been announced yet.
func (c *Change) asFirstSeen(change engine.OrderChange, known models.OrderFacts) engine.OrderChange {
	before, after := change.Before, change.After
	if before == nil || after == nil {
		return change
	}
	_, awaited := c.Progress.AwaitingLines[after.ID]
	gotItsEmail := before.CustomerID == "" && !before.Anonymized && after.CustomerID != ""
	if awaited || (gotItsEmail && known.WhenPlaced == nil && !known.Known && c.isRecent(after.CreatedAt)) {
		return engine.OrderChange{After: after}
	}
	return change
}

// awaitsLines reports whether a new order is not to be announced yet, and keeps the list of those that are not.
func (c *Change) awaitsLines(order *models.Order) bool {
	until, awaited := c.Progress.AwaitingLines[order.ID]
	switch {
	case order.HasItsLines(), awaited && !c.Now.Before(until), !awaited && len(c.Progress.AwaitingLines) >= mostAwaited:
		return false
	case awaited:
		return true
	case c.Progress.AwaitingLines == nil:
		c.Progress.AwaitingLines = map[int64]time.Time{}
	}
	c.Progress.AwaitingLines[order.ID] = c.Now.Add(linesAwaitedFor)
	return true
}

// AnnounceOverdue announces the orders whose lines have been awaited for long enough.
func (c *Change) AnnounceOverdue() error {
	overdue := slices.DeleteFunc(slices.Collect(maps.Keys(c.Progress.AwaitingLines)), func(id int64) bool {
		return c.Now.Before(c.Progress.AwaitingLines[id])
	})
	if len(overdue) == 0 {
		return nil
	}
	return c.storeAgain(overdue)
}
