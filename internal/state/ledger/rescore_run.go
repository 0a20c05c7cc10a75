package ledger

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// startRescore has every customer rescored in the background, from the first one even if a pass is under way.
func (c *Change) startRescore(cause models.Cause, relink bool) {
	if !c.Progress.ImportRead {
		return // nobody is scored yet
	}
	if c.linksWait() {
		c.Progress.Rescore.Through, c.Progress.Rescore.Orders = "", 0
		return
	}
	if pass := c.Progress.Rescore; pass != nil {
		relink = relink || pass.Relink || pass.Stage == store.StageLinking
	}
	if !c.Progress.Imported() {
		cause = models.CauseImport
	}
	c.Progress.Rescore = &store.RescoreRun{Cause: cause, Relink: relink}
}

func (c *Change) endRescore() error {
	if c.Progress.Rescore = nil; c.Progress.Imported() {
		return nil
	}
	c.Progress.ImportedAt, c.Progress.ImportSettings = c.Now, c.settingsVersion
	return c.Tx.RestoreIndexes(store.ImportIndexes)
}

// FinishRescore works until no pass is under way. Any number of processes may call it at once.
func (l *Ledger) FinishRescore(ctx context.Context) error {
	steps := &stepReader{committed: l.Store.View(ctx), linkedPerStep: cmp.Or(l.LinkedPerStep, linkedPerStep)}
	defer steps.reading.Wait()
	progress, err := steps.committed.Progress()
	for err == nil && progress.Rescore != nil {
		if pass := progress.Rescore; pass.Through == "" && pass.Stage != store.StageLinking {
			if err := l.RenewNorms(ctx); err != nil { // now, so that one pass will do
				return err
			}
		}
		err = l.Update(ctx, func(c *Change) error {
			defer func() { progress = c.Progress }()
			return c.stepRescore(steps)
		})
	}
	return err
}

func (c *Change) stepRescore(steps *stepReader) error {
	pass := c.Progress.Rescore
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
		return c.endRescore()
	}
	pass.Through, pass.Orders = step.ids[len(step.ids)-1], pass.Orders+step.count
	return c.rescore(rescore{
		causes: because(pass.Cause, step.ids), orders: step.orders, sweeping: pass.Cause, relink: pass.Relink,
		whileWriting: func() { steps.readAhead(pass.Through) },
	})
}

// catchUpWithRescore applies a pending pass to some customers and their neighbours ahead of their turn, so that what
// the settings did to a score is not put down to the order that comes next.
func (c *Change) catchUpWithRescore(ids []string) error {
	pass := c.Progress.Rescore
	if c.Progress.Outdated() { // the upgrade's pass is still to come
		pass = &store.RescoreRun{Cause: models.CauseSettings, Relink: true}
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
	if err := c.catchUpWithRescore(keys(job.causes)); err != nil {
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

// These bound one transaction of a pass, and with it how long a poll or a merchant has to wait for their turn.
// Smaller steps cost more in all, since each commit writes most pages of the indexes again.
const (
	ordersPerStep    = 12_000
	customersPerStep = 500
)

// step is the customers that one transaction of a pass rescores, with their orders.
type step struct {
	after    string
	revision int64 // of the stored orders, from before they were read
	ids      []string
	count    int
	orders   map[string][]*models.Order
}

func readStep(view store.View, after string) (s step, err error) {
	progress, err := view.Progress()
	if err != nil {
		return s, err
	}
	s.after, s.revision = after, progress.Revision
	if s.ids, s.count, err = view.CustomersWithOrders(after, ordersPerStep); err == nil {
		s.orders, err = view.OrdersOfRun(s.ids)
	}
	return s, err
}

// stepReader reads each step while the one before is being written.
type stepReader struct {
	committed store.View
	reading   sync.WaitGroup
	next      *step

	shared        sharing
	linkedPerStep int
}

// readAhead starts to read the step after a customer.
func (r *stepReader) readAhead(after string) {
	r.reading.Wait()
	r.next = nil
	r.reading.Go(func() {
		if next, err := readStep(r.committed, after); err == nil {
			r.next = &next
		}
	})
}

func (r *stepReader) take(c *Change) (step, error) {
	r.reading.Wait()
	next := r.next
	if r.next = nil; next != nil && next.after == c.Progress.Rescore.Through && next.revision == c.Progress.Revision {
		return *next, nil
	}
	return readStep(c.Tx.View, c.Progress.Rescore.Through)
}
