package automation

import (
	"fmt"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func (v *visit) explain(verdict verdict) *models.Evaluation {
	evaluation := verdict.rule.explain(v.event, v.env)
	switch {
	case verdict.fault != nil:
		evaluation.Outcome, evaluation.Reason = models.OutcomeFailed, describeFault(verdict.fault)
	case verdict.obstacle != "":
		evaluation.Outcome, evaluation.Reason = models.OutcomeSkipped, heldBack+verdict.obstacle+"."
	}
	evaluation.Reference, evaluation.Severe = v.order.Details.Reference, verdict.severe
	return evaluation
}

// logWriter stores one batch of the backlog, and does what could wait: messages, holds and pauses.
type logWriter struct {
	*Engine
	*ledger.Change
	explained map[*verdict]*models.Evaluation

	log      []*models.Evaluation
	failures map[int64]string
	messages map[int64]int // by rule, in the last hour
	severe   map[int64]*storedCount
}

func newLogWriter(e *Engine, c *ledger.Change, explained map[*verdict]*models.Evaluation) *logWriter {
	return &logWriter{
		Engine: e, Change: c, explained: explained,
		failures: map[int64]string{}, messages: map[int64]int{}, severe: map[int64]*storedCount{},
	}
}

func (w *logWriter) write(next batch) error {
	var ids []string
	for _, v := range next.visits {
		ids = append(ids, v.customer.ID)
	}
	erasures, err := w.Tx.Erasures(ids)
	if err != nil {
		return err
	}
	for _, v := range next.visits {
		for i := range v.verdicts {
			erased := !erasures[v.customer.ID].Before(v.event.At)
			if err := w.take(v, &v.verdicts[i], erased); err != nil {
				return err
			}
		}
	}
	for _, left := range next.omitted {
		w.sumUp(left)
	}
	if err := w.finish(); err != nil {
		return err
	}
	if err := w.Tx.AddActivities(next.declines); err != nil {
		return err
	}
	return w.holdPaidAlready(w.Change, ids)
}

func (w *logWriter) take(v *visit, verdict *verdict, erased bool) error {
	rule := verdict.rule
	if verdict.severe {
		if w.severe[rule.ID] == nil {
			w.severe[rule.ID] = &storedCount{rule: rule}
		}
		w.severe[rule.ID].added++
	}
	if verdict.pauses {
		if err := w.pauseUnlessResumed(rule); err != nil {
			return err
		}
	}
	if erased {
		return nil
	}
	evaluation := *w.explained[verdict]
	evaluation.ID = w.NextID("evaluation")
	w.log = append(w.log, &evaluation)
	if evaluation.Outcome == models.OutcomeFired {
		fault, err := w.Tentatively(func() error {
			return w.safely(rule.Rule, func() error { return w.fire(v, rule, &evaluation) })
		})
		if err != nil {
			return err
		}
		if fault != nil {
			evaluation.Outcome, evaluation.Actions = models.OutcomeFailed, nil
			evaluation.Reason = fmt.Sprintf("The rule decided, but queued no message or hold: %.300s", fault)
		}
	}
	if evaluation.Outcome == models.OutcomeFailed {
		w.failures[rule.ID] = evaluation.Reason
	}
	return nil
}

func (w *logWriter) pauseUnlessResumed(rule *compiled) error {
	stored, err := w.Tx.Rule(rule.ID)
	if err != nil || stored.Pause != nil || stored.CountingSince != rule.CountingSince {
		return err
	}
	why := fmt.Sprintf("The rule %q has stopped %d shoppers within an hour, which is its limit.",
		rule.Name, rule.HourlyLimit)
	return w.pause(w.Change, stored, why)
}

func (w *logWriter) fire(v *visit, rule *compiled, evaluation *models.Evaluation) (err error) {
	at := &checkoutFiring{till: v.till, evaluationID: evaluation.ID}
	f := &firing{Engine: w.Engine, subject: v.subject, view: w.Tx.View, scorer: w.Scorer, rule: rule, checkout: at}
	if slices.ContainsFunc(rule.Actions, isMessage) && !v.askedBefore {
		if at.silence, err = w.silence(v, rule); err != nil {
			return err
		}
	}
	if rule.Mode != models.ModeLive {
		evaluation.Actions, err = f.act(nil)
		return err
	}
	w.NextID(ledger.TotalFirings)
	if v.known {
		fired := models.Event{RuleID: rule.ID, EvaluationID: evaluation.ID, Detail: rule.Name}
		w.Record(models.EventRuleFired, v.customer.ID, fired)
	}
	evaluation.Actions, err = f.act(w.Change)
	return err
}

// silence says why a firing sends no messages, or counts them and gives "". A cooldown does no more than this at
// checkout, where it would else let a refused shopper through at their second try.
func (w *logWriter) silence(v *visit, rule *compiled) (why string, err error) {
	if _, counted := w.messages[rule.ID]; !counted {
		if w.messages[rule.ID], err = w.Tx.CountOutwardActions(rule.ID, w.Now.Add(-time.Hour)); err != nil {
			return "", err
		}
	}
	each := len(slices.DeleteFunc(slices.Clone(rule.Actions), func(a models.Action) bool { return !isMessage(a) }))
	if w.messages[rule.ID] >= rule.HourlyLimit*each {
		return fmt.Sprintf("the rule has told of its limit of %d checkouts within an hour", rule.HourlyLimit), nil
	}
	if rule.CooldownSeconds > 0 {
		key := rule.cooldownKey(v.subject)
		last, err := w.Tx.LastFired(rule.ID, key)
		if until := last.Add(rule.cooldown()); err != nil || v.event.At.Before(until) {
			return "the rule is in its cooldown until " + until.UTC().Format(time.RFC3339), err
		}
		if err := w.Tx.StartCooldown(rule.ID, key, v.event.At, v.event.At.Add(rule.cooldown())); err != nil {
			return "", err
		}
	}
	if rule.Mode == models.ModeLive {
		w.messages[rule.ID] += each
	}
	return "", nil
}

func (w *logWriter) sumUp(left omissions) {
	evaluation := left.rule.blankEvaluation(models.Event{At: w.Now})
	evaluation.ID, evaluation.Outcome = w.NextID("evaluation"), models.OutcomeSkipped
	evaluation.Reason = fmt.Sprintf("Since %s, %d checkouts were not logged one by one. Of those, %d matched.",
		left.since.UTC().Format(time.RFC3339), left.matched+left.unmatched, left.matched)
	w.log = append(w.log, evaluation)
}

func (w *logWriter) finish() (err error) {
	for ruleID, reason := range w.failures {
		if err := noteFailure(w.Change, ruleID, reason); err != nil {
			return err
		}
	}
	if err := w.Tx.AddEvaluations(w.log); err != nil {
		return err
	}
	return countStored(w.Tx.View, w.severe, w.Now)
}

func countStored(view store.View, counts map[int64]*storedCount, now time.Time) (err error) {
	for id, count := range counts {
		if count.total, err = view.CountSevere(id, now.Add(-time.Hour), count.rule.CountingSince); err != nil {
			return err
		}
	}
	return nil
}

// tieLogToOrders gives a checkout's evaluations the order that it became, by which they are then found and erased.
func tieLogToOrders(c *ledger.Change, occurrences []ledger.Occurrence) error {
	for _, o := range occurrences {
		arrived := o.Kind == models.EventOrderPlaced || o.Kind == models.EventOrderAccepted
		if !arrived || o.Historic || o.Order.Details.Reference == "" {
			continue
		}
		latest, err := c.Tx.Evaluations(store.EvaluationFilter{CustomerID: &o.CustomerID}, 0, 2*mostRules)
		if err != nil {
			return err
		}
		for _, evaluation := range latest {
			if evaluation.Reference != o.Order.Details.Reference || evaluation.OrderID != 0 {
				continue
			}
			err := c.Tx.AmendEvaluation(evaluation.ID, func(stored *models.Evaluation) { stored.OrderID = o.OrderID })
			if err != nil {
				return err
			}
		}
	}
	return nil
}
