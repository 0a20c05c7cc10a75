package backtest

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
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

// MeasureImpact replays recent history as a backtest does, but counts only what the rule's actions would have stopped:
// the orders that it holds or cancels, and those that a customer places after it has blocked them.
func MeasureImpact(
	ctx context.Context, view store.View, rule *evaluator.Compiled, days int, now time.Time,
) (*Impact, error) {
	scorer, lists, err := evaluator.ScorerAndLists(view)
	if err != nil {
		return nil, err
	}
	impact := &Impact{
		From: now.AddDate(0, 0, -days), To: now, CanStop: evaluator.HasAction(rule.Actions, models.ActionBlock) ||
			stopsOrders(rule),
	}
	b := &backtester{rule: rule, scorer: replayScorer(rule, scorer), lists: lists}
	b.runs = impact.spreadRuns(rule, scorer.Shop().Location())
	impact.Limitations = append(impact.Limitations,
		"The past is replayed as in a backtest, under today's settings and lists, and with no hourly limit.")
	if evaluator.HasAction(rule.Actions, models.ActionBlock) {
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
func (i *Impact) spreadRuns(rule *evaluator.Compiled, zone *time.Location) (runs []time.Time) {
	if rule.Trigger != models.TriggerSchedule {
		return nil
	}
	gap, thinned := i.To.Sub(i.From)/mostScheduledRuns, false
	for at := rule.Timetable.Next(i.From, zone); !at.IsZero() && !at.After(i.To); at = rule.Timetable.Next(at, zone) {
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

func stopsOrders(rule *evaluator.Compiled) bool {
	return evaluator.HasAction(rule.Actions, models.ActionHold, models.ActionCancel, models.ActionRefuse,
		models.ActionWithhold)
}

// onArrival are the triggers that come before an order can be sent. The past may show it as completed at once.
var onArrival = []models.Trigger{models.TriggerOrderPlaced, models.TriggerOrderAccepted, models.TriggerOrderAlert}

// impactReplay is one customer's part of an Impact.
type impactReplay struct {
	customerReplay
	stopped        map[int64]bool
	fired, blocked bool
}

func replayImpact(b *backtester, past batchPast, id string, impact *Impact) {
	r := impactReplay{stopped: map[int64]bool{}, customerReplay: customerReplay{
		backtester: b, versions: map[int64]*models.Order{}, open: map[int64]*models.Order{},
		lastFired: map[string]time.Time{}, past: past,
	}}
	var customer *models.Customer
	runs := b.runs
	runUntil := func(end time.Time) {
		for ; len(runs) > 0 && runs[0].Before(end); runs = runs[1:] {
			if customer != nil {
				r.try(r.subjectAt(models.Event{At: runs[0], CustomerID: id}, customer))
			}
		}
	}
	for step := range past.Replay(id) {
		runUntil(step.At)
		customer = step.After
		for _, change := range step.Orders {
			if change.Before == nil && r.blocked && !customer.Allowlisted() {
				r.stopped[change.After.ID] = true
			}
		}
		for _, event := range r.follow(step) {
			event.CustomerID = id
			if step.At.Before(impact.From) {
				continue
			}
			if s, due := r.subjectOf(event, step); due {
				r.try(s)
			}
		}
	}
	runUntil(impact.To.Add(time.Second))
	r.addTo(impact, past.Orders[id])
}

func (r *impactReplay) try(s evaluator.Subject) {
	event, customer, rule := s.Event, s.Customer, r.rule
	r.complete(&s)
	key := rule.CooldownKey(s)
	if last, fired := r.lastFired[key]; fired && heldByCooldown(rule, last, event.At) {
		return
	}
	if matches, _ := rule.Parsed.Holds(s.Env(r.scorer, r.lists)); !matches {
		return
	}
	r.lastFired[key], r.fired = event.At, true
	if customer.Allowlisted() {
		return
	}
	r.blocked = evaluator.HasAction(rule.Actions, models.ActionBlock)
	switch {
	case !stopsOrders(rule):
	case rule.Trigger == models.TriggerCheckout:
		r.stopped[s.Order.ID] = evaluator.FactsOf(s).Stops(rule)
	case s.Order == nil:
		for id, order := range r.open {
			r.stopped[id] = r.stopped[id] || len(order.Disputes) == 0
		}
	case slices.Contains(onArrival, rule.Trigger), r.open[s.Order.ID] != nil && len(s.Order.Disputes) == 0:
		r.stopped[s.Order.ID] = true
	}
}

func (r *impactReplay) addTo(impact *Impact, orders []*models.Order) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.fired {
		impact.Customers++
	}
	for _, order := range orders {
		// An order that was never paid for would only make the share look small.
		if order.CreatedAt.Before(impact.From) || (!r.stopped[order.ID] && !r.wasSale(order)) {
			continue
		}
		impact.Orders++
		if !r.stopped[order.ID] {
			continue
		}
		impact.Stopped++
		if value := r.scorer.ValueOf(order); value != nil {
			impact.StoppedValue = impact.StoppedValue.Add(*value)
		}
		if r.scorer.ReturnOf(order) != nil {
			impact.LaterRefunded++
		}
		if len(order.Disputes) > 0 {
			impact.LaterDisputed++
		}
	}
}

// wasSale takes in unpaid orders only for the triggers that see them.
func (r *impactReplay) wasSale(order *models.Order) bool {
	if r.rule.Trigger == models.TriggerCheckout {
		return evaluator.WentThroughCheckout(order)
	}
	return r.rule.Trigger == models.TriggerOrderPlaced || r.scorer.Accepts(order) || !order.PaidAt.IsZero()
}
