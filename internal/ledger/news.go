package ledger

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
