package background

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync"
	"time"

	"github.com/robfig/cron/v3"
)

// Job is background work. It never overlaps with itself.
type Job struct {
	Name  string
	Every time.Duration
	// On, if set, also starts the job at once when it is notified.
	On  *Signal
	Run func(context.Context) error
	// Wait, if set, waits at the end for the goroutines that Run has started.
	Wait func()
}

// rhythm is a cron.Schedule that, unlike the library's own, can be shorter than a second.
type rhythm struct {
	interval time.Duration
	// lag puts off the first beat, and with it all others.
	lag time.Duration
}

// staggered gives each job its own part of the second. Beating together, they would hold up the checkouts.
func staggered(interval time.Duration, job, jobs int) *rhythm {
	lag := time.Second * time.Duration(job) / time.Duration(jobs)
	return &rhythm{interval: interval, lag: lag % max(interval, 1)}
}

func (r *rhythm) Next(after time.Time) time.Time {
	next := after.Add(r.interval + r.lag)
	r.lag = 0
	return next
}

// Run starts each job now and then on its schedule. It returns when ctx has ended and the jobs have stopped.
func Run(ctx context.Context, log *slog.Logger, jobs ...Job) {
	scheduler := cron.New(cron.WithLogger(cron.DiscardLogger))
	var workers sync.WaitGroup
	for i, job := range jobs {
		// Cron only rings a bell. A run that comes due during another is then neither lost nor run beside it.
		due := make(chan struct{}, 1)
		scheduler.Schedule(staggered(job.Every, i, len(jobs)), cron.FuncJob(func() {
			select {
			case due <- struct{}{}:
			default:
			}
		}))
		workers.Go(func() { job.work(ctx, log.With("job", job.Name), due) })
	}
	scheduler.Start()
	workers.Wait()
	for _, job := range jobs {
		if job.Wait != nil {
			job.Wait()
		}
	}
	<-scheduler.Stop().Done()
}

func (j Job) work(ctx context.Context, log *slog.Logger, due <-chan struct{}) {
	var lastFailure string
	for ctx.Err() == nil {
		var notified <-chan struct{}
		if j.On != nil {
			notified = j.On.Next()
		}
		// A failure is logged when it begins and ends, not at every try.
		switch err := j.runSafely(ctx); {
		case ctx.Err() != nil:
		case err != nil && err.Error() != lastFailure:
			lastFailure = err.Error()
			log.Error("failed, and will be tried again", "error", err)
		case err == nil && lastFailure != "":
			lastFailure = ""
			log.Info("works again")
		}
		if lastFailure != "" {
			notified = nil // a job that wakes itself must not spin on a failure
		}
		select {
		case <-due:
		case <-notified:
		case <-ctx.Done():
		}
	}
}

func (j Job) runSafely(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return j.Run(ctx)
}
