package watch

import "time"

// What is refused shows nothing of whether it would have been paid. So that a mistake cannot keep itself alive, an
// attempt that looks like the attack's is let through now and then, and ever more rarely while those are declined.
const (
	trialsToPass  = 3
	timeToDecline = time.Minute
	mostDoublings = 4
)

// Trials is how those attempts have fared.
type Trials struct {
	Due int64 `cbor:"1,keyasint"`
	// Open counts those since the last that was declined.
	Open   int `cbor:"2,keyasint,omitempty"`
	Failed int `cbor:"3,keyasint,omitempty"`
}

// TakeTrial reports whether an attempt that looks like the attack's may go on.
func (w *Watch) TakeTrial(now time.Time) bool {
	attack := w.Current()
	switch {
	case attack == nil:
		return true
	case now.UnixMilli() < attack.Trials.Due:
		return false
	case attack.Trials.Open >= trialsToPass:
		w.end(now.UnixMilli())
		return true
	}
	attack.Trials.Open++
	attack.Trials.Due = now.Add(timeToDecline).UnixMilli()
	return true
}

func (a *Attack) failTrial(at int64) {
	if a.Trials.Open == 0 {
		return
	}
	a.Trials.Open = 0
	a.Trials.Failed++
	a.Trials.Due = at + a.Quiet<<min(a.Trials.Failed, mostDoublings)
}
