package checkoutrules

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestTheBacklogIsBoundedAndAccountsForEveryCheckout(t *testing.T) {
	const checkouts = 3 * mostOrdinaryVisits
	start := time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	always, never := &evaluator.Compiled{Rule: &models.Rule{ID: 1}}, &evaluator.Compiled{Rule: &models.Rule{ID: 2}}
	for _, gap := range []time.Duration{time.Millisecond, time.Second} {
		b := &NewJudge(nil, nil).Backlog
		for i := range checkouts {
			v := &Visit{Verdicts: []Verdict{{Rule: always, matched: true, holds: i == checkouts-1}, {Rule: never}}}
			v.Event.At = start.Add(time.Duration(i) * gap)
			b.add(v)
		}
		visits := b.Visits.Items()
		if kept := len(visits); kept > mostOrdinaryVisits+1 || (gap == time.Millisecond && kept > 1500) {
			t.Errorf("%d checkouts wait", kept)
		}
		accounted := 0
		for _, v := range visits {
			accounted += len(v.Verdicts)
		}
		for _, left := range b.omitted {
			accounted += left.matched + left.unmatched
		}
		if last := visits[len(visits)-1]; accounted != 2*checkouts || !last.Verdicts[0].holds {
			t.Errorf("the log accounts for %d evaluations, and ends with %+v", accounted, last.Verdicts)
		}
		for before, want := range []int{0, 2} {
			b.Summarise(start.AddDate(before, 0, -1), start)
			if got := len(b.Summaries.Items()); got != want {
				t.Errorf("%d summaries, want %d", got, want)
			}
		}
	}
}
