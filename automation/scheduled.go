package automation

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/automation/internal/evaluator"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const customersPerStep = 250

// RunScheduled puts each scheduled rule that is due to every customer. A run that was missed is made up once, and
// one that was interrupted goes on where it stopped. A rule that fails keeps no other from running.
func (e *Engine) RunScheduled(ctx context.Context) error {
	view := e.Ledger.Store.View(ctx)
	progress, err := view.Progress()
	if err != nil || !progress.Imported() {
		return err
	}
	set, isPaused, err := e.rules(view)
	if err != nil || isPaused {
		return err
	}
	var faults []error
	for _, rule := range set.Rules {
		if rule.Trigger != models.TriggerSchedule {
			continue
		}
		fault := evaluator.Safely(e.logger(), rule.ID, func() error { return e.runOnce(ctx, rule) })
		if fault == nil {
			continue
		}
		if store.IsOutage(fault) {
			return fault
		}
		err := e.Ledger.Update(ctx, func(c *ledger.Change) error {
			return noteFailure(c, rule.ID, evaluator.DescribeFault(fault))
		})
		faults = append(faults, fmt.Errorf("rule %d: %w", rule.ID, fault), err)
	}
	return errors.Join(faults...)
}

// runOnce ends with the run, also if the next is due by then: the other rules have their turn first.
func (e *Engine) runOnce(ctx context.Context, rule *evaluator.Compiled) error {
	more, err := e.isDue(e.Ledger.Store.View(ctx), rule)
	for more && err == nil {
		err = e.Ledger.Update(ctx, func(c *ledger.Change) (err error) {
			more, err = e.step(c, rule.ID)
			return err
		})
	}
	return err
}

// isDue reads the rule afresh, since the progress of a run does not make a new revision.
func (e *Engine) isDue(view store.View, rule *evaluator.Compiled) (bool, error) {
	stored, err := view.Rule(rule.ID)
	if err != nil || stored.Version != rule.Version || stored.Deleted || stored.Pause != nil {
		return false, err
	}
	shop, err := view.Shop()
	return stored.RunThrough != nil || rule.Timetable.Due(stored.LastRunAt, e.Ledger.Now(), shop.Location()), err
}

// step takes a run some customers further, and reports whether any are left.
func (e *Engine) step(c *ledger.Change, id int64) (more bool, err error) {
	set, isPaused, err := e.rules(c.Tx.View)
	if err != nil {
		return false, err
	}
	rule := set.Find(id)
	if rule == nil || rule.Trigger != models.TriggerSchedule || isPaused {
		return false, nil
	}
	if due, err := e.isDue(c.Tx.View, rule); err != nil || !due { // another replica was quicker
		return false, err
	}
	stored, err := c.Tx.Rule(id)
	if err != nil {
		return false, err
	}
	if stored.RunThrough == nil {
		stored.LastRunAt, stored.RunThrough, stored.Run = c.Now, new(""), models.RunCounts{}
	}
	ids, err := c.Tx.CustomerIDs(*stored.RunThrough, customersPerStep)
	if err != nil {
		return false, err
	}
	var due []pairing
	round := eventRound{round: e.newRound(c), lists: set.Lists, scheduled: &stored.Run}
	for _, customerID := range ids {
		event := models.Event{CustomerID: customerID, At: c.Now}
		due = append(due, pairing{rule, ledger.Occurrence{Event: event}})
	}
	if err := round.run(due); err != nil {
		return false, err
	}
	more = len(ids) == customersPerStep
	if more {
		return true, saveRun(c, stored, &ids[len(ids)-1])
	}
	if err := logRun(c, rule, stored.Run); err != nil {
		return false, err
	}
	return false, saveRun(c, stored, nil)
}

// saveRun reads the rule again, since the step may have paused it or noted a failure.
func saveRun(c *ledger.Change, running *models.Rule, through *string) error {
	rule, err := c.Tx.Rule(running.ID)
	if err != nil {
		return err
	}
	rule.LastRunAt, rule.Run, rule.RunThrough = running.LastRunAt, running.Run, through
	return c.Tx.PutRuleStatus(rule)
}

// examplesPerRun is how many matches a scheduled run logs of each sort that changes nothing. The rest are counted.
const examplesPerRun = 5

// isIdle reports whether a firing found nothing to do.
func isIdle(evaluation *models.Evaluation) bool {
	return !slices.ContainsFunc(evaluation.Actions, func(a models.ActionResult) bool {
		return a.Status != models.ActionSkipped
	})
}

// countInRun counts an evaluation of a scheduled run, and reports whether it deserves its own entry in the log.
func countInRun(run *models.RunCounts, evaluation *models.Evaluation, matched bool) bool {
	switch {
	case evaluation.Outcome == models.OutcomeFailed:
		run.Failed++
		return run.Failed <= examplesPerRun
	case evaluation.Outcome == models.OutcomeFired && isIdle(evaluation):
		run.Idle++
		return run.Idle <= examplesPerRun
	case evaluation.Outcome == models.OutcomeFired:
		run.Fired++
		return true
	case matched:
		run.HeldBack++
		return run.HeldBack <= examplesPerRun
	}
	run.Unmatched++
	return false
}

// logRun sums up a finished run in one entry, unless each customer has had their own.
func logRun(c *ledger.Change, rule *evaluator.Compiled, run models.RunCounts) error {
	if run.Unmatched == 0 && max(run.Idle, run.HeldBack, run.Failed) <= examplesPerRun {
		return nil
	}
	parts := []string{fmt.Sprintf("fired on %d", run.Fired)}
	for _, part := range []struct {
		count int
		words string
	}{
		{run.Idle, "had nothing left to do for"}, {run.HeldBack, "was held back by a cooldown or a pause on"},
		{run.Failed, "failed on"}, {run.Unmatched, "did not match"},
	} {
		if part.count > 0 {
			parts = append(parts, fmt.Sprint(part.words, " ", part.count))
		}
	}
	customers := run.Fired + run.Idle + run.HeldBack + run.Failed + run.Unmatched
	summary := rule.BlankEvaluation(models.Event{At: c.Now})
	summary.ID, summary.Outcome = c.NextID("evaluation"), models.OutcomeSkipped
	summary.Reason = fmt.Sprintf("Of %d customers, this run %s.", customers, strings.Join(parts, ", "))
	return c.Tx.AddEvaluations([]*models.Evaluation{summary})
}
