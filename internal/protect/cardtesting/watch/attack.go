package watch

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// An attack ends after a silence of this many times its usual pause between attempts, within the two bounds.
	quietTurns    = 20
	shortestQuiet = 20 * time.Minute
	longestQuiet  = 12 * time.Hour
	// The pace is computed as if this many attempts came at the start, so that one real shopper cannot prolong an
	// attack.
	attemptsToNotice = 8

	// An attack that resumes this soon after its last attempt is detected again after only this many declines.
	resumesWithin    = 3 * time.Hour
	declinesToResume = 3

	attacksKept = 5
)

// Attack is card testing across the shop. Times are in Unix milliseconds.
type Attack struct {
	// NoticedAt is also its id.
	NoticedAt int64 `cbor:"1,keyasint"`
	BeganAt   int64 `cbor:"2,keyasint"`
	LastAt    int64 `cbor:"3,keyasint"`
	EndedAt   int64 `cbor:"4,keyasint,omitempty"`
	// Quiet is how long after LastAt the attack ends.
	Quiet      int64      `cbor:"5,keyasint"`
	Signatures Signatures `cbor:"6,keyasint,omitempty"`
	// Counts are of all unknown shoppers' attempts since it began.
	Counts      Counts `cbor:"7,keyasint"`
	Trials      Trials `cbor:"8,keyasint"`
	DismissedBy string `cbor:"9,keyasint,omitempty"`
	// Matched counts the attempts that have matched one of the signatures.
	Matched int64 `cbor:"10,keyasint,omitempty"`
	// ClosedBy is who ended it as a real attack.
	ClosedBy string `cbor:"11,keyasint,omitempty"`
	// Corrections counts the false alarms that were undone. Only such a correction changes an attack that has ended.
	Corrections int `cbor:"12,keyasint,omitempty"`
}

// Signature is a trait by which an attack's attempts are known.
type Signature struct {
	Kind  Kind               `cbor:"1,keyasint"`
	Trait models.Fingerprint `cbor:"2,keyasint"`
	// UpTo is the highest total that it covers, or 0 for any.
	UpTo float32 `cbor:"3,keyasint,omitempty"`
}

type Signatures []Signature

// Match reports whether an attempt has any of the signatures.
func (signatures Signatures) Match(seen Sighting) bool {
	return slices.ContainsFunc(signatures, func(m Signature) bool {
		return seen.Traits[m.Kind] == m.Trait && (m.UpTo == 0 || seen.Total <= m.UpTo)
	})
}

// Kinds lists their kinds, each once.
func (signatures Signatures) Kinds() []Kind {
	kinds := make([]Kind, len(signatures))
	for i, signature := range signatures {
		kinds[i] = signature.Kind
	}
	slices.Sort(kinds)
	return slices.Compact(kinds)
}

func (signatures Signatures) has(trait models.Fingerprint) bool {
	return slices.ContainsFunc(signatures, func(m Signature) bool { return m.Trait == trait })
}

// EndsAt is when the attack has ended, or will if nothing more comes of it.
func (a *Attack) EndsAt() int64 {
	if a.EndedAt != 0 {
		return a.EndedAt
	}
	return a.LastAt + a.Quiet
}

func (a *Attack) note(seen Sighting) {
	if seen.Known || seen.At > a.EndsAt() {
		return
	}
	a.Counts.add(seen)
	if !a.Signatures.Match(seen) || (seen.Outcome != Declined && seen.Outcome != Blocked) {
		return
	}
	a.Matched++
	a.continues(seen.At, (seen.At-a.NoticedAt)/(a.Matched+attemptsToNotice))
	if seen.Outcome == Declined {
		a.failTrial(seen.At)
	}
}

// continues notes a further attempt. The first few say little of the pace, so the wait for the next one can grow.
func (a *Attack) continues(at, pace int64) {
	a.LastAt = max(a.LastAt, at)
	a.Quiet = max(a.Quiet, quietAt(pace))
}

// Current returns the attack that has not been ended, or nil.
func (w *Watch) Current() *Attack {
	if len(w.Attacks) == 0 || w.Attacks[len(w.Attacks)-1].EndedAt != 0 {
		return nil
	}
	return &w.Attacks[len(w.Attacks)-1]
}

func (w *Watch) signatures() Signatures {
	if attack := w.Current(); attack != nil {
		return attack.Signatures
	}
	return nil
}

// recent returns the attack that has only just ended, unless that was a false alarm, or nil.
func (w *Watch) recent(now int64) *Attack {
	if len(w.Attacks) == 0 {
		return nil
	}
	last := &w.Attacks[len(w.Attacks)-1]
	if last.EndedAt == 0 || last.DismissedBy != "" || now-last.LastAt > resumesWithin.Milliseconds()+last.Quiet {
		return nil
	}
	return last
}

func quietAfter(r run) int64 { return quietAt(r.pace()) }

func quietAt(pace int64) int64 {
	return min(max(quietTurns*pace, shortestQuiet.Milliseconds()), longestQuiet.Milliseconds())
}

