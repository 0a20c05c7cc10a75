package background

import (
	"sync/atomic"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/platform/clock"
)

const (
	shortestBurst = time.Millisecond
	longestPause  = 50 * time.Millisecond
	// pauseFactor leaves paced work a twelfth of the time.
	pauseFactor = 11
)

// Pacer slows background work down while others wait for answers. It belongs to one goroutine at a time.
type Pacer struct {
	Busy  func() bool // reports whether others wait; nil for never
	since time.Time
}

// GiveWay pauses in proportion to the work done since the last pause, if others wait. It reports whether they do.
func (p *Pacer) GiveWay() bool {
	if p.Busy == nil || !p.Busy() {
		p.since = time.Time{}
		return false
	}
	if p.since.IsZero() {
		p.since = time.Now()
	}
	if worked := time.Since(p.since); worked >= shortestBurst {
		time.Sleep(min(pauseFactor*worked, longestPause))
		p.since = time.Now()
	}
	return true
}

// Traffic knows whether shoppers are checking out, so that heavy jobs can leave them the processor.
type Traffic struct {
	clock clock.Clock
	last  atomic.Int64 // in Unix milliseconds
}

// NewTraffic returns a Traffic that has seen no checkout.
func NewTraffic(now clock.Clock) *Traffic { return &Traffic{clock: now} }

// Note records a checkout.
func (t *Traffic) Note() { t.last.Store(t.clock.Now().UnixMilli()) }

// Last returns the time of the latest checkout, or zero if there has been none.
func (t *Traffic) Last() time.Time {
	if last := t.last.Load(); last != 0 {
		return time.UnixMilli(last).UTC()
	}
	return time.Time{}
}

// Busy reports whether there was a checkout within the last second.
func (t *Traffic) Busy() bool {
	return t.clock.Now().Sub(time.UnixMilli(t.last.Load())).Abs() < time.Second
}
