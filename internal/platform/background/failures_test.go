package background

import (
	"context"
	"slices"
	"testing"
)

func TestAJobThatKeepsFailingIsToldOfUntilItWorks(t *testing.T) {
	var failures Failures
	broken := true
	job := failures.Watch(Job{Name: "rescore", Run: func(context.Context) error {
		if broken {
			panic("damaged")
		}
		return nil
	}})[0]
	told := []string{`The background job "rescore" fails, and is tried again. Cause: panic: damaged.`}

	for run, want := range [][]string{nil, told, told, nil} {
		broken = run < 3
		if err := job.Run(t.Context()); (err != nil) != broken {
			t.Fatalf("run %d gave %v", run, err)
		}
		if got := failures.Warnings(); !slices.Equal(got, want) {
			t.Errorf("after run %d: %q", run, got)
		}
	}
}
