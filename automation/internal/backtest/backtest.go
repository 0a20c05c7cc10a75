// Package backtest replays a shop's history to show what a rule would have done.
package backtest

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/forecast/training"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	examplesKept = 20
	// Every run of a scheduled rule is an event for every customer, so only so many are replayed.
	mostScheduledRuns = 60
)

// Counts are what a rule would have done in some time.
type Counts struct {
	Events, Matches int
	Customers       int
	// Orders are those that matched, or on a customer trigger those that were open at a match.
	Orders                       int
	OrderValue                   decimal.Decimal
	LaterRefunded, LaterDisputed int
}

// Month is one calendar month in the shop's time zone, such as 2026-03.
type Month struct {
	Month string
	Counts
}

// Result is what a rule would have done.
type Result struct {
	Counts
	From, To    time.Time
	Failures    int
	Months      []*Month
	Examples    []*models.Evaluation // the latest matches
	Limitations []string
}

// backtester holds what the workers of one backtest share.
type backtester struct {
	rule       *evaluator.Compiled
	scorer     *engine.Scorer
	lists      map[string]map[string]bool
	activities velocity.Index     // nil unless the rule has a use for counts
	forecasts  *training.Versions // nil unless it has one for them
	runs       []time.Time
	starts     []time.Time // of each month

	mu         sync.Mutex
	result     Result
	unreadable error // why a forecast could not be made
}

// Run replays the shop's history under today's settings, and shows the rule each moment as it then stood.
func Run(ctx context.Context, view store.View, rule *evaluator.Compiled, days int, now time.Time) (*Result, error) {
	scorer, lists, err := evaluator.ScorerAndLists(view)
	if err != nil {
		return nil, err
	}
	b := &backtester{
		rule: rule, scorer: replayScorer(rule, scorer), lists: lists,
		result: Result{From: now.AddDate(0, 0, -days), To: now},
	}
	b.layOut(scorer.Shop().Location())
	limitations, err := b.openForecasts(view, b.result.From)
	if err != nil {
		return nil, err
	}
	b.result.Limitations = append(b.result.Limitations, limitations...)
	err = b.eachCustomer(ctx, view, b.result.From, now, b.replay)
	b.trimExamples()
	return &b.result, err
}

// replayScorer compares returns with the shop's only as far as the rule can tell.
func replayScorer(rule *evaluator.Compiled, scorer *engine.Scorer) *engine.Scorer {
	switch {
	case !strings.Contains(rule.Condition, "unusual") && !strings.Contains(rule.Condition, "returnAdvice"):
		return scorer.Wordless().ForScoresAlone()
	case rule.Trigger == models.TriggerSchedule: // it reads the customer between their own events
		return scorer.Wordless().WithEveryRenewal()
	}
	return scorer.Wordless()
}

func (b *backtester) layOut(zone *time.Location) {
	r, rule := &b.result, b.rule
	from := r.From.In(zone)
	for start := time.Date(from.Year(), from.Month(), 1, 0, 0, 0, 0, zone); !start.After(r.To); start = start.AddDate(0,
		1, 0) {
		b.starts, r.Months = append(b.starts, start), append(r.Months, &Month{Month: start.Format("2006-01")})
	}
	r.Limitations = []string{
		"WooCommerce dates an order's creation, payment, completion, refunds and disputes. Any other status is taken " +
			"to date from its last edit, and deleted orders are unknown.",
		"Settings, named lists, categories, addresses and which values are common are today's. Tainted devices are " +
			"left out.",
		"The rule's own actions are not replayed: a customer whom it would have blocked goes on ordering, and the " +
			"hourly limit never stops it.",
	}
	r.Limitations = append(r.Limitations, replayLimitations(rule)...)
	switch rule.Trigger {
	case models.TriggerCardTestingAttack:
		r.Limitations = []string{"Attacks are not replayed, since the shop keeps no record of attempts."}
	case models.TriggerSchedule:
		for at := rule.Timetable.Next(r.From, zone); !at.After(r.To); at = rule.Timetable.Next(at, zone) {
			b.runs = append(b.runs, at)
		}
		if all := len(b.runs); all > mostScheduledRuns {
			b.runs = b.runs[all-mostScheduledRuns:]
			r.Limitations = append(r.Limitations,
				fmt.Sprintf("Only the last %d of the schedule's %d runs are replayed.", mostScheduledRuns, all))
		}
	}
}

func (b *backtester) month(at time.Time) int {
	next, isStart := slices.BinarySearchFunc(b.starts, at, time.Time.Compare)
	if isStart {
		return next
	}
	return next - 1
}

func (b *backtester) trimExamples() {
	slices.SortFunc(b.result.Examples, func(x, y *models.Evaluation) int {
		return cmp.Or(y.At.Compare(x.At), cmp.Compare(x.CustomerID, y.CustomerID), cmp.Compare(y.OrderID, x.OrderID))
	})
	b.result.Examples = b.result.Examples[:min(len(b.result.Examples), examplesKept)]
}

// count changes the figures of the whole, and of the month of a moment.
func (b *backtester) count(at time.Time, change func(*Counts)) {
	b.mu.Lock()
	defer b.mu.Unlock()
	change(&b.result.Counts)
	change(&b.result.Months[b.month(at)].Counts)
}

// openForecasts gets ready for a rule that looks at the forecast, and gives what that means for a replay from a moment.
func (b *backtester) openForecasts(view store.View, from time.Time) (limitations []string, err error) {
	if b.rule.Needs()&language.NeedsForecast == 0 {
		return nil, nil
	}
	b.forecasts = training.NewVersions(view)
	since, err := b.forecasts.Since()
	switch {
	case since.IsZero():
		limitations = []string{"The return forecast is not trained yet, and reads as 0."}
	case since.After(from):
		date := since.In(b.scorer.Shop().Location()).Format(time.DateOnly)
		limitations = []string{"Orders before " + date + " have no return forecast, which reads as 0."}
	}
	return limitations, err
}
