package evaluator

import (
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store/storetest"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestTheHourlyLimitCountsFromMemoryUntilFiringsAreStored(t *testing.T) {
	view, start := storetest.Open(t).View(t.Context()), time.Date(2026, 6, 1, 0, 0, 0, 0, time.UTC)
	rule := &Compiled{Rule: &models.Rule{ID: 1}}
	rule.HourlyLimit = 2
	var limits HourlyLimits
	for i, step := range []struct {
		shopper string
		after   time.Duration
		want    Admission
	}{
		{"ann", 0, Counted},
		{"ann", time.Minute, 0}, // a shopper counts once
		{"bob", time.Minute, Counted},
		{"cat", time.Hour, Counted}, // Ann's firing is an hour old
		{"dan", time.Hour + 59*time.Second, Exceeded},
		{"eve", 5 * time.Hour, alreadyPaused},
	} {
		if got, err := limits.Admit(view, rule, step.shopper, start.Add(step.after)); got != step.want || err != nil {
			t.Errorf("step %d: got %d and %v, want %d", i, got, err, step.want)
		}
	}
	resumed := &Compiled{Rule: new(*rule.Rule)}
	resumed.CountingSince = 9
	if got, _ := limits.Admit(view, resumed, "eve", start); got != Counted {
		t.Errorf("a resumed rule got %d", got)
	}
	limits.Settle(resumed, 1, 2, start) // another replica has stored one too
	if got, _ := limits.Admit(view, resumed, "fay", start); got != Exceeded {
		t.Errorf("with two stored firings, got %d", got)
	}
}
