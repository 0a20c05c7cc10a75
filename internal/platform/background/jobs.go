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

// interval is a cron.Schedule that, unlike the library's own, can be shorter than a second.
type interval time.Duration

func (i interval) Next(after time.Time) time.Time { return after.Add(time.Duration(i)) }

// Run starts each job now and then on its schedule. It returns when ctx has ended and the jobs have stopped.
func Run(ctx context.Context, log *slog.Logger, jobs ...Job) {
	scheduler := cron.New(cron.WithLogger(cron.DiscardLogger))
	var workers sync.WaitGroup
	for _, job := range jobs {
		// Cron only signals that a run is due. A run that comes due during another is then neither lost nor run beside
		// it.
		due := make(chan struct{}, 1)
		scheduler.Schedule(interval(job.Every), cron.FuncJob(func() {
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
