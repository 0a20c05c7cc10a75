package ledger

import (
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// WooCommerce saves an order in steps. It is stored as soon as it is seen, but is announced only once it has an email
// and its lines, and then as if it had just been placed.
const (
	// An order of fees alone never gets lines.
	linesAwaitedFor = 15 * time.Second
	mostAwaited     = 1000
)

// asFirstSeen gives a change as its events are to tell it.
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
