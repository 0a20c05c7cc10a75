package ledger

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// arrival brings an order that nothing but its age marks.
func arrival(age time.Duration) engine.OrderChange {
	order := bareOrder(1)
	order.Status, order.CreatedAt = models.StatusProcessing, noon.Add(-age)
	return engine.OrderChange{After: order}
}

func TestOldOrdersInARowAreAnImportUntilTheyPause(t *testing.T) {
	c, old := changeAtNoon(), arrival(48*time.Hour)
	for count := 1; count <= fewestInAnImport; count++ {
		c.Now = c.Now.Add(importPause)
		c.watchForImport([]engine.OrderChange{old}, nil)
		if got := c.isImported(old, models.OrderFacts{}); got != (count == fewestInAnImport) {
			t.Errorf("with %d orders, an importer's: %v", count, got)
		}
	}
	shoppers := arrival(time.Second)
	shoppers.After.Fingerprints.UserAgent = 7
	if c.isImported(shoppers, models.OrderFacts{}) {
		t.Error("a shopper's order in the midst of an import is history")
	}
	c.Now = c.Now.Add(importPause + time.Second)
	if c.importUnderWay() {
		t.Error("the import outlasts its pause")
	}
}

func TestAnImporterMayComeBackToAnOrderForAnHour(t *testing.T) {
	c, change := changeAtNoon(), arrival(time.Second)
	change.Before = change.After
	for since, want := range map[time.Duration]bool{time.Hour: true, time.Hour + time.Second: false} {
		if got := c.isImported(change, models.OrderFacts{Known: true, ImportedAt: noon.Add(-since)}); got != want {
			t.Errorf("%v after its import, an importer's: %v", since, got)
		}
	}
}
