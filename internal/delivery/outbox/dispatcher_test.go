package outbox_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/delivery/outbox"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

var errRefused = errors.New("refused")

// queue is an outbox whose every attempt is made by a test's handler.
type queue struct {
	*outbox.Dispatcher
	t       *testing.T
	clock   *clock.Manual
	ledger  *ledger.Ledger
	handler outbox.Handler
}

func newQueue(t *testing.T, kind kit.StateKind) *queue {
	t.Helper()
	q := &queue{t: t, clock: clock.NewManual(kit.SampleTime)}
	q.ledger = ledger.New(kit.OpenState(t, kit.NewState(t, kind)), q.clock, ledger.InTurn())
	q.Dispatcher = q.newReplica()
	q.answer(outbox.Result{})
	return q
}

func (q *queue) newReplica() *outbox.Dispatcher {
	handle := func(ctx context.Context, job *models.Job) outbox.Result { return q.handler(ctx, job) }
	handlers := map[models.JobKind]outbox.Handler{
		models.JobWebhook: handle, models.JobEmail: handle, models.JobHold: handle,
	}
	return outbox.NewDispatcher(q.ledger, handlers, slog.New(slog.DiscardHandler))
}

func (q *queue) answer(result outbox.Result) {
	q.handler = func(context.Context, *models.Job) outbox.Result { return result }
}

func (q *queue) try(work func(*ledger.Change) error) error {
	return q.ledger.Update(q.t.Context(), work)
}

func (q *queue) view() store.View { return q.ledger.Store.View(q.t.Context()) }

// add returns the last job's id.
func (q *queue) add(jobs ...models.Job) (id int64) {
	q.t.Helper()
	kit.Must(q.t, q.try(func(c *ledger.Change) error {
		for _, job := range jobs {
			id = kit.Checked(outbox.Enqueue(c, job))(q.t).ID
		}
		return nil
	}))
	return id
}

func (q *queue) job(id int64) *models.Job {
	q.t.Helper()
	return kit.Checked(q.view().Job(id))(q.t)
}

// runAfter moves the clock, makes the attempts that are due, and returns a job as they leave it.
func (q *queue) runAfter(wait time.Duration, id int64) *models.Job {
	q.t.Helper()
	q.clock.Advance(wait)
	kit.Must(q.t, q.RunDue(q.t.Context()))
	return q.job(id)
}

func (q *queue) delivered() (ids []int64) {
	q.t.Helper()
	for _, job := range kit.Checked(q.view().Jobs(store.JobFilter{Status: new(models.JobDelivered)}, 0, -1))(q.t) {
		ids = append(ids, job.ID)
	}
	slices.Sort(ids)
	return ids
}

func (q *queue) replay(id int64) string {
	return kit.Outcome(q.try(func(c *ledger.Change) error {
		_, err := outbox.Replay(c, id)
		return err
	}))
}

var (
	webhook = models.Job{Kind: models.JobWebhook, EndpointID: 1, Payload: "{}"}
	email   = models.Job{Kind: models.JobEmail, Payload: "Hello", To: []string{pat}}
)

func holdOf(orderID int64) models.Job { return models.Job{Kind: models.JobHold, OrderID: orderID} }

func TestAFailingJobBacksOffElevenTimesAndIsThenGivenUp(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		q, ends := newQueue(t, kind), 0
		q.answer(outbox.Result{Err: errRefused, Then: func(*ledger.Change) error {
			ends++
			return nil
		}})
		job := q.runAfter(0, q.add(webhook))
		for i, least := range []time.Duration{
			2 * time.Second, 5 * time.Second, 15 * time.Second, time.Minute, 5 * time.Minute, 15 * time.Minute,
			time.Hour, 2 * time.Hour, 4 * time.Hour, 8 * time.Hour, 12 * time.Hour,
		} {
			wait := job.DueAt.Sub(q.clock.Now())
			if job.Status != models.JobPending || wait < least || wait > least+least/5 || ends > 0 {
				t.Fatalf("after %d failures the job is %s and waits %v, want %v and up to a fifth more", i+1,
					job.Status, wait, least)
			}
			kit.Equal(t, q.runAfter(wait-time.Second, job.ID).Failures, i+1)
			job = q.runAfter(time.Second, job.ID)
			kit.Equal(t, job.Failures, i+2)
		}
		kit.Equal(t, []any{job.Status, ends}, []any{models.JobFailed, 1})
		kit.Equal(t, len(q.runAfter(30*day, job.ID).Attempts), 12)
		totals := kit.Checked(q.view().Totals())(t).Counts
		kit.Equal(t, []int64{totals.FailedAttempts, totals.FailedDeliveries}, []int64{12, 1})
	})
}

