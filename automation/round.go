package automation

import (
	"fmt"
	"slices"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/delivery/notify"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/models"
)

// round is a batch of evaluations in one transaction. Rules on events, on a schedule and at checkout all fire and are
// logged through it.
type round struct {
	*Engine
	*ledger.Change
	log      []*models.Evaluation
	failures map[int64]string // the latest of each rule
}

func (e *Engine) newRound(c *ledger.Change) *round {
	return &round{Engine: e, Change: c, failures: map[int64]string{}}
}

// attempt runs a rule's work, and takes back its writes if it fails. That failure is the rule's alone, and is returned
// as fault. A failure of the database is returned as err.
func (r *round) attempt(rule *evaluator.Compiled, work func() error) (fault, err error) {
	return r.Tentatively(func() error { return evaluator.Safely(r.logger(), rule.ID, work) })
}

func (r *round) newFiring(rule *evaluator.Compiled, s evaluator.Subject) *firing {
	return &firing{Engine: r.Engine, Subject: s, view: r.Tx.View, scorer: r.Scorer, rule: rule, unstored: r.Unstored()}
}

// fire carries out a live rule's actions, and only plans those of a rule in shadow mode.
func (r *round) fire(f *firing, evaluation *models.Evaluation, onTimeline bool) (err error) {
	if f.rule.Mode != models.ModeLive {
		evaluation.Actions, err = f.act(nil)
		return err
	}
	r.Totals.Counts.Firings++
	if onTimeline {
		r.Record(models.EventRuleFired, f.Event.CustomerID, models.Event{
			RuleID: f.rule.ID, EvaluationID: evaluation.ID, OrderID: f.Event.OrderID, Detail: f.rule.Name,
		})
	}
	evaluation.Actions, err = f.act(r.Change)
	return err
}

// note remembers a failed evaluation for the rule's status.
func (r *round) note(evaluation *models.Evaluation) {
	if evaluation.Outcome == models.OutcomeFailed {
		r.failures[evaluation.RuleID] = evaluation.Reason
	}
}

// finish stores the log and the failures.
func (r *round) finish() error {
	for ruleID, reason := range r.failures {
		if err := noteFailure(r.Change, ruleID, reason); err != nil {
			return err
		}
	}
	return r.Tx.AddEvaluations(r.log)
}

// noteFailure keeps a rule's latest error, for the status.
func noteFailure(c *ledger.Change, ruleID int64, reason string) error {
	rule, err := c.Tx.Rule(ruleID)
	if err != nil {
		return err
	}
	rule.Failure = &models.Decision{At: c.Now, By: "the rule itself", Reason: reason}
	return c.Tx.PutRuleStatus(rule)
}

// pause stops a rule that has reached its hourly limit, unless it has been paused or resumed meanwhile. did says what
// the rule has done, with a %d for the limit.
func (r *round) pause(running *evaluator.Compiled, did string) error {
	rule, err := r.Tx.Rule(running.ID)
	if err != nil || rule.Pause != nil || rule.CountingSince != running.CountingSince {
		return err
	}
	why := fmt.Sprintf("The rule %q has "+did+" within an hour, which is its limit.", running.Name, running.HourlyLimit)
	rule.Pause = &models.Decision{At: r.Now, By: "the rule itself", Reason: why}
	r.Record(models.EventRulePaused, "", models.Event{RuleID: rule.ID, Detail: why})
	if err := r.Tx.PutRule(rule); err != nil {
		return err
	}
	return r.mailPause(r.Change, rule)
}

// mailPause tells those whom the rule mails, and the screening's recipients.
func (e *Engine) mailPause(c *ledger.Change, rule *models.Rule) error {
	to := slices.Clone(c.Scorer.Settings().Screening.Recipients)
	for _, action := range rule.Actions {
		to = append(to, action.To...)
	}
	slices.Sort(to)
	if len(to) == 0 {
		return nil
	}
	text := fmt.Sprintf("%s It does nothing more until it is resumed: %s/rules/%d",
		rule.Pause.Reason, e.Notifier.PublicURL, rule.ID)
	message := notify.Message{Headline: "A rule has paused itself: " + rule.Name, Text: text}
	_, err := e.Notifier.ByMail(c, slices.Compact(to), message)
	return err
}
