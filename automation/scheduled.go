package automation

import (
	"cmp"
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const customersPerStep = 250

// RunScheduled puts each scheduled rule that is due to every customer. A run that was missed is made up once, and
// one that was interrupted goes on where it stopped.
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
	for _, rule := range set.rules {
		for more := rule.Trigger == models.TriggerSchedule; more && err == nil; {
			if more, err = e.isDue(view, rule); more && err == nil {
				err = e.Ledger.Update(ctx, func(c *ledger.Change) error { return e.step(c, rule.ID) })
			}
		}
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

func (e *Engine) step(c *ledger.Change, id int64) error {
	set, err := e.ruleset(c.Tx.View, c.Progress.RulesRevision)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(set.rules, func(rule *compiled) bool { return rule.ID == id && rule.Trigger == models.TriggerSchedule })
	if i < 0 {
		return nil
	}
	if due, err := e.isDue(c.Tx.View, set.rules[i]); err != nil || !due { // another replica was quicker
		return err
	}
	stored, err := c.Tx.Rule(id)
	if err != nil {
		return err
	}
	if stored.RunThrough == nil {
		stored.LastRunAt, stored.RunThrough = c.Now, new("")
	}
	ids, err := c.Tx.CustomerIDs(*stored.RunThrough, customersPerStep)
	if stored.RunThrough = nil; len(ids) == customersPerStep {
		stored.RunThrough = &ids[len(ids)-1]
	}
	if err := cmp.Or(err, c.Tx.PutRule(stored)); err != nil {
		return err
	}
	round := round{Engine: e, Change: c, lists: set.lists}
	for _, customerID := range ids {
		round.due = append(round.due, pairing{set.rules[i], ledger.Occurrence{Event: models.Event{CustomerID: customerID, At: c.Now}}})
	}
	return round.run()
}
