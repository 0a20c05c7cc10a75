package ledger_test

import (
	"errors"
	"fmt"
	"testing"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}

func TestAnOrderItsScoreAndItsEventsCommitTogetherOrNotAtAll(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		b, broken := newBare(t, kind), errors.New("broken")
		b.do(putting(b.order(1, ann, 0), b.order(2, ann, 0)))
		for _, c := range []struct {
			work, reactor error
			want          string
		}{
			{broken, nil, "2 orders, counted as 2, score 50, events [], 0 jobs, notified false"},
			{nil, broken, "2 orders, counted as 2, score 50, events [], 0 jobs, notified false"},
			{nil, nil, "3 orders, counted as 3, score 55, events [SCORE_CHANGED], 1 jobs, notified true"},
		} {
			b.react = func(change *ledger.Change, _ []ledger.Occurrence) error {
				kit.Checked(outbox.Enqueue(change, models.Job{Kind: models.JobEmail}))(t)
				return c.reactor
			}
			committed := b.Committed.Next()
			err := b.try(func(change *ledger.Change) error {
				kit.Must(t, putting(b.order(3, ann, 0))(change))
				return c.work
			})
			kit.Equal(t, errors.Is(err, broken), c.work != nil || c.reactor != nil)
			kit.Equal(t, fmt.Sprintf("%d orders, counted as %d, score %d, events %v, %d jobs, notified %t",
				kit.Checked(b.view.CountOrders(store.OrderFilter{}))(t), kit.Checked(b.view.Progress())(t).Orders,
				b.customer(ann).Rating().Score, b.storedEvents(),
				kit.Checked(b.view.CountJobs(store.JobFilter{}))(t), isClosed(committed)), c.want)
		}
	})
}

func TestAReactorIsToldOfWhatItCausesInTheSameTransaction(t *testing.T) {
	t.Parallel()
	b, chain := newBare(t, kit.SQLiteState), []ledger.Firing{{RuleID: 7, CustomerID: ann}}
	b.react = func(c *ledger.Change, occurrences []ledger.Occurrence) error {
		switch occurrences[0].Kind {
		case models.EventOrderPlaced:
			kit.Equal(t, occurrences[0].Order.ID, 1)
			c.Chain = chain
			return c.SetFlagged([]string{ann}, true, robin, "")
		case models.EventFlagged:
			kit.Equal(t, occurrences[0].Chain, chain)
			kit.Equal(t, len(c.Unstored()), 1)
			return c.SetTagged([]string{ann}, []string{"seen"}, true, robin)
		}
		return nil
	}
	b.do(putting(b.order(1, ann, 0)))
	kit.Equal(t, b.news(), []models.EventKind{
		models.EventOrderPlaced, models.EventOrderAccepted, models.EventFlagged, models.EventTagAdded,
	})
	// The first two can be read off the order, so they are not stored.
	kit.Equal(t, b.storedEvents(), []models.EventKind{models.EventFlagged, models.EventTagAdded})
}

func TestReactorsTakeTurnsUntilOneFails(t *testing.T) {
	var called []string
	reactor := func(name string, err error) ledger.Reactor {
		return func(c *ledger.Change, _ []ledger.Occurrence) error {
			called = append(called, fmt.Sprint(name, " with a chain of ", len(c.Chain)))
			c.Chain = []ledger.Firing{{RuleID: 1}}
			return err
		}
	}
	broken := errors.New("broken")
	err := ledger.InTurn(reactor("first", nil), reactor("second", broken), reactor("third", nil))(&ledger.Change{}, nil)
	kit.Equal(t, errors.Is(err, broken), true)
	kit.Equal(t, called, []string{"first with a chain of 0", "second with a chain of 0"})
}

