// Package clock gives the time in a way that tests can take over.
package clock

import (
	"sync"
	"time"
)

// Clock tells the time in UTC.
type Clock interface{ Now() time.Time }

// longestSkew is how far the clocks of two replicas may differ without being taken as wrong.
const longestSkew = time.Minute

// IsAhead reports whether a stored time of something that has happened lies in the future. The clock was then wrong,
// or has been set back since, so nothing should wait for that time.
func IsAhead(stored, now time.Time) bool { return stored.Sub(now) > longestSkew }

// System is the real clock.
type System struct{}

func (System) Now() time.Time { return time.Now().UTC() }

// Manual is a clock that moves only when told to.
type Manual struct {
	mu  sync.Mutex
	now time.Time
}

func NewManual(now time.Time) *Manual { return &Manual{now: now.UTC()} }

func (m *Manual) Now() time.Time {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.now
}

func (m *Manual) Advance(by time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.now = m.now.Add(by)
}