// declinesNeeded is how many declines of a run begin an attack. A recent attack resumes after fewer than the threshold,
// and one that staff have closed resumes at the first decline that has a signature.
func declinesNeeded(recent *Attack, key models.Fingerprint, threshold int) int {
	switch {
	case recent == nil:
		return threshold
	case recent.ClosedBy != "" && recent.Signatures.has(key):
		return 1
	case recent.Signatures.has(key), recent.ClosedBy != "" && len(recent.Signatures) == 0 && key == everybody:
		return min(threshold, declinesToResume)
	}
	return threshold
}

// beginningOf is when a run's failures began to come at their pace. The run's first may be an unrelated one from long
// before.
func (w *Watch) beginningOf(key models.Fingerprint, r run) int64 {
	var failures []time.Time
	for _, s := range w.Log {
		at := max(s.At, s.DeclinedAt)
		if !s.Known && s.Outcome != Passed && at >= r.Since && (r.Kind == kinds || s.has(key)) {
			failures = append(failures, time.UnixMilli(at))
		}
	}
	if len(failures) < r.Count { // the run's start has left the log
		return r.Since
	}
	slices.SortFunc(failures, time.Time.Compare)
	return startOf(failures).UnixMilli()
}

func (w *Watch) begin(key models.Fingerprint, r run, now int64) *Attack {
	attack := Attack{NoticedAt: now, BeganAt: w.beginningOf(key, r), LastAt: r.Last, Quiet: quietAfter(r)}
	for _, s := range w.Log {
		if !s.Known && max(s.At, s.DeclinedAt) >= attack.BeganAt {
			attack.Counts.addShopper(s)
		}
	}
	// An attack that comes in bursts must be waited out for longer than its pauses.
	if recent := w.recent(now); recent != nil {
		attack.Quiet = min(max(attack.Quiet, (r.Since-recent.LastAt)*3/2), longestQuiet.Milliseconds())
		if recent.ClosedBy != "" {
			attack.Signatures = slices.Clone(recent.Signatures)
		}
	}
	if len(w.Attacks) > 0 {
		attack.NoticedAt = max(now, w.Attacks[len(w.Attacks)-1].NoticedAt+1)
	}
	attack.Trials.Due = now + attack.Quiet
	w.Attacks = append(w.Attacks[max(len(w.Attacks)+1-attacksKept, 0):], attack)
	return w.Current()
}

func (w *Watch) end(at int64) {
	w.Current().EndedAt = at
	w.forget()
}

// Dismiss ends the attack as a false alarm, and exempts its signatures for a while. It reports whether there was an
// attack.
func (w *Watch) Dismiss(by string, now time.Time) bool {
	attack := w.Current()
	if attack == nil {
		return false
	}
	for _, signature := range attack.Signatures {
		w.spare(signature.Trait, now.UnixMilli())
	}
	attack.DismissedBy = by
	w.end(now.UnixMilli())
	return true
}

// Close ends a real attack, and reports whether there was one. New shoppers are still challenged until the attack would
// have ended by itself, and its signatures are remembered in case it goes on.
func (w *Watch) Close(by string, now time.Time) bool {
	attack := w.Current()
	if attack == nil {
		return false
	}
	wouldEnd := attack.EndsAt()
	attack.ClosedBy = by
	w.end(now.UnixMilli())
	w.WaryUntil = wouldEnd
	w.Horizon = max(w.Horizon, now.UnixMilli()) // the failed orders so far must not start it again
	return true
}

// UndoDismissal makes a false alarm a real attack again, and reports whether the watch had such a false alarm. While
// its signatures would still be spared, they are refused again at once.
func (w *Watch) UndoDismissal(id int64, by string, at time.Time) bool {
	i := slices.IndexFunc(w.Attacks, func(a Attack) bool { return a.NoticedAt == id && a.DismissedBy != "" })
	if i < 0 {
		return false
	}
	attack, now := &w.Attacks[i], at.UnixMilli()
	attack.DismissedBy, attack.ClosedBy = "", by
	attack.Corrections++
	if now-attack.EndedAt > sparedFor.Milliseconds() {
		return true
	}
	for _, signature := range attack.Signatures {
		delete(w.Spared, signature.Trait)
	}
	if i == len(w.Attacks)-1 {
		attack.EndedAt, attack.ClosedBy = 0, ""
	}
	// Cards that were tested meanwhile may have begun another attack, which could not have the spared signatures.
	if current := w.Current(); current != nil {
		for _, signature := range attack.Signatures {
			if !current.Signatures.has(signature.Trait) && len(current.Signatures) < mostSignatures {
				current.Signatures = append(current.Signatures, signature)
			}
		}
		current.LastAt = max(current.LastAt, now)
		current.Trials = Trials{Due: now + current.Quiet}
	}
	return true
}

// A refused attempt does not show whether it would have been paid. So that a false alarm cannot sustain itself, an
// attempt that matches the attack is let through now and then as a trial, and ever more rarely while trials are
// declined.
const (
	trialsToPass  = 3
	timeToDecline = time.Minute
	mostDoublings = 4
)

// Trials records the results of an attack's trials.
type Trials struct {
	Due int64 `cbor:"1,keyasint"`
	// Open counts the trials since the last declined one.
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
