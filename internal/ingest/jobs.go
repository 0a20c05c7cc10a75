package ingest

import (
	"context"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
)

const retryComparisonAfter = time.Minute

// Jobs are the background work that keeps the state current: the poll, the full comparison, the scores that change
// with time, and the rescoring that follows a change of settings.
func (s *Syncer) Jobs(pollInterval time.Duration, comparisons background.Schedule) []background.Job {
	var retryAt time.Time
	var failure error
	compareIfDue := func(ctx context.Context) error {
		if s.ledger.Now().Before(retryAt) {
			return failure
		}
		due, err := s.comparisonDue(ctx, comparisons)
		if err != nil || !due {
			return err
		}
		if failure = s.compare(ctx, false); failure != nil {
			retryAt = s.ledger.Now().Add(retryComparisonAfter)
		}
		return failure
	}
	keepNorms := func(ctx context.Context) error { return s.ledger.MaintainBaselines(ctx, s.busy) }
	return []background.Job{
		{Name: "poll", Every: pollInterval, Run: func(ctx context.Context) error { return s.poll(ctx, false) }},
		{Name: "look again", Every: 100 * time.Millisecond, Run: s.lookAgain},
		{Name: "compare", Every: time.Second, Run: compareIfDue},
		{Name: "age scores", Every: time.Minute, Run: s.ledger.RescoreDue},
		{Name: "norms", Every: 10 * time.Second, Run: keepNorms},
	}
}

func (s *Syncer) comparisonDue(ctx context.Context, spec background.Schedule) (bool, error) {
	progress, err := s.progress(ctx)
	if err != nil || !progress.Imported() || progress.Outdated() || progress.Failure != "" {
		return false, err
	}
	shop, err := s.ledger.Store.View(ctx).Shop()
	return spec.Due(progress.ComparedAt, s.ledger.Now(), shop.Location()), err
}
