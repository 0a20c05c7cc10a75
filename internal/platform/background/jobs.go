// Package background runs periodic jobs, buffers their work, wakes goroutines without polling, and spreads computation
// over the cores.
package background

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"sync"
	"time"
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

// Run starts each job now and then at its interval. It returns when ctx has ended and the jobs have stopped.
//
// The intervals go by the monotonic clock, so setting the system's time does not affect them. A run that comes due
// during another starts when that one ends.
func Run(ctx context.Context, log *slog.Logger, jobs ...Job) {
	var workers sync.WaitGroup
	for _, job := range jobs {
		workers.Go(func() { job.work(ctx, log.With("job", job.Name)) })
	}
	workers.Wait()
	for _, job := range jobs {
		if job.Wait != nil {
			job.Wait()
		}
	}
}

func (j Job) work(ctx context.Context, log *slog.Logger) {
	due := time.NewTicker(j.Every)
	defer due.Stop()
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
		case <-due.C:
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
