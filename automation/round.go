package automation

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type pairing struct {
	rule *compiled
	ledger.Occurrence
}

// round is some evaluations in one transaction.
type round struct {
	*Engine
	*ledger.Change
	lists map[string]map[string]bool
	due   []pairing

	// scheduled is set for a step of a scheduled run, of which only what matters is logged.
	scheduled *models.RunCounts

	customers map[string]*models.Customer
	stale     bool // an action may have changed any of customers
	severe    map[int64]int
	paused    map[int64]bool
}

func (r *round) run() (err error) {
	if len(r.due) == 0 {
		return nil
	}
	ids := make([]string, len(r.due))
	for i, p := range r.due {
		ids[i] = p.CustomerID
	}
	r.customers, err = r.Tx.Customers(ids)
	if err != nil {
		return err
	}
	r.severe, r.paused = map[int64]int{}, map[int64]bool{}
	var log []*models.Evaluation
	failures := map[int64]string{}
	for _, p := range r.due {
		evaluation, err := r.evaluate(p)
		if err != nil {
			return err
		}
		if evaluation == nil {
			continue
		}
		if evaluation.Outcome == models.OutcomeFailed {
			failures[p.rule.ID] = evaluation.Reason
		}
		if r.scheduled == nil || countInRun(r.scheduled, evaluation) {
			log = append(log, evaluation)
		}
	}
	for ruleID, reason := range failures {
		if err := noteFailure(r.Change, ruleID, reason); err != nil {
			return err
		}
	}
	return r.Tx.AddEvaluations(log)
}

// evaluate puts one rule to one event. What goes wrong with that rule is its evaluation's outcome, and stops no other.
func (r *round) evaluate(p pairing) (evaluation *models.Evaluation, err error) {
	var s subject
	fault := r.safely(p.rule.Rule, func() (err error) {
		s, err = r.subjectOf(p)
		departed := p.rule.trigger.HasCustomer && s.customer == nil // with their last order
		isNobody := s.customer != nil && s.customer.Own.Placeholder
		if err == nil && !departed && !isNobody {
			evaluation = p.rule.match(s, r.Scorer, r.lists)
		}
		return err
	})
	switch {
	case fault != nil && store.IsOutage(fault):
		return nil, fault
	case fault != nil:
		evaluation = p.rule.blankEvaluation(p.Event)
	case evaluation == nil:
		return nil, nil
	}
	evaluation.ID, evaluation.At = r.NextID("evaluation"), r.Now
	if evaluation.Outcome == models.OutcomeFired {
		fault, err = r.Tentatively(func() error {
			return r.safely(p.rule.Rule, func() error { return r.fire(p, s, evaluation) })
		})
	}
	if fault != nil {
		if evaluation.Severe {
			r.severe[p.rule.ID]--
		}
		evaluation.Outcome, evaluation.Reason = models.OutcomeFailed, describeFault(fault)
		evaluation.Actions, evaluation.Severe = nil, false
	}
	return evaluation, err
}

func (r *round) subjectOf(p pairing) (s subject, err error) {
	s, ids, customers := subject{event: p.Event}, []string{p.CustomerID}, r.customers
	if p.rule.trigger.HasOrder {
		s.order = p.Order
	}
	if r.stale {
		customers, err = r.Tx.Customers(ids)
	}
	s.customer = customers[p.CustomerID]
	if err == nil && p.rule.condition != nil && p.rule.condition.fields["customer.tags"] {
		var tags map[string][]string
		tags, err = r.Tx.TagsOf(ids)
		s.tags = tags[p.CustomerID]
	}
	if err == nil {
		err = s.loadCounts(p.rule, r.Tx.View, r.Scorer)
	}
	if err == nil {
		err = s.loadForecast(p.rule, r.Tx.View, r.Scorer)
	}
	return s, err
}

func (r *round) fire(p pairing, s subject, evaluation *models.Evaluation) error {
	rule, c := p.rule, r.Change
	f := &firing{Engine: r.Engine, subject: s, view: c.Tx.View, scorer: c.Scorer, rule: rule, unstored: c.Unstored()}
	obstacle, err := r.obstacle(p, f, evaluation)
	if err != nil || obstacle != "" {
		evaluation.Outcome, evaluation.Reason = models.OutcomeSkipped, heldBack+obstacle+"."
		evaluation.Severe = false
		return err
	}
	if r.scheduled != nil { // a schedule comes round to the same customers again, which is no news for a timeline
		evaluation.Actions, err = f.act(nil)
		if err != nil || isIdle(evaluation) {
			return err
		}
	}
	if rule.CooldownSeconds > 0 {
		if err := c.Tx.StartCooldown(rule.ID, rule.cooldownKey(s), c.Now, c.Now.Add(rule.cooldown())); err != nil {
			return err
		}
	}
	if rule.Mode != models.ModeLive {
		evaluation.Actions, err = f.act(nil)
		return err
	}
	c.NextID(ledger.TotalFirings)
	c.Chain = append(slices.Clone(p.Chain), ledger.Firing{RuleID: rule.ID, CustomerID: p.CustomerID})
	fired := models.Event{RuleID: rule.ID, EvaluationID: evaluation.ID, OrderID: p.OrderID, Detail: rule.Name}
	c.Record(models.EventRuleFired, p.CustomerID, fired)
	evaluation.Actions, err = f.act(c)
	r.stale = true
	return err
}
