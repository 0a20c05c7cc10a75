package watch

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	mostSignatures = 50
	mostSpared     = 100
	sparedFor      = 6 * time.Hour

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

// cheapUpTo is the highest total that is cheap.
func (u *Usual) cheapUpTo(currency string) float32 {
	totals := u.totals[currency]
	if len(totals) < unseenPayments {
		return cheapUnits
	}
	return cheapPart * totals[len(totals)/2]
}

// signatureOf returns a signature for a run's trait, if that trait separates the attack from the shop's own shoppers.
func (w *Watch) signatureOf(
	trait models.Fingerprint, r run, usual *Usual, now int64,
) (signature Signature, found bool) {
	signatures := w.signatures()
	if usual == nil || r.Kind >= Browser || w.Spared[trait] != 0 || len(signatures) >= mostSignatures ||
		signatures.has(trait) {
		return signature, false
	}
	example := w.lastDeclined(trait)
	if example == nil {
		return signature, false
	}
	signature = Signature{Kind: r.Kind, Trait: trait}
	limit := usual.cheapUpTo(example.Currency)
	cheap := example.Total <= limit
	if cheap && r.Kind <= Price {
		signature.UpTo = limit
	}
	share := ordinaryShare
	if r.Kind == Goods && cheap {
		share = ordinaryCheapShare
	}
	if (r.Kind == Price && !cheap) || w.isOrdinary(trait, r.Since, usual, share) {
		w.spare(trait, now) // a long outage would push the evidence out of the log
		return signature, false
	}
	// Real shoppers too can all want one product, and meet an outage.
	if r.Kind == Goods && !cheap && !w.gatewayWorkedAmid(trait, r.Since, example.Gateway) {
		return signature, false
	}
	return signature, !w.othersFailToo(signature, r, example.Gateway)
}

func (w *Watch) lastDeclined(trait models.Fingerprint) *Sighting {
	for i, s := range slices.Backward(w.Log) {
		if s.Outcome == Declined && s.has(trait) {
			return &w.Log[i]
		}
	}
	return nil
}

// gatewayWorkedAmid reports whether somebody paid in the middle of a trait's run: it had begun, and it went on.
func (w *Watch) gatewayWorkedAmid(trait models.Fingerprint, since int64, gateway models.Fingerprint) bool {
	const declinesBefore, declinesAfter = 2, 4
	var before, after, paid int
	var worked bool
	for _, s := range w.Log {
		switch {
		case s.Gateway != gateway || max(s.At, s.DeclinedAt) < since:
		case s.Outcome == Declined && s.has(trait) && worked:
			after++
			if after >= declinesAfter*max(paid, 1) {
				return true
			}
		case s.Outcome == Declined && s.has(trait):
			before++
		case s.Outcome == Passed && s.Declines == 0 && before >= declinesBefore:
			worked = true
			if s.has(trait) {
				paid++
			}
		}
	}
	return false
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

// othersFailToo reports whether attempts without the trait failed as often during its run, so that it explains nothing.
// For a signature on cheap baskets, other cheap baskets are ignored, since they may belong to the same attack.
func (w *Watch) othersFailToo(signature Signature, r run, gateway models.Fingerprint) bool {
	var failed, paid int
	signatures := w.signatures()
	for _, s := range w.Log {
		switch {
		case s.At < r.Since || s.At > r.Last || s.Gateway != gateway:
		case !s.Known && (s.has(signature.Trait) || signatures.Match(s)):
		case !s.Known && signature.UpTo > 0 && s.Total <= signature.UpTo:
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
