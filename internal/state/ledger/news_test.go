package ledger_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/shopspring/decimal"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// announces stores an order, and reports whether the reactor is told that the order has just been placed.
func (b *bare) announces(order *models.Order) bool {
	b.t.Helper()
	b.news()
	b.do(putting(order))
	return slices.Contains(b.news(), models.EventOrderPlaced)
}

func TestAnOrderIsNewsForTwentyFiveHours(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	recent := b.order(1, ann, 25*time.Hour-time.Second)
	kit.Equal(t, b.announces(recent), true)
	kit.Equal(t, b.announces(b.order(2, ann, 25*time.Hour)), false)

	b.do(func(c *ledger.Change) error { return c.PutOrders(nil, []int64{recent.ID}) })
	kit.Equal(t, b.announces(recent), false) // it comes back from the trash
}

func TestARefundWithAnOldDateIsNotNews(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	for i, age := range []time.Duration{25*time.Hour - time.Second, 25 * time.Hour} {
		order := b.order(int64(i+1), fmt.Sprint("c", i), 10*day)
		b.do(putting(order))
		order.Refunds = []models.Refund{{ID: 100, Amount: decimal.NewFromInt(10), CreatedAt: b.Now().Add(-age)}}
		b.do(putting(order))
		kit.Equal(t, slices.Contains(b.news(), models.EventOrderRefunded), i == 0)
	}
}

func TestFiveOldOrdersInARowAreAnImportUntilTheyPause(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		oldOrders      int
		between, after time.Duration
		isImport       bool
	}{
		{5, 2 * time.Minute, 2 * time.Minute, true},
		{4, 0, 0, false},
		{5, 2*time.Minute + time.Second, 0, false},
		{5, 0, 2*time.Minute + time.Second, false},
	} {
		b := newBare(t, kit.SQLiteState)
		for i := range c.oldOrders {
			b.clock.Advance(c.between)
			b.do(putting(b.order(int64(i+1), ann, 2*day)))
		}
		b.clock.Advance(c.after)
		unwitnessed := b.order(10, bob, 0)
		unwitnessed.Status, unwitnessed.Traces.CreatedVia = models.StatusProcessing, ""
		if b.announces(unwitnessed) == c.isImport {
			t.Errorf("%+v: an order that came from no checkout is taken wrongly", c)
		}
		kit.Equal(t, b.announces(b.order(11, bob, 0)), true)
	}
}

func TestAnImporterMayComeBackToAnOrderForAnHour(t *testing.T) {
	t.Parallel()
	for since, isNews := range map[time.Duration]bool{time.Hour: false, time.Hour + time.Second: true} {
		b := newBare(t, kit.SQLiteState)
		order := b.order(1, ann, 0)
		order.Status, order.Traces.Origin = models.StatusProcessing, models.OriginImport
		kit.Equal(t, b.announces(order), false)
		b.clock.Advance(since)
		order.Status = models.StatusCompleted
		b.do(putting(order))
		kit.Equal(t, slices.Contains(b.news(), models.EventOrderStatusChanged), isNews)
	}
}

func withoutLines(order *models.Order) *models.Order {
	order.Lines = nil
	return order
}

func TestAnOrderWaitsFifteenSecondsForItsLines(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	kit.Equal(t, b.announces(withoutLines(b.order(1, ann, 0))), false)
	kit.Equal(t, b.announces(b.order(1, ann, 0)), true)

	kit.Equal(t, b.announces(withoutLines(b.order(2, bob, 0))), false)
	for _, step := range []struct {
		wait      time.Duration
		announced bool
	}{{14 * time.Second, false}, {time.Second, true}, {time.Minute, false}} {
		b.clock.Advance(step.wait)
		b.do((*ledger.Change).AnnounceOverdue)
		kit.Equal(t, slices.Contains(b.news(), models.EventOrderPlaced), step.announced)
	}
}

func TestAThousandOrdersWaitForTheirLinesAtMost(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	var flood []*models.Order
	for id := range int64(999) {
		flood = append(flood, withoutLines(b.order(id+1, ann, 0)))
	}
	b.do(putting(flood...))
	kit.Equal(t, b.announces(withoutLines(b.order(1000, bob, 0))), false)
	kit.Equal(t, b.announces(withoutLines(b.order(1001, bob, 0))), true)
}

func TestAnOrderThatGetsItsEmailIsNewOnlyIfItIsFresh(t *testing.T) {
	t.Parallel()
	for name, story := range map[string]struct {
		age                         time.Duration
		anonymized, announcedBefore bool
		isNew                       bool
	}{
		"saved in steps":                 {age: time.Second, isNew: true},
		"given an email by staff, later": {age: 3 * day},
		"anonymised, then restored":      {anonymized: true},
		"announced before":               {announcedBefore: true},
	} {
		b := newBare(t, kit.SQLiteState)
		order, nameless := b.order(1, ann, story.age), b.order(1, "", story.age)
		nameless.Email, nameless.Anonymized = "", story.anonymized
		if story.announcedBefore {
			b.do(putting(order))
			b.do(func(c *ledger.Change) error { return c.PutOrders(nil, []int64{1}) })
		}
		b.do(putting(nameless))
		if isNew := b.announces(order); isNew != story.isNew {
			t.Errorf("%s: new is %t", name, isNew)
		}
	}
}
