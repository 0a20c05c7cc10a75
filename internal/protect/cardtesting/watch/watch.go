// Package watch detects card testing that is spread over many IP addresses and emails, and separates it from a shop's
// ordinary declines. It is pure: the caller supplies the sightings and the time, and stores the result.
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

// Note records what has been seen. Review draws the conclusions.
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
		// A shopper who leaves the log with an open challenge counts as not answering, or a flood would hide itself.
		w.Carried.add(&w.Log[0], now+timeToSolve.Milliseconds(), threshold, w.signatures())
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

// Kind names a trait that attempts can share.
type Kind int

// The kinds. The numbers are stored. Where several would describe an attack, the earliest is taken.
const (
	Goods Kind = iota // the same products, for a total of the same size
	Price             // a total of the same size
	Address
	Phone
	Mailbox
	IP
	// Browser shows that there is an attack, and is too widely shared to refuse anybody by.
	Browser
	kinds
)

// Traits has a fingerprint of each kind, or 0 where nothing is known.
type Traits [kinds]models.Fingerprint

// Outcome is what has become of an attempt so far.
type Outcome int

// The outcomes. The numbers are stored.
const (
	// Passed went to the gateway. Nothing reports a success, so it is taken for one until it is declined.
	Passed Outcome = iota
	Declined
	// Challenged has been sent a challenge, and has not answered it.
	Challenged
	// Blocked was refused for looking like the attack, and Stopped for any other reason.
	Blocked
	Stopped
)

// Sighting is an attempt to pay by card or, in the log, all the recent attempts of one shopper. Times here are in Unix
// milliseconds.
type Sighting struct {
	_ struct{} `cbor:",toarray"`

	Shopper models.Fingerprint
	At      int64
	Outcome Outcome
	// Known is set for an existing customer, whose declines point to the gateway and not to an attack.
	Known     bool
	Solved    bool
	FromOrder bool

	Gateway  models.Fingerprint
	Traits   Traits
	Total    float32
	Currency string

	Declines   int
	DeclinedAt int64
}

func (s *Sighting) has(trait models.Fingerprint) bool { return slices.Contains(s.Traits[:], trait) }

// update records a later sighting of the same shopper.
func (s *Sighting) update(later Sighting) {
	if later.Outcome == Declined {
		s.Outcome, s.DeclinedAt = Declined, max(s.DeclinedAt, later.At)
		s.Declines++
		return
	}
	// Another replica may tell of an attempt only after its decline is known.
	outdated := s.Outcome == Declined && later.At <= s.DeclinedAt
	if outdated || (s.Outcome == Declined && later.Outcome == Challenged) {
		return
	}
	later.Declines, later.DeclinedAt = s.Declines, s.DeclinedAt
	*s = later
}
