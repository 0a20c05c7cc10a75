package ledger

import (
	"cmp"
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// startPass has every customer rescored in the background, from the first one even if a pass is under way.
func (c *Change) startPass(cause models.Cause, relink bool) {
	if !c.Progress.ImportRead {
		return // nobody is scored yet
	}
	if c.linksWait() {
		c.Progress.Pass.Through, c.Progress.Pass.Orders = "", 0
		return
	}
	if pass := c.Progress.Pass; pass != nil {
		relink = relink || pass.Relink || pass.Stage == store.StageLinking
	}
	if !c.Progress.Imported() {
		cause = models.CauseImport
	}
	c.Progress.Pass = &store.Pass{Cause: cause, Relink: relink}
}

func (c *Change) endPass() error {
	if c.Progress.Pass = nil; c.Progress.Imported() {
		return nil
	}
	c.Progress.ImportedAt, c.Progress.ImportSettings = c.Now, c.settingsVersion
	return c.Tx.RestoreIndexes(store.ImportIndexes)
}

// FinishPass works until no pass is under way. Any number of processes may call it at once.
func (l *Ledger) FinishPass(ctx context.Context) error {
	steps := &stepReader{committed: l.Store.View(ctx), linkedPerStep: cmp.Or(l.LinkedPerStep, linkedPerStep)}
	defer steps.reading.Wait()
	progress, err := steps.committed.Progress()
	for err == nil && progress.Pass != nil {
		if pass := progress.Pass; pass.Through == "" && pass.Stage != store.StageLinking {
			if err := l.RenewNorms(ctx); err != nil { // now, so that one pass will do
				return err
			}
		}
		err = l.Update(ctx, func(c *Change) error {
			defer func() { progress = c.Progress }()
			return c.stepPass(steps)
		})
	}
	return err
}

func (c *Change) stepPass(steps *stepReader) error {
	pass := c.Progress.Pass
	if pass == nil {
		return nil
	}
	if pass.Stage == store.StageLinking {
		return c.stepLinking(&steps.shared, steps.linkedPerStep)
	}
	if pass.Stage == store.StageUnlinked && pass.Through == "" {
		steps.readAhead("")
		if err := c.Tx.RestoreIndexes(store.DateIndexes); err != nil {
			return err
		}
	}
	step, err := steps.take(c)
	switch {
	case err != nil:
		return err
	case len(step.ids) == 0 && pass.Stage == store.StageUnlinked:
		return c.beginLinking()
	case len(step.ids) == 0:
		return c.endPass()
	}
	pass.Through, pass.Orders = step.ids[len(step.ids)-1], pass.Orders+step.count
	return c.rescore(rescore{
		causes: because(pass.Cause, step.ids), orders: step.orders, sweeping: pass.Cause, relink: pass.Relink,
		whileWriting: func() { steps.readAhead(pass.Through) },
	})
}

// catchUpWithPass applies a pending pass to some customers and their neighbours ahead of their turn, so that what
// the settings did to a score is not put down to the order that comes next.
func (c *Change) catchUpWithPass(ids []string) error {
	pass := c.Progress.Pass
	if c.Progress.Outdated() { // the upgrade's pass is still to come
		pass = &store.Pass{Cause: models.CauseSettings, Relink: true}
	}
	if pass == nil || !c.Progress.Imported() {
		return nil
	}
	links, err := c.Tx.Links(ids)
	if err != nil {
		return err
	}
	waiting := slices.DeleteFunc(append(farEnds(links), ids...), func(id string) bool { return id <= pass.Through })
	return c.rescore(rescore{causes: because(pass.Cause, waiting), sweeping: pass.Cause, relink: pass.Relink})
}

// Rescore works out some customers again from their stored orders.
func (c *Change) Rescore(ids []string, cause models.Cause) error {
	return c.rescoreNow(rescore{causes: because(cause, ids), relink: cause == models.CauseRecalculation})
}

func (c *Change) rescoreNow(job rescore) error {
	if err := c.catchUpWithPass(keys(job.causes)); err != nil {
		return err
	}
	return c.rescore(job)
}

// RescoreDue rescores the customers whose score time alone may have changed.
func (l *Ledger) RescoreDue(ctx context.Context) error {
	if progress, err := l.Store.View(ctx).Progress(); err != nil || progress.Outdated() {
		return err
	}
	for {
		ids, err := l.Store.View(ctx).CustomersDue(l.Now(), customersPerStep)
		if err != nil || len(ids) == 0 {
			return err
		}
		if err := l.Update(ctx, func(c *Change) error { return c.Rescore(ids, models.CauseTime) }); err != nil {
			return err
		}
	}
}