func TestWhatEachResultMakesOfAJob(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	failing := func(retryAfter time.Duration) outbox.Result {
		return outbox.Result{Err: errRefused, RetryAfter: retryAfter}
	}
	for _, c := range []struct {
		result outbox.Result
		want   string
	}{
		{outbox.Result{}, "DELIVERED with 0 failures"},
		{outbox.Result{Dropped: true}, "DROPPED with 0 failures"},
		{outbox.Result{Err: errRefused, Permanent: true}, "FAILED with 1 failures"},
		{outbox.Result{Err: errRefused, Postponed: true, RetryAfter: time.Second}, "PENDING with 0 failures for 1s"},
		{failing(-time.Hour), "PENDING with 1 failures for 2s"},
		{failing(time.Second), "PENDING with 1 failures for 2s"},
		{failing(3 * time.Second), "PENDING with 1 failures for 3s"},
		{failing(day), "PENDING with 1 failures for 24h0m0s"},
		{failing(day + time.Second), "PENDING with 1 failures for 24h0m0s"},
	} {
		q.answer(c.result)
		job := q.runAfter(0, q.add(webhook))
		got := fmt.Sprintf("%s with %d failures", job.Status, job.Failures)
		if job.Status == models.JobPending {
			got += fmt.Sprint(" for ", job.DueAt.Sub(q.clock.Now()))
		}
		kit.Equal(t, got, c.want)
		kit.Equal(t, job.Attempts[0].Succeeded, job.Status == models.JobDelivered)
	}
}

func TestAPostponedJobIsNeverGivenUpAndKeepsItsLastTwentyAttempts(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	q.answer(outbox.Result{Err: errors.New(strings.Repeat("é", 501)), Postponed: true, RetryAfter: time.Second})
	id := q.add(webhook)
	for attempt := 1; attempt <= 21; attempt++ {
		kit.Equal(t, len(q.runAfter(time.Second, id).Attempts), min(attempt, 20))
	}
	kit.Equal(t, q.job(id).Status, models.JobPending)
	kit.Equal(t, q.job(id).Attempts[0],
		models.Attempt{At: kit.SampleTime.Add(2 * time.Second), Detail: strings.Repeat("é", 500)})
}

func TestAClaimLastsTwentySecondsAndALateResultIsIgnored(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		q := newQueue(t, kind)
		attempts, answers, ended := make(chan string, 2), []chan outbox.Result{}, make(chan error, 2)
		for range 2 {
			answers = append(answers, make(chan outbox.Result, 1))
		}
		q.handler = func(ctx context.Context, job *models.Job) outbox.Result {
			attempts <- job.MessageID
			select {
			case result := <-answers[job.Started-1]:
				return result
			case <-t.Context().Done():
				return outbox.Result{Err: ctx.Err()}
			}
		}
		id := q.add(webhook)
		startAttempt := func() {
			go func() { ended <- q.newReplica().RunDue(t.Context()) }()
			kit.Equal(t, kit.Receive(t, attempts), q.job(id).MessageID)
		}
		startAttempt()
		kit.Equal(t, q.replay(id), "OK") // which must not start a second attempt either
		kit.Equal(t, q.runAfter(19*time.Second, id).Started, 1)
		q.clock.Advance(time.Second)
		startAttempt()

		answers[0] <- outbox.Result{Err: errRefused, Permanent: true}
		kit.Must(t, kit.Receive(t, ended))
		answers[1] <- outbox.Result{}
		kit.Must(t, kit.Receive(t, ended))
		job := q.job(id)
		kit.Equal(t, []any{job.Status, job.Failures, len(job.Attempts)}, []any{models.JobDelivered, 0, 1})
	})
}

func TestAJobWhoseEndCannotBeRecordedIsTriedAgain(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	q.answer(outbox.Result{Then: func(*ledger.Change) error { return errRefused }})
	id := q.add(webhook)
	kit.Equal(t, errors.Is(q.RunDue(t.Context()), errRefused), true)
	kit.Equal(t, q.job(id).Status, models.JobPending)
	q.answer(outbox.Result{})
	kit.Equal(t, q.runAfter(20*time.Second, id).Status, models.JobDelivered)
}

func TestAHandlerThatPanicsFailsItsOwnJobAlone(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	q.handler = func(_ context.Context, job *models.Job) outbox.Result {
		if job.ID == 1 {
			panic(pat)
		}
		return outbox.Result{}
	}
	q.add(webhook, webhook)
	job := q.runAfter(0, 1)
	kit.Equal(t, []any{job.Status, job.Attempts[0].Detail},
		[]any{models.JobPending, "internal error; see the server's log"})
	kit.Equal(t, q.delivered(), []int64{2})
}

