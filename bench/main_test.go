// Package bench measures the real binary against the shop that GOODFAITH_BENCH_SHOP_DSN names.
// docs/performance.md has the method. Run each benchmark once, with -benchtime 1x.
package bench

import (
	"math"
	"os"
	"slices"
	"sync"
	"testing"
	"time"

	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
)

func TestMain(m *testing.M) { kit.Main(m) }

func shopDSN(b *testing.B) string {
	b.Helper()
	dsn := os.Getenv("GOODFAITH_BENCH_SHOP_DSN")
	if dsn == "" {
		b.Skip("set GOODFAITH_BENCH_SHOP_DSN")
	}
	return dsn
}

func timed(work func()) time.Duration {
	start := time.Now()
	work()
	return time.Since(start)
}

// report shows figures, given as unit, value, unit, value, in place of the time per run.
func report(b *testing.B, figures ...any) {
	b.Helper()
	b.ReportMetric(0, "ns/op")
	for i := 0; i < len(figures); i += 2 {
		b.ReportMetric(figures[i+1].(float64), figures[i].(string))
	}
}

func percentile(times []time.Duration, share float64) (milliseconds float64) {
	slices.Sort(times)
	return times[int(math.Ceil(share*float64(len(times))))-1].Seconds() * 1000
}

// load sends requests at a steady rate, whether or not earlier ones are answered, and times each from when it is sent.
func load(b *testing.B, perSecond int, going func(sent int) bool, request func(number int)) {
	b.Helper()
	var requests sync.WaitGroup
	var mu sync.Mutex
	var times []time.Duration
	start := time.Now()
	for sent := 0; going(sent); sent++ {
		time.Sleep(time.Until(start.Add(time.Duration(sent) * time.Second / time.Duration(perSecond))))
		requests.Go(func() {
			took := timed(func() { request(sent) })
			mu.Lock()
			defer mu.Unlock()
			times = append(times, took)
		})
	}
	requests.Wait()
	report(b, "p50-ms", percentile(times, 0.5), "p99-ms", percentile(times, 0.99), "requests", float64(len(times)))
}

func times(count int) func(int) bool { return func(sent int) bool { return sent < count } }
