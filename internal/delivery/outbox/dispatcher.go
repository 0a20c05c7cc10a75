package outbox

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	attemptsPerLane = 8 // at once, to one endpoint or to the mail server
	ordersAtOnce    = 4 // a shop's PHP has few workers to spare
	longestExpedite = 4 * time.Second
	graceOnStop     = 5 * time.Second
)

// Dispatcher works through the outbox. Each replica has one.
type Dispatcher struct {
	ledger   *ledger.Ledger
	log      *slog.Logger
	handlers map[models.JobKind]Handler

	mu      sync.Mutex
	busy    map[store.Lane]bool
	orders  int
	workers sync.WaitGroup
	freed   background.Signal
}

// NewDispatcher returns a Dispatcher that gives each job to the handler of its kind.
func NewDispatcher(l *ledger.Ledger, handlers map[models.JobKind]Handler, log *slog.Logger) *Dispatcher {
	return &Dispatcher{ledger: l, log: log, handlers: handlers, busy: map[store.Lane]bool{}}
}

// Jobs start a worker for each lane that has work. A lane is the queue of one endpoint, one order or the mail server.
func (d *Dispatcher) Jobs() []background.Job {
	run, wait := d.startWorkers, d.workers.Wait
	return []background.Job{
		{Name: "deliver", Every: 500 * time.Millisecond, On: &d.ledger.Committed, Run: run, Wait: wait},
		{Name: "deliver more", Every: time.Minute, On: &d.freed, Run: run, Wait: wait},
	}
}

func (d *Dispatcher) dueLanes(ctx context.Context) ([]store.Lane, error) {
	view := d.ledger.Store.View(ctx)
	switches, err := view.Switches()
	if err != nil {
		return nil, err
	}
	lanes, err := view.DueLanes(d.ledger.Now(), switches.AutomationPause != nil)
	if err != nil || !slices.ContainsFunc(lanes, store.Lane.IsOrder) {
		return lanes, err
	}
	watch, err := view.OrderWatch()
	if err != nil || watch.Stop != nil {
		lanes = slices.DeleteFunc(lanes, store.Lane.IsOrder)
	}
	return lanes, err
}

func (d *Dispatcher) startWorkers(ctx context.Context) error {
	lanes, err := d.dueLanes(ctx)
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, lane := range lanes {
		if ctx.Err() != nil || d.busy[lane] || (lane.IsOrder() && d.orders == ordersAtOnce) {
			continue
		}
		d.busy[lane] = true
		if lane.IsOrder() {
			d.orders++
		}
		d.workers.Go(func() { d.work(ctx, lane) })
	}
	return err
}

func (d *Dispatcher) work(ctx context.Context, lane store.Lane) {
	attempts, err := d.RunLane(ctx, lane)
	if err != nil && ctx.Err() == nil {
		d.log.Error("cannot work on the outbox", "lane", lane, "error", err)
	}
	d.mu.Lock()
	delete(d.busy, lane)
	if lane.IsOrder() {
		d.orders--
	}
	d.mu.Unlock()
	if attempts > 0 && err == nil {
		d.freed.Notify()
	}
}

// RunDue works through every lane, one after the other, until nothing is due.
func (d *Dispatcher) RunDue(ctx context.Context) error {
	for progressed := true; progressed; {
		lanes, err := d.dueLanes(ctx)
		if err != nil {
			return err
		}
		progressed = false
		for _, lane := range lanes {
			attempts, err := d.RunLane(ctx, lane)
			if err != nil {
				return err
			}
			progressed = progressed || attempts > 0
		}
	}
	return nil
}

// Expedite works on a lane at once, and waits a few seconds at most for settled to report true.
func (d *Dispatcher) Expedite(ctx context.Context, lane store.Lane, settled func() (bool, error)) error {
	waiting, cancel := context.WithTimeout(ctx, longestExpedite)
	defer cancel()
	worked := make(chan struct{})
	go func() {
		defer close(worked)
		_, _ = d.RunLane(waiting, lane) // a failure stays in the job, for the background to try again
	}()
	defer func() { cancel(); <-worked }()
	for {
		committed := d.ledger.Committed.Next()
		if done, err := settled(); done || err != nil {
			return err
		}
		select {
		case <-committed:
		case <-waiting.Done():
			return nil
		}
	}
}

// RunLane works through the jobs that are due in one lane, and counts its attempts.
func (d *Dispatcher) RunLane(ctx context.Context, lane store.Lane) (attempts int, err error) {
	for ctx.Err() == nil {
		jobs, err := d.claim(ctx, lane)
		if err != nil || len(jobs) == 0 {
			return attempts, err
		}
		attempts += len(jobs)
		if err := d.attempt(ctx, jobs); err != nil {
			return attempts, fmt.Errorf("record the attempts: %w", err)
		}
	}
	return attempts, ctx.Err()
}

func (d *Dispatcher) claim(ctx context.Context, lane store.Lane) (jobs []*models.Job, err error) {
	limit := attemptsPerLane
	if lane.IsOrder() {
		limit = 1
	}
	// Checking first avoids taking the write lock when nothing is due.
	jobs, err = d.ledger.Store.View(ctx).DueJobs(lane, d.ledger.Now(), false, 1)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	err = d.ledger.Store.Update(ctx, func(tx store.Tx) error {
		jobs = nil
		watch, err := tx.OrderWatch()
		if err != nil || (lane.IsOrder() && watch.Stop != nil) {
			return err
		}
		switches, err := tx.Switches()
		if err != nil {
			return err
		}
		now := d.ledger.Now()
		if jobs, err = tx.DueJobs(lane, now, switches.AutomationPause != nil, limit); err != nil {
			return err
		}
		for _, job := range jobs {
			job.Running, job.Started, job.DueAt = true, job.Started+1, now.Add(claimDuration)
			if err := tx.PutJob(job); err != nil {
				return err
			}
		}
		return nil
	})
	return jobs, err
}

// attempt continues briefly after its context ends, since an interrupted delivery would be sent twice.
func (d *Dispatcher) attempt(ctx context.Context, jobs []*models.Job) error {
	lasting := context.WithoutCancel(ctx)
	attemptCtx, cancel := context.WithTimeout(lasting, attemptTimeout)
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(graceOnStop, cancel) })()

	results := make([]Result, len(jobs))
	var attempts sync.WaitGroup
	for i, job := range jobs {
		attempts.Go(func() { results[i] = d.handle(attemptCtx, job) })
	}
	attempts.Wait()
	recordCtx, stop := context.WithTimeout(lasting, claimDuration)
	defer stop()
	return d.ledger.Update(recordCtx, func(c *ledger.Change) error {
		for i, job := range jobs {
			if err := record(c, job, results[i]); err != nil {
				return err
			}
		}
		return nil
	})
}

func (d *Dispatcher) handle(ctx context.Context, job *models.Job) (result Result) {
	defer func() {
		if cause := recover(); cause != nil {
			d.log.Error("a job panicked", "job", job.ID, "cause", cause, "stack", string(debug.Stack()))
			result = Result{Err: errors.New("internal error; see the server's log")}
		}
	}()
	return d.handlers[job.Kind](ctx, job)
}
