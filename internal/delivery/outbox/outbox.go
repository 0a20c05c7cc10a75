// Package outbox does what must happen outside Goodfaith. A job is committed together with its cause, and is then
// tried until it succeeds, so it is done at least once, and always under the same id.
package outbox

import (
	"context"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/secret"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// An attempt ends well within its claim, so that two processes never work on one job.
	attemptTimeout = 15 * time.Second
	claimDuration  = 20 * time.Second
	attemptsKept   = 20
	longestWait    = 24 * time.Hour
)

// backoff adds up to over 27 hours.
var backoff = []time.Duration{
	2 * time.Second, 5 * time.Second, 15 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute,
	time.Hour, 2 * time.Hour, 4 * time.Hour, 8 * time.Hour, 12 * time.Hour,
}

// Result is how an attempt went.
type Result struct {
	Err        error // its text is shown to the merchant
	Detail     string
	HTTPStatus int
	Permanent  bool // another try would fail the same way
	RetryAfter time.Duration
	Dropped    bool // the job's reason has gone, so nothing was done
	Postponed  bool // it failed through no fault of the job's, so it does not count toward giving up
	// Then, if set, runs in the transaction that records the job's end.
	Then func(*ledger.Change) error
}

// Handler makes one attempt at a job. It must be safe to repeat, since a crash can come between it and its record.
type Handler func(context.Context, *models.Job) Result

// Enqueue adds a job, which is due now unless it says otherwise.
func Enqueue(c *ledger.Change, job models.Job) (*models.Job, error) {
	job.ID, job.MessageID = c.NextID("job"), "msg_"+secret.RandomHex(12)
	job.Status, job.CreatedAt = models.JobPending, c.Now
	if job.DueAt.IsZero() {
		job.DueAt = c.Now
	}
	return &job, c.Tx.PutJob(&job)
}

// Replay queues a webhook, Slack message or email again, under the same id.
func Replay(c *ledger.Change, id int64) (*models.Job, error) {
	job, err := c.Tx.Job(id)
	switch {
	case err != nil:
		return nil, err
	case job == nil:
		return nil, models.Errorf(models.CodeNotFound, "id", "no delivery has the id %d", id)
	case job.Erased:
		return nil, models.Errorf(models.CodeConflict, "id", "%s", errErased)
	case store.LaneOf(job).IsOrder() && job.Status != models.JobPending:
		return nil, models.Errorf(models.CodeConflict, "id",
			"a change to an order is not replayed, since the order may have moved on")
	case job.Running && job.DueAt.After(c.Now):
		return job, nil
	}
	job.Status, job.DueAt, job.Failures, job.Automatic = models.JobPending, c.Now, 0, false
	job.Dropped = nil
	return job, c.Tx.PutJob(job)
}

// Drop takes a job that is not running out of the queue, at a person's request.
func Drop(c *ledger.Change, job *models.Job, by models.Actor, reason string) error {
	job.Status, job.Running = models.JobDropped, false
	job.Dropped = &models.Decision{At: c.Now, By: by.Name, KeyID: by.KeyID}
	addAttempt(job, models.Attempt{At: c.Now, Detail: strings.TrimSpace("Dropped by " + by.Name + ". " + reason)})
	return c.Tx.PutJob(job)
}

// record stores an attempt's result, unless another process has claimed the job since.
func record(c *ledger.Change, claimed *models.Job, result Result) error {
	job, err := c.Tx.Job(claimed.ID)
	if err != nil || job == nil || job.Started != claimed.Started || !job.Running {
		return err
	}
	job.Running = false
	attempt := models.Attempt{At: c.Now, HTTPStatus: result.HTTPStatus, Detail: result.Detail}
	switch {
	case result.Err != nil:
		attempt.Detail = strings.ToValidUTF8(fmt.Sprintf("%.500s", result.Err), "?")
		countFailure(c, job, result)
	case result.Dropped:
		job.Status = models.JobDropped
	default:
		job.Status, attempt.Succeeded = models.JobDelivered, true
	}
	addAttempt(job, attempt)
	if err := c.Tx.PutJob(job); err != nil || job.Status == models.JobPending || result.Then == nil {
		return err
	}
	return result.Then(c)
}

// countFailure sets the time of the next try, or gives the job up.
func countFailure(c *ledger.Change, job *models.Job, result Result) {
	if result.Postponed {
		job.DueAt = c.Now.Add(result.RetryAfter)
		return
	}
	job.Failures++
	c.Totals.Counts.FailedAttempts++
	if result.Permanent || job.Failures > len(backoff) {
		job.Status = models.JobFailed
		c.Totals.Counts.FailedDeliveries++
		return
	}
	wait := backoff[job.Failures-1]
	job.DueAt = c.Now.Add(max(wait+rand.N(wait/5), min(result.RetryAfter, longestWait)))
}

func addAttempt(job *models.Job, attempt models.Attempt) {
	job.Attempts = append(job.Attempts[max(len(job.Attempts)+1-attemptsKept, 0):], attempt)
}
