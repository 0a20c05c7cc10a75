package watch

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostMarks  = 50
	mostSpared = 100
	sparedFor  = 6 * time.Hour

	// A trait is ordinary if this share of the shop's payments have it. Cheap goods are what testers pick, so for those
	// it takes more.
	ordinaryShare      = 0.02
	ordinaryCheapShare = 0.25
	// A share is taken as if there were this many more payments without the trait, so that a few prove little.
	unseenPayments = 20

	// A total is cheap if it is at most this part of the usual one or, in a shop with few orders, this many units.
	cheapPart  = 0.25
	cheapUnits = 5
)

// Usual is what the shop's latest paid orders are like.
type Usual struct {
	orders int
	traits map[models.Fingerprint]int
	totals map[string][]float32 // by currency, sorted; under "" are all
}

// NewUsual sums up some paid orders.
func NewUsual(orders []Sighting) *Usual {
	u := &Usual{orders: len(orders), traits: map[models.Fingerprint]int{}, totals: map[string][]float32{}}
	for _, order := range orders {
		for _, trait := range order.Traits {
			u.traits[trait]++
		}
		u.totals[""] = append(u.totals[""], order.Total)
		u.totals[order.Currency] = append(u.totals[order.Currency], order.Total)
	}
	for _, totals := range u.totals {
		slices.Sort(totals)
	}
	return u
}

func (u *Usual) cheap(s *Sighting) bool {
	totals := u.totals[s.Currency]
	if len(totals) < unseenPayments {
		return s.Total <= cheapUnits
	}
	return s.Total <= cheapPart*totals[len(totals)/2]
}

// setsApart reports whether a run's trait tells the attack from the shop's own shoppers.
func (w *Watch) setsApart(trait models.Fingerprint, r run, usual *Usual, now int64) bool {
	if usual == nil || r.Kind >= Browser || w.Spared[trait] != 0 || len(w.marks()) >= mostMarks {
		return false
	}
	at := slices.IndexFunc(w.Log, func(s Sighting) bool { return s.Outcome == Declined && s.has(trait) })
	if at < 0 {
		return false
	}
	example := &w.Log[at]
	cheap := usual.cheap(example)
	share := ordinaryShare
	if r.Kind == Goods && cheap {
		share = ordinaryCheapShare
	}
	if (r.Kind == Price && !cheap) || w.isOrdinary(trait, r.Since, usual, share) {
		w.spare(trait, now) // a long outage would push the evidence out of the log
		return false
	}
	return !w.othersFailToo(trait, r, example.Gateway)
}

// isOrdinary looks at the stored orders, and at the attempts just before the run, which may be the start of a sale.
func (w *Watch) isOrdinary(trait models.Fingerprint, before int64, usual *Usual, share float64) bool {
	common := func(with, all int) bool { return with >= 3 && float64(with) >= share*float64(all+unseenPayments) }
	var with, all int
	for _, s := range w.Log {
		if s.Outcome != Passed || s.At >= before {
			continue
		}
		all++
		if s.has(trait) {
			with++
		}
	}
	return common(with, all) || common(usual.traits[trait], usual.orders)
}

// othersFailToo reports whether those without the trait fared as badly during its run, so that it explains nothing.
func (w *Watch) othersFailToo(trait models.Fingerprint, r run, gateway models.Fingerprint) bool {
	var failed, paid int
	marks := w.marks()
	for _, s := range w.Log {
		switch {
		case s.At < r.Since || s.At > r.Last || s.Gateway != gateway:
		case !s.Known && (s.has(trait) || marks.Match(s.Traits)):
		case s.Outcome == Passed:
			paid++
		default:
			failed++
		}
	}
	return failed > paid/2+r.Count/4
}

func (w *Watch) spare(trait models.Fingerprint, now int64) {
	if w.Spared == nil {
		w.Spared = map[models.Fingerprint]int64{}
	}
	if len(w.Spared) < mostSpared {
		w.Spared[trait] = now + sparedFor.Milliseconds()
	}
}
