package ledger

import (
	"testing"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

var noon = time.Date(2026, time.December, 1, 12, 0, 0, 0, time.UTC)

func changeAtNoon() *Change {
	c := &Change{Now: noon, Scorer: engine.New(models.DefaultSettings(), models.Shop{Currency: "USD"})}
	c.Progress.Cursor.At = noon
	return c
}

func bareOrder(id int64) *models.Order {
	return &models.Order{ID: id, CustomerID: "pat", CreatedAt: noon, Total: decimal.NewFromInt(20)}
}

func TestAnOrderWaitsForItsLinesButNotForEver(t *testing.T) {
	c, order := changeAtNoon(), bareOrder(1)
	for _, step := range []struct {
		after time.Duration
		waits bool
	}{{0, true}, {linesAwaitedFor - time.Second, true}, {linesAwaitedFor, false}} {
		c.Now = noon.Add(step.after)
		if got := c.awaitsLines(order); got != step.waits {
			t.Errorf("after %v it waits: %v", step.after, got)
		}
	}
}

func TestAFloodOfOrdersWithNoLinesIsNotAllKeptWaiting(t *testing.T) {
	c := changeAtNoon()
	for id := range int64(mostAwaited + 50) {
		c.awaitsLines(bareOrder(id))
	}
	if got := len(c.Progress.AwaitingLines); got != mostAwaited {
		t.Errorf("%d orders wait", got)
	}
}

func TestAnOrderThatGetsItsEmailIsNewOnlyIfItIsFresh(t *testing.T) {
	for name, story := range map[string]struct {
		age               time.Duration
		anonymized, known bool
		isNew             bool
	}{
		"saved in steps":                 {age: time.Second, isNew: true},
		"given an email by staff, later": {age: 3 * 24 * time.Hour},
		"anonymised, then restored":      {anonymized: true},
		"announced before":               {known: true},
	} {
		after := bareOrder(1)
		after.CreatedAt = noon.Add(-story.age)
		before := &models.Order{ID: 1, CreatedAt: after.CreatedAt, Anonymized: story.anonymized}
		change := engine.OrderChange{Before: before, After: after}
		told := changeAtNoon().asFirstSeen(change, models.OrderFacts{Known: story.known})
		if isNew := told.Before == nil; isNew != story.isNew {
			t.Errorf("%s: new is %v", name, isNew)
		}
	}
}