func TestFailedTentativeWorkLeavesNoRowEventIDOrCount(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		b, broken := newBare(t, kind), errors.New("broken")
		b.do(putting(b.order(1, ann, 0)))
		b.news()
		b.do(func(c *ledger.Change) error {
			c.NextID("thing")
			kit.Must(t, c.AddNote([]string{ann}, "Before", robin))
			fault, err := c.Tentatively(func() error {
				c.NextID("thing")
				c.Totals.Counts.Firings++
				kit.Must(t, c.SetListed([]string{ann}, ledger.Blocklist, true, robin, ""))
				kit.Must(t, putting(b.order(2, bob, 0))(c))
				return broken
			})
			kit.Must(t, err)
			kit.Equal(t, errors.Is(fault, broken), true)
			kit.Equal(t, c.NextID("thing"), 2)

			fault, err = c.Tentatively(func() error { return c.SetFlagged([]string{ann}, true, robin, "") })
			return errors.Join(fault, err)
		})
		kept := []models.EventKind{models.EventNoteAdded, models.EventFlagged}
		kit.Equal(t, b.news(), kept)
		kit.Equal(t, b.storedEvents(), kept)
		kit.Equal(t, []bool{b.customer(ann).Blocked(), b.customer(bob) != nil}, []bool{false, false})
		progress := kit.Checked(b.view.Progress())(t)
		kit.Equal(t, []int{progress.Orders, progress.Customers}, []int{1, 1})
		kit.Equal(t, kit.Checked(b.view.Totals())(t).Counts.Firings, 0)
	})
}

func TestEachKindOfThingHasItsOwnSequenceWithNoGaps(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		b := newBare(t, kind)
		var ids []int64
		for _, outcome := range []error{nil, errors.New("rolled back"), nil} {
			err := b.try(func(c *ledger.Change) error {
				ids = append(ids, c.LastID("hold"), c.NextID("hold"), c.NextID("job"), c.NextID("job"))
				return outcome
			})
			kit.Equal(t, errors.Is(err, outcome), true)
		}
		kit.Equal(t, ids, []int64{0, 1, 1, 2, 1, 2, 3, 4, 1, 2, 3, 4})
	})
}

func TestHistoryIsStoredButIsNotNews(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	b.do(putting(b.order(1, ann, 0)))
	b.news()
	b.do(func(c *ledger.Change) error {
		kit.Must(t, c.AsHistory(func() error { return c.SetFlagged([]string{ann}, true, robin, "") }))
		return c.AddNote([]string{ann}, "Later", robin)
	})
	kit.Equal(t, b.news(), []models.EventKind{models.EventNoteAdded})
	kit.Equal(t, b.storedEvents(), []models.EventKind{models.EventFlagged, models.EventNoteAdded})
}

func TestACustomerGoesWithTheLastOrderUnlessStaffHaveLeftSomething(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	customers := 0
	for i, c := range []struct {
		leave func(c *ledger.Change, ids []string) error
		stays bool
	}{
		{func(*ledger.Change, []string) error { return nil }, false},
		{func(c *ledger.Change, ids []string) error { return c.AddNote(ids, "Rang", robin) }, true},
		{func(c *ledger.Change, ids []string) error { return c.SetTagged(ids, []string{"a"}, true, robin) }, true},
		{func(c *ledger.Change, ids []string) error {
			return c.SetListed(ids, ledger.Blocklist, true, robin, "")
		}, true},
		{func(c *ledger.Change, ids []string) error {
			return c.SetListed(ids, ledger.Allowlist, true, robin, "")
		}, true},
	} {
		order := b.order(int64(i+1), fmt.Sprint("c", i), 0)
		b.do(putting(order))
		b.do(func(change *ledger.Change) error { return c.leave(change, []string{order.CustomerID}) })
		b.news()
		b.do(func(change *ledger.Change) error { return change.PutOrders(nil, []int64{order.ID}) })
		kit.Equal(t, b.news(), []models.EventKind{ledger.OrderRemoved})
		kit.Equal(t, b.customer(order.CustomerID) != nil, c.stays)
		if c.stays {
			customers++
		}
		kit.Equal(t, kit.Checked(b.view.Progress())(t).Customers, customers)
	}
}

// One transaction rescores 500 customers at most.
func TestTimeRescoresEveryCustomerWhoIsDue(t *testing.T) {
	t.Parallel()
	b := newBare(t, kit.SQLiteState)
	var orders []*models.Order
	for i := range 501 * 3 {
		orders = append(orders, b.order(int64(i+1), fmt.Sprintf("%08x", i/3), 89*day))
	}
	b.do(putting(orders...))
	for _, want := range []int{0, 501} {
		kit.Must(t, b.RescoreDue(t.Context()))
		kit.Equal(t, kit.Checked(b.view.CountCustomers(store.CustomerFilter{Signals: []string{"LOYALTY"}}))(t), want)
		b.clock.Advance(day)
	}
}
