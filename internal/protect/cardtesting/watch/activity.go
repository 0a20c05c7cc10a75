package watch

import (
	"cmp"
	"slices"
	"time"
)

// The activity is kept by the minute for a while, and then by the hour.
const (
	ByTheMinuteFor = 3 * time.Hour
	ByTheHourFor   = 7 * 24 * time.Hour
)

// Counts are of attempts to pay by card. Attempts includes those that were refused or challenged.
type Counts struct {
	_ struct{} `cbor:",toarray"`

	Attempts, Declines, Refusals, Challenges int
}

func (c Counts) Plus(other Counts) Counts {
	return Counts{
		Attempts:   c.Attempts + other.Attempts,
		Declines:   c.Declines + other.Declines,
		Refusals:   c.Refusals + other.Refusals,
		Challenges: c.Challenges + other.Challenges,
	}
}

func (c *Counts) add(seen Sighting) {
	switch seen.Outcome {
	case Declined:
		c.Declines++
		return
	case Blocked, Stopped:
		c.Refusals++
	case Challenged:
		c.Challenges++
	case Passed:
	}
	if !seen.Solved { // else it was counted when it was challenged
		c.Attempts++
	}
}

func (c *Counts) addShopper(s Sighting) {
	c.Attempts += max(s.Declines, 1)
	c.Declines += s.Declines
	if s.Solved || s.Outcome == Challenged {
		c.Challenges++
	}
}

// Period is a minute or an hour in which something was seen.
type Period struct {
	_ struct{} `cbor:",toarray"`

	Start  int64
	Counts Counts
}

func (w *Watch) tally(seen Sighting) {
	start := seen.At - seen.At%time.Minute.Milliseconds()
	at, found := slices.BinarySearchFunc(w.Activity, start, func(p Period, start int64) int {
		return cmp.Compare(p.Start, start)
	})
	if !found {
		w.Activity = slices.Insert(w.Activity, at, Period{Start: start})
	}
	w.Activity[at].Counts.add(seen)
}

func (w *Watch) thinActivity(now int64) {
	kept := w.Activity[:0]
	for _, period := range w.Activity {
		hour := period.Start - period.Start%time.Hour.Milliseconds()
		if now-hour > (ByTheMinuteFor + time.Hour).Milliseconds() {
			period.Start = hour
		}
		switch last := len(kept) - 1; {
		case now-period.Start > ByTheHourFor.Milliseconds():
		case last >= 0 && kept[last].Start == period.Start:
			kept[last].Counts = kept[last].Counts.Plus(period.Counts)
		default:
			kept = append(kept, period)
		}
	}
	w.Activity = kept
}

// Periods returns the activity in a row of equal periods, of which the last has now in it.
func (w *Watch) Periods(now time.Time, length time.Duration, count int) []Period {
	step := length.Milliseconds()
	first := now.Truncate(length).UnixMilli() - int64(count-1)*step
	periods := make([]Period, count)
	for i := range periods {
		periods[i].Start = first + int64(i)*step
	}
	for _, kept := range w.Activity {
		if i := (kept.Start - first) / step; kept.Start >= first && i < int64(count) {
			periods[i].Counts = periods[i].Counts.Plus(kept.Counts)
		}
	}
	return periods
}
