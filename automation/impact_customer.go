package automation

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/history"
	"github.com/goodfaith-dev/goodfaith/models"
)

// onArrival are the triggers that come before an order can be sent. The past may show it as completed at once.
var onArrival = []models.Trigger{models.TriggerOrderPlaced, models.TriggerOrderAccepted, models.TriggerOrderAlert}

// impactReplay is one customer's part of an Impact.
type impactReplay struct {
	customerReplay
	stopped        map[int64]bool
	fired, blocked bool
}

func replayImpact(b *backtester, past *history.Past, id string, impact *Impact) {
	r := impactReplay{stopped: map[int64]bool{}, customerReplay: customerReplay{
		backtester: b, versions: map[int64]*models.Order{}, open: map[int64]*models.Order{},
		lastFired: map[string]time.Time{},
	}}
	var customer *models.Customer
	runs := b.runs
	runUntil := func(end time.Time) {
		for ; len(runs) > 0 && runs[0].Before(end); runs = runs[1:] {
			if customer != nil {
				r.try(models.Event{At: runs[0], CustomerID: id}, customer)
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
			if sets(event, b.rule.Trigger) && !step.At.Before(impact.From) {
				r.try(event, customer)
			}
		}
	}
	runUntil(impact.To.Add(time.Second))
	r.addTo(impact, past.Orders[id])
}

func (r *impactReplay) try(event models.Event, customer *models.Customer) {
	s, rule := subject{event: event, customer: customer, tags: r.tags}, r.rule
	if rule.trigger.HasOrder {
		s.order = r.versions[event.OrderID]
	}
	key := rule.cooldownKey(s)
	if last, fired := r.lastFired[key]; fired && event.At.Before(last.Add(rule.cooldown())) {
		return
	}
	if matches, _ := run(rule.condition.program, s.env(r.scorer, r.lists)); !matches {
		return
	}
	r.lastFired[key], r.fired = event.At, true
	if customer.Allowlisted() {
		return
	}
	r.blocked = rule.blocks()
	switch {
	case !rule.stopsOrders():
	case s.order == nil:
		for id, order := range r.open {
			r.stopped[id] = r.stopped[id] || len(order.Disputes) == 0
		}
	case slices.Contains(onArrival, rule.Trigger), r.open[s.order.ID] != nil && len(s.order.Disputes) == 0:
		r.stopped[s.order.ID] = true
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

// wasSale takes in unpaid orders only for the trigger that sees them.
func (r *impactReplay) wasSale(order *models.Order) bool {
	return r.rule.Trigger == models.TriggerOrderPlaced || r.scorer.Accepts(order) || !order.PaidAt.IsZero()
}
