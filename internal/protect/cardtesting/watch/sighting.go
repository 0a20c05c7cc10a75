package watch

import (
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Kind is a respect in which attempts can be alike.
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
	// Known is set for a customer of the shop, whose declines tell of the gateway and not of an attack.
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

// update takes in a later sighting of the same shopper.
func (s *Sighting) update(later Sighting) {
	if later.Outcome == Declined {
		s.Outcome, s.DeclinedAt = Declined, max(s.DeclinedAt, later.At)
		s.Declines++
		return
	}
	// Another replica may tell of an attempt only after its decline is known.
	overtaken := s.Outcome == Declined && later.At <= s.DeclinedAt
	if overtaken || (s.Outcome == Declined && later.Outcome == Challenged) {
		return
	}
	later.Declines, later.DeclinedAt = s.Declines, s.DeclinedAt
	*s = later
}
