package automation

import (
	"context"
	"fmt"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Impact is what a rule would have stopped of the orders that were placed in some time.
type Impact struct {
	From, To time.Time
	// CanStop is false for a rule that neither refuses, withholds, holds, cancels nor blocks.
	CanStop                      bool
	Orders, Stopped              int
	StoppedValue                 decimal.Decimal
	LaterRefunded, LaterDisputed int // of those stopped
	Customers                    int // on whom it would have fired
	Limitations                  []string
}

// StoppedShare is a percentage.
func (i *Impact) StoppedShare() float64 { return models.Percentage(i.Stopped, i.Orders) }

// measureImpact replays recent history as a backtest does, but counts only what the rule's actions would have stopped:
// the orders that it holds or cancels, and those that a customer places after it has blocked them.
func measureImpact(ctx context.Context, view store.View, rule *compiled, days int, now time.Time) (*Impact, error) {
	scorer, lists, err := scorerAndLists(view)
	if err != nil {
		return nil, err
	}
	impact := &Impact{From: now.AddDate(0, 0, -days), To: now, CanStop: hasAction(rule.Rule, models.ActionBlock) || stopsOrders(rule)}
	b := &backtester{rule: rule, scorer: replayScorer(rule, scorer), lists: lists}
	b.runs = impact.spreadRuns(rule, scorer.Shop().Location())
	impact.Limitations = append(impact.Limitations,
		"The past is replayed as in a backtest, under today's settings and lists, and with no hourly limit.")
	if hasAction(rule.Rule, models.ActionBlock) {
		impact.Limitations = append(impact.Limitations,
			"A block stops an order only where the checkout asks Goodfaith.")
	}
	impact.Limitations = append(impact.Limitations, replayLimitations(rule)...)
	if rule.Trigger == models.TriggerCheckout && !scorer.Settings().Checkout.Enforce {
		impact.Limitations = append(impact.Limitations, "Nobody is refused while the setting checkout.enforce is off.")
	}
	limitations, err := b.openForecasts(view, impact.From)
	if err != nil {
		return nil, err
	}
	impact.Limitations = append(impact.Limitations, limitations...)
	err = b.eachCustomer(ctx, view, impact.From, now, func(past batchPast, id string) {
		replayImpact(b, past, id, impact)
	})
	return impact, err
}

// spreadRuns takes a frequent schedule's runs from the whole period, where a backtest takes the last ones.
func (i *Impact) spreadRuns(rule *compiled, zone *time.Location) (runs []time.Time) {
	if rule.Trigger != models.TriggerSchedule {
		return nil
	}
	gap, thinned := i.To.Sub(i.From)/mostScheduledRuns, false
	for at := rule.times.Next(i.From, zone); !at.IsZero() && !at.After(i.To); at = rule.times.Next(at, zone) {
		if len(runs) > 0 && at.Sub(runs[len(runs)-1]) < gap {
			thinned = true
			continue
		}
		runs = append(runs, at)
	}
	if thinned {
		i.Limitations = append(i.Limitations, fmt.Sprintf(
			"Only %d of the schedule's runs are replayed, so orders that were open between two are missed.", len(runs)))
	}
	return append(runs, i.To) // the first live run takes customers as they stand
}

func stopsOrders(rule *compiled) bool {
	return hasAction(rule.Rule, models.ActionHold, models.ActionCancel, models.ActionRefuse, models.ActionWithhold)
}
