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

// recent returns the attack that has only just ended by itself, or nil.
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

func (w *Watch) begin(r run, now int64) *Attack {
	attack := Attack{NoticedAt: now, BeganAt: r.Since, LastAt: r.Last, Quiet: quietAfter(r)}
	for _, s := range w.Log {
		if !s.Known && s.At >= r.Since {
			attack.Counts.addShopper(s)
		}
	}
	// An attack that comes in bursts must be waited out for longer than its pauses.
	if recent := w.recent(now); recent != nil {
		attack.Quiet = min(max(attack.Quiet, (r.Since-recent.LastAt)*3/2), longestQuiet.Milliseconds())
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
