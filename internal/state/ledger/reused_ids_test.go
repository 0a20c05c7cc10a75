package ledger_test

import (
	"slices"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestOnlyAnotherKeyMakesAnotherOrder(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		before, after           models.Fingerprint
		later, removed, another bool
	}{
		"the same key":                      {before: 1, after: 1, later: true},
		"another key":                       {before: 1, after: 2, another: true},
		"no keys":                           {later: true},
		"a key that is saved late":          {after: 2},
		"a key that is lost":                {before: 1},
		"a later order with no key yet":     {before: 1, later: true, another: true},
		"back from the trash":               {before: 1, after: 1, removed: true},
		"another key after a removal":       {before: 1, after: 2, removed: true, another: true},
		"removed before its key was stored": {after: 2, removed: true},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBare(t, kit.SQLiteState)
			first, second := b.order(1, ann, time.Hour), b.order(1, ann, time.Hour)
			if c.later {
				second = b.order(1, ann, time.Minute)
			}
			first.Key, second.Key = c.before, c.after
			b.do(putting(first))
			b.do(func(c *ledger.Change) error {
				return c.UpdateFacts(first, func(facts *models.OrderFacts) error {
					facts.Entered = []models.Dispute{{Number: 1, Status: models.DisputeLost, OpenedAt: c.Now}}
					return nil
				})
			})
			if c.removed {
				b.do(func(c *ledger.Change) error { return c.PutOrders(nil, []int64{1}) })
			}
			b.news()

			b.do(putting(second))
			kit.Equal(t, slices.Contains(b.news(), models.EventOrderPlaced), c.another)
			kit.Equal(t, len(kit.Checked(b.view.Order(1))(t).Disputes) == 0, c.another)
			progress := kit.Checked(b.view.Progress())(t)
			kit.Equal(t, []any{progress.Orders, !progress.WentBackAt.IsZero()}, []any{1, c.another})
		})
	}
}