func TestALaneTakesEightMessagesOrOneChangeToAnOrderAtOnce(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	// The jobs of one batch all see the same number of finished jobs.
	var mu sync.Mutex
	var finishedBefore []int
	q.handler = func(context.Context, *models.Job) outbox.Result {
		finished, err := q.view().CountJobs(store.JobFilter{Status: new(models.JobDelivered)})
		mu.Lock()
		defer mu.Unlock()
		finishedBefore = append(finishedBefore, finished)
		return outbox.Result{Err: err}
	}
	q.runAfter(0, q.add(slices.Repeat([]models.Job{webhook}, 9)...))
	q.runAfter(0, q.add(holdOf(1), holdOf(1)))
	kit.Equal(t, finishedBefore, []int{0, 0, 0, 0, 0, 0, 0, 0, 8, 9, 10})
}

func TestFourOrdersAreChangedAtOnceBesideTheMessages(t *testing.T) {
	t.Parallel()
	q, release := newQueue(t, kit.SQLiteState), make(chan struct{})
	q.handler = func(context.Context, *models.Job) outbox.Result {
		<-release
		return outbox.Result{}
	}
	q.add(holdOf(1), holdOf(2), holdOf(3), holdOf(4), holdOf(5), webhook, email)
	job := q.Jobs()[0]
	err := errors.Join(job.Run(t.Context()), job.Run(t.Context()))
	close(release)
	job.Wait()
	kit.Must(t, err)
	kit.Equal(t, q.delivered()[4:], []int64{6, 7})

	kit.Must(t, job.Run(t.Context()))
	job.Wait()
	kit.Equal(t, len(q.delivered()), 7)
}

func TestAPauseKeepsAutomaticJobsAndAStopKeepsChangesToOrders(t *testing.T) {
	t.Parallel()
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		q := newQueue(t, kind)
		automatic, automaticHold := webhook, holdOf(2)
		automatic.Automatic, automaticHold.Automatic = true, true
		q.add(webhook, holdOf(1), automatic, automaticHold)
		for _, step := range []struct {
			pause *models.Decision
			stop  *store.OrderStop
			want  []int64
		}{
			{&models.Decision{}, &store.OrderStop{}, []int64{1}},
			{&models.Decision{}, nil, []int64{1, 2}},
			{nil, &store.OrderStop{}, []int64{1, 2, 3}},
			{nil, nil, []int64{1, 2, 3, 4}},
		} {
			kit.Must(t, q.try(func(c *ledger.Change) error {
				kit.Must(t, c.Tx.PutSwitches(store.Switches{AutomationPause: step.pause}))
				return c.Tx.PutOrderWatch(store.OrderWatch{Stop: step.stop})
			}))
			q.runAfter(0, 1)
			for _, lane := range []store.Lane{store.EndpointLane(1), store.OrderLane(1), store.OrderLane(2)} {
				kit.Equal(t, kit.Checked(q.RunLane(t.Context(), lane))(t), 0)
			}
			kit.Equal(t, q.delivered(), step.want)
		}
	})
}

func TestExpeditingWorksOnOneLane(t *testing.T) {
	t.Parallel()
	q := newQueue(t, kit.SQLiteState)
	id := q.add(webhook, email)
	settled := func() (bool, error) { return q.job(id).Status != models.JobPending, nil }
	kit.Must(t, q.Expedite(t.Context(), store.MailLane, settled))
	kit.Equal(t, q.delivered(), []int64{id})
}

func TestAMessageIsReplayedAfreshButAChangeToAnOrderIsNot(t *testing.T) {
	t.Parallel()
	q, automatic := newQueue(t, kit.SQLiteState), webhook
	automatic.Automatic = true
	q.answer(outbox.Result{Err: errRefused, Permanent: true})
	q.add(automatic, holdOf(1))
	failed := q.runAfter(0, 1)
	dropped := q.add(email)
	kit.Must(t, q.try(func(c *ledger.Change) error {
		return outbox.Drop(c, q.job(dropped), models.Actor{Name: "Robin"}, "Sent by hand.")
	}))
	kit.Equal(t, q.runAfter(0, dropped).Attempts,
		[]models.Attempt{{At: kit.SampleTime, Detail: "Dropped by Robin. Sent by hand."}})

	kit.Equal(t, []string{q.replay(1), q.replay(2), q.replay(3), q.replay(4)},
		[]string{"OK", "CONFLICT", "OK", "NOT_FOUND"})
	job := q.job(1)
	kit.Equal(t, []any{job.MessageID, job.Failures, job.Automatic}, []any{failed.MessageID, 0, false})
	q.answer(outbox.Result{})
	kit.Equal(t, q.runAfter(0, dropped).Dropped, nil)
	kit.Equal(t, q.delivered(), []int64{1, 3})
}
