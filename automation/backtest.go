package automation

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/backtest"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// BacktestCounts are what a rule would have done in some time: its Events and Matches, the Customers and Orders that
// matched, their OrderValue, and how many of those orders were LaterRefunded and LaterDisputed.
type BacktestCounts backtest.Counts

// BacktestMonth is one calendar month in the shop's time zone, such as 2026-03.
type BacktestMonth struct {
	Month string
	BacktestCounts
}

// Backtest is what a rule would have done.
type Backtest struct {
	BacktestCounts
	From, To    time.Time
	Failures    int
	Months      []*BacktestMonth
	Examples    []*models.Evaluation // the latest matches
	Limitations []string
}

// RunBacktest replays the shop's history under today's settings, and shows the rule each moment as it then stood.
func RunBacktest(
	ctx context.Context, view store.View, definition models.RuleDefinition, days int, now time.Time,
) (*Backtest, error) {
	rule, err := accept(view, definition)
	if err != nil {
		return nil, err
	}
	r, err := backtest.Run(ctx, view, rule, days, now)
	if err != nil {
		return nil, err
	}
	month := func(m *backtest.Month) *BacktestMonth { return &BacktestMonth{m.Month, BacktestCounts(m.Counts)} }
	return &Backtest{
		BacktestCounts: BacktestCounts(r.Counts), From: r.From, To: r.To, Failures: r.Failures,
		Months: converted(r.Months, month), Examples: r.Examples, Limitations: r.Limitations,
	}, nil
}

// Impact is what a rule would have stopped of the Orders that were placed between From and To: how many were Stopped,
// their StoppedValue, and how many of those were LaterRefunded and LaterDisputed.
type Impact backtest.Impact

// StoppedShare is a percentage.
func (i *Impact) StoppedShare() float64 { return models.Percentage(i.Stopped, i.Orders) }

// MeasureImpact replays recent history as a backtest does, but counts only what the rule's actions would have stopped:
// the orders that it holds or cancels, and those that a customer places after it has blocked them.
func MeasureImpact(
	ctx context.Context, view store.View, definition models.RuleDefinition, days int, now time.Time,
) (*Impact, error) {
	rule, err := accept(view, definition)
	if err != nil {
		return nil, err
	}
	impact, err := backtest.MeasureImpact(ctx, view, rule, days, now)
	return (*Impact)(impact), err
}
