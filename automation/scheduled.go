package automation

import (
	"context"
	"errors"
	"fmt"
	"slices"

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
	if err != nil || !progress.Imported() || progress.AutomationPause != nil {
		return err
	}
	set, err := e.ruleset(view, progress.RulesRevision)
	if err != nil {
		return err
	}
	var faults []error
	for _, rule := range set.rules {
		if rule.Trigger != models.TriggerSchedule {
			continue
		}
		fault := e.safely(rule.Rule, func() error { return e.runOnce(ctx, rule) })
		if fault == nil {
			continue
		}
		if store.IsOutage(fault) {
			return fault
		}
		err := e.Ledger.Update(ctx, func(c *ledger.Change) error {
			return noteFailure(c, rule.ID, describeFault(fault))
		})
		faults = append(faults, fmt.Errorf("rule %d: %w", rule.ID, fault), err)
	}
	return errors.Join(faults...)
}

// runOnce ends with the run, also if the next is due by then: the other rules have their turn first.
func (e *Engine) runOnce(ctx context.Context, rule *compiled) error {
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
func (e *Engine) isDue(view store.View, rule *compiled) (bool, error) {
	stored, err := view.Rule(rule.ID)
	if err != nil || stored.Version != rule.Version || stored.Deleted || stored.Pause != nil {
		return false, err
	}
	shop, err := view.Shop()
	return stored.RunThrough != nil || rule.schedule.Due(stored.LastRunAt, e.Ledger.Now(), shop.Location()), err
}

// step takes a run some customers further, and reports whether any are left.
func (e *Engine) step(c *ledger.Change, id int64) (more bool, err error) {
	set, err := e.ruleset(c.Tx.View, c.Progress.RulesRevision)
	if err != nil {
		return false, err
	}
	i := slices.IndexFunc(set.rules, func(rule *compiled) bool {
		return rule.ID == id && rule.Trigger == models.TriggerSchedule
	})
	if i < 0 || c.Progress.AutomationPause != nil {
		return false, nil
	}
	rule := set.rules[i]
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
	round := round{Engine: e, Change: c, lists: set.lists, scheduled: &stored.Run}
	for _, customerID := range ids {
		event := models.Event{CustomerID: customerID, At: c.Now}
		round.due = append(round.due, pairing{rule, ledger.Occurrence{Event: event}})
	}
	if err := round.run(); err != nil {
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
	return c.Tx.PutRule(rule)
}
