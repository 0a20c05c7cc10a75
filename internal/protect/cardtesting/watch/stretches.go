package watch

import (
	"slices"
	"time"
)

const (
	// A stretch starts after a pause that is this many times the usual pause between its failures, and at least this
	// long.
	pacesBefore    = 10
	shortestBefore = 5 * time.Minute
)

// Stretch is a time in which most of the shop's orders failed, from the first of them to the last.
type Stretch struct{ From, Through time.Time }

// Stretches finds each Stretch in orders that are added oldest first. It needs only their outcomes, and so can go
// through a shop's whole history.
type Stretches struct {
	// Threshold is how many failures in a row make one.
	Threshold int
	Found     []Stretch

	points int
	last   time.Time
	// leading has the run's failures until it is long enough, and then isFound is set.
	leading []time.Time
	isFound bool
}

// Add records the next order.
func (s *Stretches) Add(placed time.Time, failed bool) {
	if !failed {
		s.points = max(s.points-passPoints, 0)
		return
	}
	if s.points == 0 || placed.Sub(s.last) > longestPause {
		s.points, s.leading, s.isFound = 0, s.leading[:0], false
	}
	s.points = min(s.points+declinePoints, (s.Threshold+2)*declinePoints)
	s.last = placed
	if !s.isFound {
		s.leading = append(s.leading, placed)
	}
	if s.points < s.Threshold*declinePoints {
		return
	}
	if !s.isFound {
		s.Found, s.isFound = append(s.Found, Stretch{From: startOf(s.leading)}), true
	}
	s.Found[len(s.Found)-1].Through = placed
}

// startOf leaves out the shoppers whose orders merely happened to fail some time before.
func startOf(failures []time.Time) time.Time {
	pauses := make([]time.Duration, len(failures))
	for i := 1; i < len(failures); i++ {
		pauses[i] = failures[i].Sub(failures[i-1])
	}
	usual := slices.Sorted(slices.Values(pauses))[len(pauses)/2]
	for i, pause := range slices.Backward(pauses) {
		if pause > max(pacesBefore*usual, shortestBefore) {
			return failures[i]
		}
	}
	return failures[0]
}
