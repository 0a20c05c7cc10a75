package api

import (
	"context"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const mostDroppedAtOnce = 500

type QueuedAction struct {
	*models.Job
	refs *references
}

func (a *QueuedAction) Order() (*Order, error)       { return a.refs.order(a.OrderID) }
func (a *QueuedAction) Customer() (*Customer, error) { return a.refs.customer(a.CustomerID) }

func (a *QueuedAction) Rule() (*Rule, error) {
	if a.Kind == models.JobHold {
		hold, err := a.refs.hold(a.HoldID)
		if hold == nil {
			return nil, err
		}
		return a.refs.rule(hold.RuleID)
	}
	return a.refs.rule(or(a.Grounds, models.Grounds{}).RuleID)
}

func (a *QueuedAction) Objection() (*string, error) {
	why, err := a.refs.app.Holds.Objection(a.refs.view, a.Job)
	if why == "" {
		return nil, err
	}
	return &why, err
}

var queuedJobs = store.JobFilter{Queued: true}

func (q Queries) QueuedActions(ctx context.Context, first *int, after *string) (*QueuedActionConnection, error) {
	r := read(ctx, q.App)
	fetch := func(below int64, limit int) ([]*QueuedAction, error) {
		jobs, err := r.view.Jobs(queuedJobs, below, limit)
		refs := r.references()
		return mapped(jobs, func(job *models.Job) *QueuedAction {
			refs.note(job.CustomerID, job.OrderID, job.HoldID)
			return &QueuedAction{job, refs}
		}), err
	}
	count := func() (int, error) { return r.view.CountJobs(queuedJobs) }
	return pageByID("queuedActions", first, after, func(a *QueuedAction) int64 { return a.ID }, fetch, count)
}

type OrderStop struct {
	Since  time.Time
	Reason string
}

func (q Queries) OrderChangesStopped(ctx context.Context) (*OrderStop, error) {
	watch, err := q.Store.View(ctx).OrderWatch()
	if watch.Stop == nil {
		return nil, err
	}
	return &OrderStop{watch.Stop.Since, watch.Stop.Reason}, err
}

func (m Mutations) DropQueuedActions(ctx context.Context, ids []string, reason *string) (dropped int, err error) {
	if len(ids) > mostDroppedAtOnce {
		return 0, models.Errorf(models.CodeLimitExceeded, "ids", "ids has %d entries, and the limit is %d",
			len(ids), mostDroppedAtOnce)
	}
	numbers, err := parseNumbers("ids", ids)
	if err != nil {
		return 0, err
	}
	err = m.change(ctx, func(c *ledger.Change, by models.Actor) error {
		jobs, err := c.Tx.JobsByID(numbers)
		if err != nil {
			return err
		}
		for _, id := range numbers {
			if !slices.ContainsFunc(jobs, func(job *models.Job) bool { return job.ID == id }) {
				return models.Errorf(models.CodeNotFound, "ids", "no queued action has the id %d", id)
			}
		}
		dropped, err = m.Holds.Drop(c, jobs, by, or(reason, ""))
		return err
	})
	return dropped, err
}

// DropAllQueuedActions goes by pages, so that no transaction is long.
func (m Mutations) DropAllQueuedActions(ctx context.Context, reason *string) (total int, err error) {
	for below, more := int64(0), true; more; {
		var page []*models.Job
		var dropped int
		err := m.change(ctx, func(c *ledger.Change, by models.Actor) (err error) {
			if page, err = c.Tx.Jobs(queuedJobs, below, mostDroppedAtOnce); err != nil {
				return err
			}
			automatic := slices.DeleteFunc(slices.Clone(page), func(job *models.Job) bool { return !job.Automatic })
			dropped, err = m.Holds.Drop(c, automatic, by, or(reason, ""))
			return err
		})
		if err != nil {
			return total, err
		}
		total += dropped
		more = len(page) == mostDroppedAtOnce
		if more {
			below = page[len(page)-1].ID
		}
	}
	return total, nil
}
