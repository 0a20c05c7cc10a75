package automation

import (
	"slices"
	"time"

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

func (r *impactReplay) try(s subject) {
	event, customer, rule := s.event, s.customer, r.rule
	r.complete(&s)
	key := rule.cooldownKey(s)
	if last, fired := r.lastFired[key]; fired && heldByCooldown(rule, last, event.At) {
		return
	}
	if matches, _ := rule.test.holds(s.env(r.scorer, r.lists)); !matches {
		return
	}
	r.lastFired[key], r.fired = event.At, true
	if customer.Allowlisted() {
		return
	}
	r.blocked = hasAction(rule.Rule, models.ActionBlock)
	switch {
	case !stopsOrders(rule):
	case rule.Trigger == models.TriggerCheckout:
		r.stopped[s.order.ID] = tillOf(s).stops(rule)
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

// wasSale takes in unpaid orders only for the triggers that see them.
func (r *impactReplay) wasSale(order *models.Order) bool {
	if r.rule.Trigger == models.TriggerCheckout {
		return wentThroughCheckout(order)
	}
	return r.rule.Trigger == models.TriggerOrderPlaced || r.scorer.Accepts(order) || !order.PaidAt.IsZero()
}
