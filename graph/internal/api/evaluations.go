package api

import (
	"context"
	"fmt"
	"sync"

	"github.com/goodfaith-dev/goodfaith/automation"
	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/app/auth"
	"github.com/goodfaith-dev/goodfaith/internal/domain/ruletext"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

type Evaluation struct {
	*models.Evaluation
	refs *references
	jobs func() (map[int64]*models.Job, error)
}

func (r *reading) evaluations(found []*models.Evaluation) []*Evaluation {
	refs := r.references()
	var jobIDs []int64
	jobs := sync.OnceValues(func() (map[int64]*models.Job, error) {
		all, err := r.view.JobsByID(jobIDs)
		return indexed(all, func(job *models.Job) int64 { return job.ID }), err
	})
	return mapped(found, func(e *models.Evaluation) *Evaluation {
		refs.note(e.CustomerID, e.OrderID, 0)
		for _, action := range e.Actions {
			refs.note("", 0, action.HoldID)
			jobIDs = append(jobIDs, action.JobID)
		}
		return &Evaluation{e, refs, jobs}
	})
}

func (e *Evaluation) Rule() (*Rule, error)         { return e.refs.rule(e.RuleID) }
func (e *Evaluation) Customer() (*Customer, error) { return e.refs.customer(e.CustomerID) }
func (e *Evaluation) Order() (*Order, error)       { return e.refs.order(e.OrderID) }

func (e *Evaluation) Reference() *string { return optional(e.Evaluation.Reference) }

type Clause struct {
	models.Clause
	Summary string
	scorer  func() (*engine.Scorer, error)
}

func (e *Evaluation) Clauses() []Clause {
	return mapped(e.Evaluation.Clauses, func(clause models.Clause) Clause {
		return Clause{clause, automation.DescribeClause(clause), e.refs.scorer}
	})
}

func (c Clause) Explanation() (string, error) {
	return withScorer(c.scorer, func(scorer *engine.Scorer) string {
		return ruletext.Sentence(ruletext.Clause(c.Clause, scorer.Shop().Currency))
	})
}

func (e *Evaluation) Explanation() (string, error) {
	return withScorer(e.refs.scorer, func(scorer *engine.Scorer) string {
		return ruletext.Evaluation(e.Evaluation, scorer.Shop())
	})
}

type ActionResult struct {
	models.ActionResult
	Hold       *Hold
	DeliveryID int64
}

var statusOfJob = map[models.JobStatus]models.ActionStatus{
	models.JobPending: models.ActionQueued, models.JobDelivered: models.ActionDone,
	models.JobFailed: models.ActionFailed, models.JobDropped: models.ActionSkipped,
}

// Actions shows a queued action as its hold or its job stands now.
func (e *Evaluation) Actions(ctx context.Context) ([]ActionResult, error) {
	jobs, err := e.jobs()
	if err != nil {
		return nil, err
	}
	holds, err := e.refs.holdSet()
	return mapped(e.Evaluation.Actions, func(stored models.ActionResult) ActionResult {
		result := ActionResult{stored, holds[stored.HoldID], stored.JobID}
		switch job, hold := jobs[stored.JobID], result.Hold; {
		case hold != nil:
			result.Detail += ". " + hold.Hold.Detail
			if hold.Status == models.HoldWithdrawn {
				result.Status = models.ActionSkipped
			} else if hold.Status != models.HoldWaiting && hold.Status != models.HoldHolding {
				result.Status = models.ActionDone
			}
		case job != nil:
			result.Status = statusOfJob[job.Status]
			if detail := lastAttempt(ctx, job); detail != "" {
				result.Detail += ": " + detail
			}
		case stored.JobID != 0:
			result.Detail += ": its delivery is no longer kept"
		}
		return result
	}), err
}

// lastAttempt says how a job's last attempt went. An error of the network names the endpoint or the mail server, which
// only an admin may know.
func lastAttempt(ctx context.Context, job *models.Job) string {
	if len(job.Attempts) == 0 {
		return ""
	}
	last, key := job.Attempts[len(job.Attempts)-1], auth.KeyOf(ctx)
	switch {
	case last.Detail == "" || store.LaneOf(job).IsOrder() || (key != nil && key.Role == models.RoleAdmin):
		return last.Detail
	case last.HTTPStatus != 0:
		return fmt.Sprint("answered ", last.HTTPStatus)
	case last.Succeeded:
		return "it did not reach everybody, and an admin can see why under deliveries"
	}
	return "it did not get through, and an admin can see why under deliveries"
}

func (r *reading) evaluationPage(
	filter store.EvaluationFilter, first *int, after *string,
) (*EvaluationConnection, error) {
	fetch := func(below int64, limit int) ([]*Evaluation, error) {
		found, err := r.view.Evaluations(filter, below, limit)
		return r.evaluations(found), err
	}
	count := func() (int, error) { return r.view.CountEvaluations(filter) }
	return pageByID("evaluations", first, after, func(e *Evaluation) int64 { return e.ID }, fetch, count)
}

func (q Queries) Evaluations(
	ctx context.Context, ruleID, customerID, orderID *string, outcome *models.Outcome, first *int, after *string,
) (*EvaluationConnection, error) {
	rule, err := optionalNumber("ruleId", ruleID)
	if err != nil {
		return nil, err
	}
	order, err := optionalNumber("orderId", orderID)
	if err != nil {
		return nil, err
	}
	filter := store.EvaluationFilter{RuleID: rule, CustomerID: customerID, OrderID: order, Outcome: outcome}
	return read(ctx, q.App).evaluationPage(filter, first, after)
}

func (q Queries) TestRule(ctx context.Context, input RuleInput, customerID, orderID *string) (*Evaluation, error) {
	order, err := optionalNumber("orderId", orderID)
	if err == nil && (customerID == nil) == (orderID == nil) && input.Trigger != models.TriggerCardTestingAttack {
		err = models.Errorf(models.CodeInvalidInput, "customerId", "give either customerId or orderId")
	}
	if err != nil {
		return nil, err
	}
	if err := q.readyFor(ctx, input.definition()); err != nil {
		return nil, err
	}
	evaluation, err := q.App.Rules.Try(ctx, input.definition(), or(customerID, ""), or(order, 0))
	if err != nil {
		return nil, err
	}
	return one(read(ctx, q.App).evaluations([]*models.Evaluation{evaluation}), nil)
}

type Backtest struct {
	*automation.Backtest
	reading *reading
}

func (b *Backtest) Examples() []*Evaluation { return b.reading.evaluations(b.Backtest.Examples) }

func (q Queries) BacktestRule(ctx context.Context, input RuleInput, days *int) (*Backtest, error) {
	if err := within("days", or(days, 365), 1, 3650); err != nil {
		return nil, err
	}
	if err := q.readyFor(ctx, input.definition()); err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	result, err := exclusively(ctx, func() (*automation.Backtest, error) {
		return automation.RunBacktest(ctx, r.view, input.definition(), or(days, 365), q.Ledger.Now())
	})
	return &Backtest{result, r}, err
}
