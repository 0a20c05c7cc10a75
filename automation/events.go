package automation

import (
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// longestChain is how many rules in a row may set each other off.
const longestChain = 5

// pairing is a rule and an event that triggers it.
type pairing struct {
	rule *evaluator.Compiled
	ledger.Occurrence
}

// eventRound applies rules to events, or to customers on a schedule.
type eventRound struct {
	*round
	lists     map[string]map[string]bool
	allPaused bool
	// scheduled is set for a step of a scheduled run, which logs only the evaluations that matter.
	scheduled *models.RunCounts

	customers map[string]*models.Customer
	stale     bool // an action may have changed any of customers
	limits    evaluator.HourlyLimits
}

func (r *eventRound) run(due []pairing) (err error) {
	if len(due) == 0 {
		return nil
	}
	ids := make([]string, len(due))
	for i, p := range due {
		ids[i] = p.CustomerID
	}
	if r.customers, err = r.Tx.Customers(ids); err != nil {
		return err
	}
	for _, p := range due {
		evaluation, matched, err := r.evaluate(p)
		if err != nil {
			return fmt.Errorf("run rule %d: %w", p.rule.ID, err)
		}
		if evaluation == nil {
			continue
		}
		r.note(evaluation)
		if r.scheduled == nil || countInRun(r.scheduled, evaluation, matched) {
			r.log = append(r.log, evaluation)
		}
	}
	return r.finish()
}

// evaluate applies one rule to one event. A fault in that rule becomes its evaluation's outcome, and stops no other.
func (r *eventRound) evaluate(p pairing) (evaluation *models.Evaluation, matched bool, err error) {
	var s evaluator.Subject
	fault := evaluator.Safely(r.logger(), p.rule.ID, func() (err error) {
		s, err = r.subjectOf(p)
		departed := p.rule.TriggerInfo.HasCustomer && s.Customer == nil // with their last order
		isPlaceholder := s.Customer != nil && s.Customer.Own.Placeholder
		if err == nil && !departed && !isPlaceholder {
			evaluation = p.rule.Match(s, r.Scorer, r.lists)
		}
		return err
	})
	switch {
	case fault != nil && store.IsOutage(fault):
		return nil, false, fault
	case fault != nil:
		evaluation = p.rule.BlankEvaluation(p.Event)
	case evaluation == nil:
		return nil, false, nil
	}
	evaluation.ID, evaluation.At = r.NextID("evaluation"), r.Now
	if matched = evaluation.Outcome == models.OutcomeFired; matched {
		fault, err = r.attempt(p.rule, func() error { return r.fireUnlessHeldBack(p, s, evaluation) })
	}
	if fault != nil {
		if evaluation.Severe {
			r.limits.Forget(p.rule)
		}
		evaluation.Severe = false
		evaluator.Fail(evaluation, fault)
	}
	return evaluation, matched, err
}

func (r *eventRound) subjectOf(p pairing) (s evaluator.Subject, err error) {
	s, ids, customers := evaluator.Subject{Event: p.Event}, []string{p.CustomerID}, r.customers
	if p.rule.TriggerInfo.HasOrder {
		s.Order = p.Order
	}
	if r.stale {
		customers, err = r.Tx.Customers(ids)
	}
	s.Customer = customers[p.CustomerID]
	if err == nil && p.rule.Parsed != nil && p.rule.Parsed.Fields["customer.tags"] {
		var tags map[string][]string
		tags, err = r.Tx.TagsOf(ids)
		s.Tags = tags[p.CustomerID]
	}
	if err == nil {
		err = s.LoadCounts(p.rule, r.Tx.View, r.Scorer)
	}
	if err == nil {
		err = s.LoadForecast(p.rule, r.Tx.View, r.Scorer)
	}
	return s, err
}

func (r *eventRound) fireUnlessHeldBack(p pairing, s evaluator.Subject, evaluation *models.Evaluation) error {
	f := r.newFiring(p.rule, s)
	obstacle, err := r.obstacle(p, f, evaluation)
	if err != nil || obstacle != "" {
		evaluator.HoldBack(evaluation, obstacle)
		return err
	}
	// A schedule meets the same customers again and again. A firing with nothing to do is kept off their timelines.
	if r.scheduled != nil {
		if evaluation.Actions, err = f.act(nil); err != nil || isIdle(evaluation) {
			return err
		}
	}
	if err := p.rule.StartCooldown(r.Tx, s, r.Now); err != nil {
		return err
	}
	if p.rule.Mode == models.ModeLive {
		r.Chain = append(slices.Clone(p.Chain), ledger.Firing{RuleID: p.rule.ID, CustomerID: p.CustomerID})
		r.stale = true
	}
	return r.fire(f, evaluation, true)
}

// obstacle says why a rule that has matched must not act, or returns "".
func (r *eventRound) obstacle(p pairing, f *firing, evaluation *models.Evaluation) (string, error) {
	rule := p.rule
	switch {
	case r.allPaused:
		return evaluator.AllPaused, nil
	case rule.Pause != nil || r.limits.HasPaused(rule):
		return evaluator.PausedAtLimit, nil
	case slices.Contains(p.Chain, ledger.Firing{RuleID: rule.ID, CustomerID: p.CustomerID}):
		return "this event follows from the rule's own action, so the loop was stopped here", nil
	case len(p.Chain) >= longestChain:
		const stopped = "%d rules in a row have triggered each other, so the chain was stopped here"
		return fmt.Sprintf(stopped, len(p.Chain)), nil
	}
	cooling, until, err := rule.InCooldown(r.Tx.View, f.Subject, r.Now)
	evaluation.CooldownUntil = until
	if err != nil || cooling != "" || rule.Mode != models.ModeLive {
		return cooling, err
	}
	if severe, err := f.wouldBeSevere(); err != nil || !severe {
		return "", err
	}
	answer, err := r.limits.Admit(r.Tx.View, rule, "", r.Now)
	evaluation.Severe = answer == evaluator.Counted
	if err == nil && answer == evaluator.Exceeded {
		err = r.pause(rule, "held, blocked or cancelled %d times")
	}
	return answer.Obstacle(), err
}
