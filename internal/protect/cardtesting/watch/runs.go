package watch

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// A run is a cumulative sum over unknown shoppers, which never falls below zero. It counts shoppers and not seconds, so
// a slow attack shows as soon as a fast one, and a sale, in which most pay, never does.
const (
	declinePoints = 20
	// With this, a run grows only where over 55% are declined. That is near the likelihood ratio of nine in ten
	// against one in eight.
	passPoints = 24
	// With this, it grows where over a fifth are, as when an attack hides among real shoppers.
	lenientPassPoints = 5

	// Typing mistakes account for this many declines of one shopper.
	excusedDeclines = 3
	timeToSolve     = 30 * time.Second
	longestPause    = 24 * time.Hour
	mostRuns        = 400
)

// These runs are not of one trait.
const (
	everybody  models.Fingerprint = iota + 1
	anyTrouble                    // declines and unanswered challenges, leniently
	unanswered                    // challenges alone
)

type run struct {
	_ struct{} `cbor:",toarray"`

	Kind         Kind
	Points       int
	Count        int   // of the shoppers who added to it
	Since, Last  int64 // when the first and the last of them did
	LongestPause int64
}

// pace is the usual time between its declines. The first may be somebody else's, long before.
func (r run) pace() int64 { return (r.Last - r.Since - r.LongestPause) / int64(max(r.Count-2, 1)) }

type runs map[models.Fingerprint]run

// add takes in one shopper, and gives the runs that grew.
func (rs runs) add(s *Sighting, now int64, threshold int, marks Signatures) (grown []models.Fingerprint) {
	if s.Known {
		return nil
	}
	grow := func(key models.Fingerprint, kind Kind, declines int) {
		rs.grow(key, kind, declines, max(s.At, s.DeclinedAt), threshold)
		grown = append(grown, key)
	}
	switch {
	case s.Outcome == Passed:
		rs.pass(s)
	case s.Outcome == Challenged && now-s.At >= timeToSolve.Milliseconds():
		grow(anyTrouble, kinds, 1)
		grow(unanswered, kinds, 1)
	case s.Outcome == Declined && !marks.Match(*s): // else it is explained already
		grow(everybody, kinds, 1)
		grow(anyTrouble, kinds, 1)
		for kind, trait := range s.Traits {
			if trait != 0 {
				grow(trait, Kind(kind), s.weight(Kind(kind)))
			}
		}
	}
	return grown
}

// weight lets a shopper's repeated declines count against their own email and IP address, and against nothing shared.
func (s *Sighting) weight(kind Kind) int {
	if kind == Mailbox || kind == IP {
		return 1 + max(s.Declines-excusedDeclines, 0)
	}
	return 1
}

func (rs runs) grow(key models.Fingerprint, kind Kind, declines int, at int64, threshold int) {
	r, exists := rs[key]
	if !exists || at-r.Last > longestPause.Milliseconds() {
		r = run{Kind: kind, Since: at, Last: at}
	}
	// The ceiling lets a run fall back soon after its cause has gone.
	r.Points = min(r.Points+declines*declinePoints, (threshold+2)*declinePoints)
	r.Count++
	r.LongestPause = max(r.LongestPause, at-r.Last)
	r.Last = max(r.Last, at)
	rs[key] = r
}

func (rs runs) pass(s *Sighting) {
	rs.shrink(everybody, passPoints)
	rs.shrink(anyTrouble, lenientPassPoints)
	if s.Solved {
		rs.shrink(unanswered, lenientPassPoints)
	}
	for _, trait := range s.Traits {
		rs.shrink(trait, passPoints)
	}
}

func (rs runs) shrink(key models.Fingerprint, points int) {
	r, exists := rs[key]
	switch {
	case !exists:
	case r.Points <= points:
		delete(rs, key)
	default:
		r.Points -= points
		rs[key] = r
	}
}

// prune keeps the strongest runs, and of equal ones the latest.
func (rs runs) prune(now int64) {
	maps.DeleteFunc(rs, func(_ models.Fingerprint, r run) bool { return now-r.Last > longestPause.Milliseconds() })
	if len(rs) <= mostRuns {
		return
	}
	keys := slices.SortedFunc(maps.Keys(rs), func(a, b models.Fingerprint) int {
		return cmp.Or(cmp.Compare(rs[b].Points, rs[a].Points), cmp.Compare(rs[b].Last, rs[a].Last), cmp.Compare(a, b))
	})
	for _, key := range keys[mostRuns*3/4:] {
		delete(rs, key)
	}
}

// longRuns gives the runs that have reached their threshold, each as it last stood there. The log's end does not
// count against them, since those attempts may only be waiting for their declines.
func (w *Watch) longRuns(now int64, threshold int) runs {
	current, long := runs{}, runs{}
	maps.Copy(current, w.Carried)
	for key, r := range w.Carried {
		if r.Points >= threshold*declinePoints {
			long[key] = r
		}
	}
	marks, recent := w.marks(), w.recent(now)
	for i := range w.Log {
		for _, key := range current.add(&w.Log[i], now, threshold, marks) {
			needed := threshold
			if recent != nil && recent.Signatures.has(key) {
				needed = min(threshold, declinesToResume)
			}
			if current[key].Points >= needed*declinePoints {
				long[key] = current[key]
			}
		}
	}
	return long
}
