package background

import (
	"testing"
	"time"
)

func TestJobsKeepTheirIntervalsAndTakeTurnsWithinTheSecond(t *testing.T) {
	const jobs = 4
	start := time.Unix(0, 0)
	for job, c := range [jobs]struct{ interval, first time.Duration }{
		{time.Second, time.Second},
		{time.Second, 1250 * time.Millisecond},
		{time.Hour, time.Hour + 500*time.Millisecond},
		{100 * time.Millisecond, 150 * time.Millisecond},
	} {
		beats := staggered(c.interval, job, jobs)
		first := beats.Next(start)
		second := beats.Next(first)
		if first.Sub(start) != c.first || second.Sub(first) != c.interval {
			t.Errorf("job %d beats after %v and then %v, want %+v", job, first.Sub(start), second.Sub(first), c)
		}
	}
}
