package automation

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// RunBacktest replays the shop's history under today's settings, and shows the rule each moment as it then stood.
func RunBacktest(
	ctx context.Context, view store.View, definition models.RuleDefinition, days int, now time.Time,
) (*Backtest, error) {
	rule, err := accept(view, definition)
	if err != nil {
		return nil, err
	}
	return runBacktest(ctx, view, rule, days, now)
}

// MeasureImpact replays recent history as a backtest does, but counts only what the rule's actions would have stopped:
// the orders that it holds or cancels, and those that a customer places after it has blocked them.
func MeasureImpact(
	ctx context.Context, view store.View, definition models.RuleDefinition, days int, now time.Time,
) (*Impact, error) {
	rule, err := accept(view, definition)
	if err != nil {
		return nil, err
	}
	return measureImpact(ctx, view, rule, days, now)
}
