// Package watch tells card testing that is spread over many addresses and emails from a shop's ordinary declines. It is
// pure: it is given what was seen and the time, and stores nothing itself.
package watch

import (
	"cmp"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	longestLog = 200
	// Memory is for how long a sighting can matter.
	Memory = 48 * time.Hour
)

// Watch is all that is remembered of the shop's checkout. It stays under the 64 KB that a counter's row can hold.
type Watch struct {
	// Log has the latest shoppers, oldest first, whose outcomes can still change. Carried sums up those before.
	Log     []Sighting `cbor:"1,keyasint,omitempty"`
	Carried runs       `cbor:"2,keyasint,omitempty"`
	// Horizon is the time up to which sightings have left the log.
	Horizon int64 `cbor:"3,keyasint,omitempty"`
	// Spared has the traits that are not to be refused, each until a time.
	Spared map[models.Fingerprint]int64 `cbor:"4,keyasint,omitempty"`

	// Attacks has the last few, oldest first. Only the last can be going on.
	Attacks      []Attack `cbor:"5,keyasint,omitempty"`
	WaryUntil    int64    `cbor:"6,keyasint,omitempty"`
	TroubleUntil int64    `cbor:"7,keyasint,omitempty"`
	Activity     []Period `cbor:"8,keyasint,omitempty"`
}

// Note takes in what has been seen. Review draws the conclusions.
func (w *Watch) Note(seen Sighting) {
	w.tally(seen)
	if attack := w.Current(); attack != nil {
		attack.note(seen)
	}
	if seen.Outcome == Blocked || seen.Outcome == Stopped {
		return
	}
	at := slices.IndexFunc(w.Log, func(s Sighting) bool { return s.Shopper == seen.Shopper })
	if at >= 0 {
		w.Log[at].update(seen)
		return
	}
	if seen.Outcome == Declined {
		seen.Declines, seen.DeclinedAt = 1, seen.At
	}
	w.Log = append(w.Log, seen)
}

// NoteOrder is Note for what an order shows, which is read again and again. An order whose shopper the checkout has
// reported adds nothing.
func (w *Watch) NoteOrder(seen Sighting) {
	if seen.At <= w.Horizon {
		return
	}
	seen.FromOrder = true
	at := slices.IndexFunc(w.Log, func(s Sighting) bool {
		// The IP address on an order need not be the one that the checkout saw.
		return s.Traits[Mailbox] == seen.Traits[Mailbox] && (!s.FromOrder || s.Traits[IP] == seen.Traits[IP])
	})
	switch {
	case at < 0:
		w.Note(seen)
		if seen.Outcome == Declined {
			seen.Outcome = Passed
			w.Note(seen) // the attempt that led to it, for the counts
		}
	case w.Log[at].Shopper == seen.Shopper && w.Log[at].Outcome != seen.Outcome:
		w.Log[at].Outcome = seen.Outcome
	}
}

// trim sums up the shoppers who leave the log.
func (w *Watch) trim(now int64, threshold int) {
	slices.SortStableFunc(w.Log, func(a, b Sighting) int { return cmp.Compare(a.At, b.At) })
	if w.Carried == nil {
		w.Carried = runs{}
	}
	for len(w.Log) > longestLog || (len(w.Log) > 0 && now-w.Log[0].At > Memory.Milliseconds()) {
		// Whoever leaves it with a challenge open is taken not to answer, or a flood would hide itself.
		w.Carried.add(&w.Log[0], now+timeToSolve.Milliseconds(), threshold, w.marks())
		w.Horizon = max(w.Horizon, w.Log[0].At)
		w.Log = w.Log[1:]
	}
	w.Carried.prune(now)
}

// forget drops the evidence that has been acted on, so that it is not acted on again.
func (w *Watch) forget() {
	for _, s := range w.Log {
		if s.Outcome != Passed {
			w.Horizon = max(w.Horizon, s.At)
		}
	}
	w.Log = slices.DeleteFunc(w.Log, func(s Sighting) bool { return s.Outcome != Passed })
	w.Carried, w.WaryUntil = nil, 0
}
