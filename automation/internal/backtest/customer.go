package backtest

import (
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/protect/screening"
	"github.com/goodfaith-dev/goodfaith/models"
)

// customerReplay is one customer's part of a backtest.
type customerReplay struct {
	*backtester
	past     batchPast
	holdings []models.Holding // today's, once they are needed
	today    map[int64]*models.Order
	versions map[int64]*models.Order
	open     map[int64]*models.Order // those not yet counted
	tags     []string

	lastFired map[string]time.Time
	counted   map[int64]bool
	lastMonth int // of a match, plus 1
}

func (b *backtester) replay(past batchPast, id string) {
	r := customerReplay{backtester: b, today: map[int64]*models.Order{}, versions: map[int64]*models.Order{},
		open:      map[int64]*models.Order{},
		lastFired: map[string]time.Time{}, counted: map[int64]bool{}, past: past}
	for _, order := range past.Orders[id] {
		r.today[order.ID] = order
	}
	var customer *models.Customer
	runs := b.runs
	runUntil := func(end time.Time) {
		for ; len(runs) > 0 && runs[0].Before(end); runs = runs[1:] {
			if customer != nil {
				r.evaluate(r.subjectAt(models.Event{At: runs[0], CustomerID: id}, customer))
			}
		}
	}
	for step := range past.Replay(id) {
		runUntil(step.At)
		customer = step.After
		for _, event := range r.follow(step) {
			event.CustomerID = id
			if step.At.Before(b.result.From) {
				continue
			}
			if s, due := r.subjectOf(event, step); due {
				r.evaluate(s)
			}
		}
	}
	runUntil(b.result.To.Add(time.Second))
}

// follow takes in a step, and gives its events with the alerts that screening would have raised.
func (r *customerReplay) follow(step engine.Step) []models.Event {
	if step.Renewal {
		return nil
	}
	events, scorer := step.Events, r.scorer.At(step.At)
	for _, change := range step.Orders {
		order := change.After
		r.versions[order.ID], r.open[order.ID] = order, order
		if !scorer.IsOpen(order) || r.counted[order.ID] {
			delete(r.open, order.ID)
		}
	}
	for _, event := range step.Events {
		switch order := r.versions[event.OrderID]; {
		case event.Kind == models.EventTagAdded:
			r.tags = append(r.tags, event.Detail)
		case event.Kind == models.EventTagRemoved:
			r.tags = slices.DeleteFunc(r.tags, func(tag string) bool { return tag == event.Detail })
		case event.Kind == models.EventOrderAccepted && r.rule.Trigger == models.TriggerOrderAlert:
			orders := slices.Collect(maps.Values(r.versions))
			for _, alert := range screening.Replay(scorer, order, step.After, orders).Alerts {
				events = append(events, models.Event{Kind: models.EventOrderAlert, At: step.At, OrderID: order.ID,
					Code: string(alert.Kind)})
			}
		}
	}
	return events
}

func (r *customerReplay) evaluate(s evaluator.Subject) {
	event, rule := s.Event, r.rule
	r.complete(&s)
	holds, err := rule.Parsed.Holds(s.Env(r.scorer, r.lists))
	r.count(event.At, func(counts *Counts) { counts.Events++ })
	if err != nil {
		r.mu.Lock()
		r.result.Failures++
		r.mu.Unlock()
	}
	if !holds {
		return
	}
	key := rule.CooldownKey(s)
	if last, fired := r.lastFired[key]; fired && heldByCooldown(rule, last, event.At) {
		return
	}
	r.lastFired[key] = event.At
	r.count(event.At, func(counts *Counts) { counts.Matches++ })
	r.noteCustomer(s)
	if s.Order != nil {
		r.noteOrder(s.Order, event.At)
		return
	}
	for _, order := range r.open {
		r.noteOrder(order, event.At)
	}
}

func (r *customerReplay) noteCustomer(s evaluator.Subject) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.lastMonth == 0 {
		r.result.Customers++
	}
	if month := r.month(s.Event.At); r.lastMonth != month+1 {
		r.lastMonth = month + 1
		r.result.Months[month].Customers++
	}
	if examples := r.result.Examples; len(examples) < examplesKept || !s.Event.At.Before(examples[len(examples)-1].At) {
		r.result.Examples = append(examples, r.rule.Match(s, r.scorer, r.lists))
		r.trimExamples()
	}
}

// noteOrder is the only place that looks at what came later.
func (r *customerReplay) noteOrder(order *models.Order, at time.Time) {
	if delete(r.open, order.ID); r.counted[order.ID] {
		return
	}
	r.counted[order.ID] = true
	today, value := r.today[order.ID], r.scorer.ValueOf(order)
	returned := r.scorer.ReturnOf(today)
	r.count(at, func(counts *Counts) {
		if counts.Orders++; value != nil {
			counts.OrderValue = counts.OrderValue.Add(*value)
		}
		if returned != nil && returned.Refunds[len(returned.Refunds)-1].CreatedAt.After(at) {
			counts.LaterRefunded++
		}
		if len(today.Disputes) > len(order.Disputes) {
			counts.LaterDisputed++
		}
	})
}

// addForecast uses the version that was in force when the order was placed, which had not seen it.
func (r *customerReplay) addForecast(s *evaluator.Subject) {
	if r.forecasts == nil || s.Order == nil {
		return
	}
	forecast, err := r.forecasts.ForecastAmong(r.scorer, s.Order, func() ([]*models.Order, error) {
		return r.past.Orders[s.Customer.ID], nil
	})
	s.Forecast = forecast
	if err != nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.unreadable = err
	}
}
