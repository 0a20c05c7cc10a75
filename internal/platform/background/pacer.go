package background

import "time"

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
