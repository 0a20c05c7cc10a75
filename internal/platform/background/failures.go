package background

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
)

// A job may lose one run to a deadlock or a restart of the database. That is no news.
const failuresWorthTelling = 2

// Failures knows which of this process's jobs keep failing.
type Failures struct {
	mu    sync.Mutex
	byJob map[string]failure
}

type failure struct {
	inARow int
	cause  string
}

// Watch gives the same jobs, with the outcome of each run noted.
func (f *Failures) Watch(jobs ...Job) []Job {
	watched := slices.Clone(jobs)
	for i, job := range jobs {
		watched[i].Run = func(ctx context.Context) error {
			err := job.runSafely(ctx)
			if ctx.Err() == nil {
				f.note(job.Name, err)
			}
			return err
		}
	}
	return watched
}

func (f *Failures) note(job string, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if err == nil {
		delete(f.byJob, job)
		return
	}
	if f.byJob == nil {
		f.byJob = map[string]failure{}
	}
	cause, _, _ := strings.Cut(err.Error(), "\n") // a panic's stack is for the log
	f.byJob[job] = failure{inARow: f.byJob[job].inARow + 1, cause: cause}
}

// Warnings has a sentence for each job that keeps failing.
func (f *Failures) Warnings() (warnings []string) {
	f.mu.Lock()
	defer f.mu.Unlock()
	for _, job := range slices.Sorted(maps.Keys(f.byJob)) {
		if failed := f.byJob[job]; failed.inARow >= failuresWorthTelling {
			const text = "The background job %q fails, and is tried again. Cause: %s."
			warnings = append(warnings, fmt.Sprintf(text, job, failed.cause))
		}
	}
	return warnings
}
