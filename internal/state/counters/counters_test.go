package counters_test

import (
	"log/slog"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
	"github.com/goodfaith-dev/goodfaith/internal/state/counters"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestMain(m *testing.M) { kit.Main(m) }

const device models.Fingerprint = 77

// replicas returns a function that starts one more replica on the same database.
func replicas(t *testing.T, kind kit.StateKind, now clock.Clock) func() *counters.Set {
	config := kit.NewState(t, kind)
	return func() *counters.Set {
		state, err := config.Open(t.Context())
		kit.Must(t, err)
		t.Cleanup(func() { kit.Must(t, state.Close()) })
		kit.Must(t, state.Migrate(t.Context()))
		return counters.New(state, now, slog.New(slog.DiscardHandler))
	}
}

func attempt(at int64) func(*store.Counter) {
	return func(c *store.Counter) {
		c.Attempts, c.ExpiresAt = append(c.Attempts, at), kit.SampleTime.Add(time.Minute).UnixMilli()
	}
}

func TestCountsAddUpAcrossReplicasAndOutlastARestart(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		now := clock.NewManual(kit.SampleTime)
		start := replicas(t, kind, now)
		a, b := start(), start()
		kit.Equal(t, a.Edit(device, attempt(1)).Attempts, []int64{1})
		kit.Equal(t, b.Edit(device, attempt(2)).Attempts, []int64{2})
		for _, set := range []*counters.Set{a, b, a, a} {
			kit.Must(t, set.Sync(t.Context()))
		}
		for _, set := range []*counters.Set{a, b, start()} {
			kit.Equal(t, set.Get(device).Attempts, []int64{1, 2})
		}

		for _, step := range []struct {
			wait time.Duration
			left int
		}{{time.Minute, 2}, {time.Millisecond, 0}} {
			now.Advance(step.wait)
			kit.Must(t, a.Prune(t.Context()))
			kit.Equal(t, []int{len(a.Get(device).Attempts), len(start().Get(device).Attempts)},
				[]int{step.left, step.left})
		}
	})
}

func TestNoAttemptIsLostOrCountedTwiceWhileReplicasSync(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		const attempts = 300
		start := replicas(t, kind, clock.NewManual(kit.SampleTime))
		sets := []*counters.Set{start(), start()}
		var work sync.WaitGroup
		for _, set := range sets {
			var done atomic.Bool
			work.Go(func() {
				defer done.Store(true)
				for i := range attempts {
					if got := len(set.Edit(device, attempt(int64(i))).Attempts); got <= i {
						t.Errorf("attempt %d counts as number %d", i+1, got)
					}
					runtime.Gosched()
				}
			})
			work.Go(func() {
				for !done.Load() {
					if err := set.Sync(t.Context()); err != nil {
						t.Error(err)
					}
				}
			})
		}
		work.Wait()
		for _, set := range slices.Concat(sets, sets) {
			kit.Must(t, set.Sync(t.Context()))
		}
		for _, set := range sets {
			kit.Equal(t, len(set.Get(device).Attempts), 2*attempts)
		}
	})
}

func TestOnlyOneReplicaWinsAnImmediateUpdate(t *testing.T) {
	kit.EachState(t, func(t *testing.T, kind kit.StateKind) {
		start := replicas(t, kind, clock.NewManual(kit.SampleTime))
		var wins []bool
		for _, set := range []*counters.Set{start(), start()} {
			var won bool
			set.UpdateNow(t.Context(), []models.Fingerprint{device}, func(stored store.Counters) {
				won, stored[device].ExpiresAt = stored[device].ExpiresAt == 0, 1
			})
			wins = append(wins, won)
		}
		kit.Equal(t, wins, []bool{true, false})
	})
}
