package watch

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// A gateway counts as in trouble for this long after the last sign of it.
const troubleLasts = 15 * time.Minute

// Review begins, describes and ends attacks. threshold is how many declines in a row make one, and 0 is never.
func (w *Watch) Review(at time.Time, threshold int, usual *Usual) {
	now := at.UnixMilli()
	w.trim(now, threshold)
	w.thinActivity(now)
	maps.DeleteFunc(w.Spared, func(_ models.Fingerprint, until int64) bool { return until < now })

	attack := w.Current()
	switch {
	case attack != nil && now >= attack.EndsAt():
		// What has come since it fell quiet is evidence of the next one.
		later := slices.DeleteFunc(slices.Clone(w.Log), func(s Sighting) bool {
			return s.Outcome == Passed || s.At <= attack.EndsAt()
		})
		w.end(attack.EndsAt())
		w.Log = append(w.Log, later...)
	case attack != nil && threshold == 0:
		w.end(now)
	}
	if threshold == 0 {
		w.WaryUntil = 0
		return
	}
	w.dropMarksInOutage(now)
	if w.weigh(now, threshold, usual) {
		w.weigh(now, threshold, usual) // what the new mark leaves unexplained
	}
}

// dropMarksInOutage is for an outage that has met only strangers at first.
func (w *Watch) dropMarksInOutage(now int64) {
	attack := w.Current()
	// Over a long attack many customers have a decline, so only those count who have not paid since.
	stillFailing := func(s Sighting) bool { return s.Outcome == Declined }
	if attack != nil && w.customersFailToo(run{Since: attack.BeganAt, Last: now}, stillFailing) {
		attack.Signatures = nil
	}
}

// weigh acts on the runs that are long enough, and reports whether the attack has gained a mark.
func (w *Watch) weigh(now int64, threshold int, usual *Usual) bool {
	long := w.longRuns(now, threshold)
	keys := slices.SortedFunc(maps.Keys(long), func(a, b models.Fingerprint) int {
		return cmp.Or(cmp.Compare(long[a].Kind, long[b].Kind), cmp.Compare(a, b))
	})
	for _, key := range keys {
		r := long[key]
		switch {
		case now >= r.Last+quietAfter(r):
			continue
		case key == anyTrouble:
			w.WaryUntil = max(w.WaryUntil, r.Last+quietAfter(r))
			continue
		case key != unanswered && w.customersFailToo(r, everDeclined):
			w.TroubleUntil = max(w.TroubleUntil, r.Last+troubleLasts.Milliseconds())
			continue
		}
		attack := w.Current()
		if attack == nil {
			attack = w.begin(r, now)
		}
		attack.continues(r.Last, r.pace())
		if mark, found := w.markOf(key, r, usual, now); found {
			attack.Signatures = append(attack.Signatures, mark)
			w.Carried = nil
			return true
		}
		// All are failing, and they have nothing in common. That may as well be the gateway.
		if key == everybody && len(attack.Signatures) == 0 {
			w.TroubleUntil = max(w.TroubleUntil, r.Last+troubleLasts.Milliseconds())
		}
	}
	return false
}

func everDeclined(s Sighting) bool { return s.Declines > 0 }

// customersFailToo reports whether the shop's own customers were declined during a run, as they are in an outage. An
// attacker can type a customer's email, so it takes more of them the longer the run is.
func (w *Watch) customersFailToo(r run, failed func(Sighting) bool) bool {
	var customers, strangers, paid int
	for _, s := range w.Log {
		switch {
		case s.Known && failed(s) && s.DeclinedAt >= r.Since:
			customers++
		case s.At < r.Since || s.At > r.Last:
		case s.Known:
			paid++
		case s.Declines > 0:
			strangers++
		}
	}
	return customers >= 2 && customers > paid && customers*8 >= strangers
}

// Verdict is what a decision needs to know. It never changes once it is made.
type Verdict struct {
	attackUntil, waryUntil, troubleUntil, trialDue int64
	marks                                          Signatures
}

// Verdict sums up the last Review.
func (w *Watch) Verdict() Verdict {
	v := Verdict{waryUntil: w.WaryUntil, troubleUntil: w.TroubleUntil}
	if attack := w.Current(); attack != nil {
		v.attackUntil, v.trialDue, v.marks = attack.EndsAt(), attack.Trials.Due, slices.Clone(attack.Signatures)
	}
	return v
}

// Wary reports whether unknown shoppers are to be challenged: during an attack, and when one may be hiding.
func (v Verdict) Wary(now time.Time) bool { return now.UnixMilli() < max(v.attackUntil, v.waryUntil) }

// Blocks reports whether an attempt looks like those of an attack that is going on.
func (v Verdict) Blocks(seen Sighting, now time.Time) bool {
	return now.UnixMilli() < v.attackUntil && v.marks.Match(seen)
}

// TrialDue reports whether TakeTrial is worth asking.
func (v Verdict) TrialDue(now time.Time) bool { return now.UnixMilli() >= v.trialDue }

// GatewayInTrouble reports whether everybody has been failing of late.
func (v Verdict) GatewayInTrouble(now time.Time) bool { return now.UnixMilli() < v.troubleUntil }
