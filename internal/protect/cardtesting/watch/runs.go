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

// These keys name the runs that belong to no single trait.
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

// pace is the usual time between the run's declines. It ignores the longest pause, since the first decline may be an
// unrelated one from long before.
func (r run) pace() int64 { return (r.Last - r.Since - r.LongestPause) / int64(max(r.Count-2, 1)) }

type runs map[models.Fingerprint]run

// add records one shopper, and returns the runs that grew.
func (rs runs) add(s *Sighting, now int64, threshold int, signatures Signatures) (grown []models.Fingerprint) {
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
	case s.Outcome == Declined && !signatures.Match(*s): // else it is explained already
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

// longRuns returns the runs that have reached their threshold, each as it was when it last did. The attempts at the end
// of the log do not count against a run, since their declines may still be reported.
func (w *Watch) longRuns(now int64, threshold int) runs {
	current, long := runs{}, runs{}
	maps.Copy(current, w.Carried)
	for key, r := range w.Carried {
		if r.Points >= threshold*declinePoints {
			long[key] = r
		}
	}
	signatures, recent := w.signatures(), w.recent(now)
	for i := range w.Log {
		for _, key := range current.add(&w.Log[i], now, threshold, signatures) {
			if current[key].Points >= declinesNeeded(recent, key, threshold)*declinePoints {
				long[key] = current[key]
			}
		}
	}
	return long
}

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
	w.dropSignaturesInOutage(now)
	if w.weigh(now, threshold, usual) {
		w.weigh(now, threshold, usual) // look again at the declines that the new signature does not explain
	}
}

// dropSignaturesInOutage drops the signatures once known customers fail too, since the attack is then really a gateway
// outage.
func (w *Watch) dropSignaturesInOutage(now int64) {
	attack := w.Current()
	// Over a long attack many customers have a decline, so only those count who have not paid since.
	stillFailing := func(s Sighting) bool { return s.Outcome == Declined }
	if attack != nil && w.customersFailToo(run{Since: attack.BeganAt, Last: now}, stillFailing) {
		attack.Signatures = nil
	}
}

// weigh acts on the runs that are long enough, and reports whether the attack has gained a signature.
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
			attack = w.begin(key, r, now)
		}
		attack.continues(r.Last, r.pace())
		if signature, found := w.signatureOf(key, r, usual, now); found {
			attack.Signatures = append(attack.Signatures, signature)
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
	signatures                                     Signatures
}

// Verdict sums up the last Review.
func (w *Watch) Verdict() Verdict {
	v := Verdict{waryUntil: w.WaryUntil, troubleUntil: w.TroubleUntil}
	if attack := w.Current(); attack != nil {
		v.attackUntil, v.trialDue, v.signatures = attack.EndsAt(), attack.Trials.Due, slices.Clone(attack.Signatures)
	}
	return v
}

// Wary reports whether unknown shoppers are to be challenged: during an attack, and when one may be hiding.
func (v Verdict) Wary(now time.Time) bool { return now.UnixMilli() < max(v.attackUntil, v.waryUntil) }

// Blocks reports whether an attempt matches a signature of an attack in progress.
func (v Verdict) Blocks(seen Sighting, now time.Time) bool {
	return now.UnixMilli() < v.attackUntil && v.signatures.Match(seen)
}

// TrialDue reports whether TakeTrial is worth asking.
func (v Verdict) TrialDue(now time.Time) bool { return now.UnixMilli() >= v.trialDue }

// GatewayInTrouble reports whether everybody has been failing of late.
func (v Verdict) GatewayInTrouble(now time.Time) bool { return now.UnixMilli() < v.troubleUntil }
