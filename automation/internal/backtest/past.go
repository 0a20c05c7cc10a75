package backtest

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/automation/internal/language"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/internal/state/velocity"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	checkoutLimitation = "Each order that a shopper placed stands for one checkout. Attempts that left no order are " +
		"unknown, and so are saved cards."
	alertLimitation  = "Alerts about blocked values, freezes and holds are not replayed."
	countsLimitation = "Declines that left no failed order are known for the last 30 days only."
)

func replayLimitations(rule *evaluator.Compiled) (limitations []string) {
	if rule.Trigger == models.TriggerCheckout {
		limitations = append(limitations, checkoutLimitation)
	}
	if rule.Trigger == models.TriggerOrderAlert {
		limitations = append(limitations, alertLimitation)
	}
	if rule.Needs()&language.NeedsCounts != 0 {
		limitations = append(limitations, countsLimitation)
	}
	return limitations
}

// heldByCooldown reports whether a cooldown keeps a rule from firing. At checkout it holds back only messages.
func heldByCooldown(rule *evaluator.Compiled, lastFired, now time.Time) bool {
	doesMore := slices.ContainsFunc(rule.Actions, func(action models.Action) bool {
		return !evaluator.IsMessage(action)
	})
	return now.Before(rule.CooldownEnds(lastFired)) && (rule.Trigger != models.TriggerCheckout || !doesMore)
}

// batchPast is what it takes to replay some customers.
type batchPast struct {
	*explain.Past
	matcher *explain.Matcher // nil unless the rule needs one
}

// eachCustomer replays everybody, for the events from one moment to another.
func (b *backtester) eachCustomer(
	ctx context.Context, view store.View, from, to time.Time, replay func(batchPast, string),
) error {
	if err := b.gatherActivities(ctx, view, from); err != nil {
		return err
	}
	return explain.EachBatch(ctx, view, func(ids []string) (err error) {
		var past batchPast
		past.Past, err = explain.LoadPast(view, b.scorer, ids, to, true)
		if err == nil && b.rule.Trigger == models.TriggerCheckout && b.rule.Needs()&language.NeedsMatches != 0 {
			past.matcher, err = past.LoadMatcher(view, ids, from)
		}
		if err != nil {
			return err
		}
		for _, id := range ids {
			replay(past, id)
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		return b.unreadable
	})
}

// gatherActivities takes a pass of its own, since an address or an IP address is counted across customers.
func (b *backtester) gatherActivities(ctx context.Context, view store.View, from time.Time) error {
	if b.rule.Needs()&language.NeedsCounts == 0 {
		return nil
	}
	reported, err := view.ReportedDeclines(nil)
	if err != nil {
		return err
	}
	b.activities = velocity.Index{}
	b.activities.Add(reported)
	defer b.activities.Sort()
	return explain.EachBatch(ctx, view, func(ids []string) error {
		orders, err := view.OrdersOfRun(ids)
		var deeds []store.Activity
		for _, own := range orders {
			recent := velocity.ActivitiesOf(b.scorer, own, from.Add(-velocity.Memory))
			if len(recent) > 0 && b.scorer.Holdings(own) == nil && b.scorer.Assess(own, nil, from).Placeholder {
				continue
			}
			deeds = append(deeds, recent...)
		}
		b.mu.Lock()
		defer b.mu.Unlock()
		b.activities.Add(deeds)
		return err
	})
}

// subjectOf gives what the rule would have been put to. It reports false for an event that does not set it off.
func (r *customerReplay) subjectOf(event models.Event, step engine.Step) (evaluator.Subject, bool) {
	if r.rule.Trigger != models.TriggerCheckout {
		return r.subjectAt(event, step.After), language.TriggeredBy(event, r.rule.Trigger)
	}
	order := r.versions[event.OrderID]
	if event.Kind != models.EventOrderPlaced || !evaluator.WentThroughCheckout(order) {
		return evaluator.Subject{}, false
	}
	order, event.Kind = evaluator.BeforePayment(order), evaluator.EventCheckout
	customer := *step.Before
	customer.ID, customer.Email = order.CustomerID, order.Email
	if r.past.matcher != nil {
		earlier := slices.DeleteFunc(r.scorer.CouponUses(r.past.Orders[customer.ID]), func(use models.CouponUse) bool {
			return use.OrderID == order.ID || use.At.After(order.CreatedAt)
		})
		gained := r.past.matcher.Gained(order, evaluator.WithCouponsOf(r.scorer, order, earlier))
		customer.Neighbours = customer.Neighbours.Plus(gained)
		r.scorer.Conclude(&customer)
	}
	s := r.subjectAt(event, &customer)
	s.Order = order
	return s, true
}

func (r *customerReplay) subjectAt(event models.Event, customer *models.Customer) evaluator.Subject {
	s := evaluator.Subject{Event: event, Customer: customer, Tags: r.tags, Replayed: true}
	if r.rule.TriggerInfo.HasOrder {
		s.Order = r.versions[event.OrderID]
	}
	return s
}

// complete adds what a replay does not keep up to date, and each of which says from when it holds.
func (r *customerReplay) complete(s *evaluator.Subject) {
	r.addForecast(s)
	if r.activities != nil {
		s.Counts = r.activities.Count(s.Question(r.scorer))
	}
	if fields := r.rule.Parsed.Fields; fields["order.newAddress"] || fields["order.newPhone"] {
		if r.holdings == nil {
			r.holdings = r.scorer.Holdings(r.past.Orders[s.Customer.ID])
		}
		s.Customer = new(*s.Customer)
		s.Customer.Holdings = r.holdings
	}
}
