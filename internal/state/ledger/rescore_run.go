package ledger

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// startRescore starts a rescore run, which scores every customer again in the background. A run in progress starts
// over.
func (c *Change) startRescore(cause models.Cause, relink bool) {
	if !c.Progress.ImportRead {
		return // nobody is scored yet
	}
	if c.linksWait() {
		c.Progress.Rescore.Through, c.Progress.Rescore.Orders = "", 0
		return
	}
	if run := c.Progress.Rescore; run != nil {
		relink = relink || run.Relink || run.Stage == store.StageLinking
	}
	if !c.Progress.Imported() {
		cause = models.CauseImport
	}
	c.Progress.Rescore = &store.RescoreRun{Cause: cause, Relink: relink}
}

func (c *Change) endRescore() error {
	c.Progress.Rescore = nil
	if c.Progress.Imported() {
		return nil
	}
	c.Progress.ImportedAt, c.Progress.ImportSettings = c.Now, c.settingsVersion
	return c.Tx.RestoreIndexes(store.ImportIndexes)
}

// FinishRescore works until no rescore run is in progress. Any number of processes may call it at once.
func (l *Ledger) FinishRescore(ctx context.Context) error {
	steps := &stepReader{committed: l.Store.View(ctx), linkedPerStep: cmp.Or(l.LinkedPerStep, linkedPerStep)}
	defer steps.reading.Wait()
	progress, err := steps.committed.Progress()
	for err == nil && progress.Rescore != nil {
		if run := progress.Rescore; run.Through == "" && run.Stage != store.StageLinking {
			if err := l.RenewBaselines(ctx); err != nil { // now, so that one run is enough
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
	run := c.Progress.Rescore
	if run == nil {
		return nil
	}
	if run.Stage == store.StageLinking {
		return c.stepLinking(&steps.shared, steps.linkedPerStep)
	}
	if run.Stage == store.StageUnlinked && run.Through == "" {
		steps.readAhead("")
		if err := c.Tx.RestoreIndexes(store.DateIndexes); err != nil {
			return err
		}
	}
	step, err := steps.take(c)
	switch {
	case err != nil:
		return err
	case len(step.ids) == 0 && run.Stage == store.StageUnlinked:
		return c.beginLinking()
	case len(step.ids) == 0:
		return c.endRescore()
	}
	run.Through, run.Orders = step.ids[len(step.ids)-1], run.Orders+step.count
	return c.rescore(rescore{
		causes: because(run.Cause, step.ids), orders: step.orders, runCause: run.Cause, relink: run.Relink,
		whileWriting: func() { steps.readAhead(run.Through) },
	})
}

// catchUpWithRescore applies a pending run early to some customers and their linked customers, so that a score change
// from the settings is not attributed to the next order.
func (c *Change) catchUpWithRescore(ids []string) error {
	run := c.Progress.Rescore
	if c.Progress.Outdated() { // the upgrade's run is still to come
		run = &store.RescoreRun{Cause: models.CauseSettings, Relink: true}
	}
	if run == nil || !c.Progress.Imported() {
		return nil
	}
	links, err := c.Tx.Links(ids)
	if err != nil {
		return err
	}
	waiting := slices.DeleteFunc(append(farEnds(links), ids...), func(id string) bool { return id <= run.Through })
	return c.rescore(rescore{causes: because(run.Cause, waiting), runCause: run.Cause, relink: run.Relink})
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

// RescoreDue rescores the customers whose score may have changed through the passing of time.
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

// These bound one transaction of a run, and with it how long a poll or a merchant has to wait for their turn.
// Smaller steps cost more in all, since each commit writes most pages of the indexes again.
const (
	ordersPerStep    = 12_000
	customersPerStep = 500
)

// step is the customers that one transaction of a run rescores, with their orders.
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
	r.next = nil
	if next != nil && next.after == c.Progress.Rescore.Through && next.revision == c.Progress.Revision {
		return *next, nil
	}
	return readStep(c.Tx.View, c.Progress.Rescore.Through)
}
