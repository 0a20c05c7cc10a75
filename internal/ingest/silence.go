package ingest

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
)

// longestSilence is how many seconds a poll may wait for the shop before the status says so. The poll goes on waiting,
// since a locked table or a slow server may still answer.
const longestSilence = 10

// silence counts the seconds for which the running poll has had no answer from the shop. It counts the runs of a job,
// so a change of the system's time does not affect it.
type silence struct {
	waiting atomic.Bool
	seconds atomic.Int32
}

func (s *silence) start() {
	s.reset()
	s.waiting.Store(true)
}

func (s *silence) stop()         { s.waiting.Store(false) }
func (s *silence) reset()        { s.seconds.Store(0) }
func (s *silence) tooLong() bool { return s.waiting.Load() && s.seconds.Load() >= longestSilence }

// watchPoll runs once a second, and records a poll that hangs as a failure. The next complete poll clears it.
func (s *Syncer) watchPoll(ctx context.Context) error {
	s.silence.seconds.Add(1)
	if !s.silence.tooLong() {
		return nil
	}
	if progress, err := s.progress(ctx); err != nil || progress.Failure != "" {
		return err
	}
	return s.ledger.Update(ctx, func(c *ledger.Change) error {
		if s.silence.tooLong() {
			const cause = "%s has not answered for %d seconds or more. Look for a locked table or an overloaded server"
			noteShopFailure(c, fmt.Sprintf(cause, s.shop, longestSilence))
		}
		return nil
	})
}
