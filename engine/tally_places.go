package engine

import (
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// recentAddressesKept is the highest threshold that ADDRESS_VELOCITY can be given.
const recentAddressesKept = 50

// places tallies where counted orders were sent.
type places struct {
	addresses    counter[models.Fingerprint]
	countries    counter[string] // those outside the order's billing country
	ordersAbroad int
	recent       []addressUse // the latest use of each address, newest first
}

type addressUse struct {
	address models.Fingerprint
	at      time.Time
}

func (t *tally) addPlace(order *models.Order, sign int) {
	p := &t.places
	address, to := t.destination(order)
	if address != 0 {
		p.addresses.add(address, sign)
	}
	if from := order.BillingCountry; to != "" && from != "" && to != from {
		p.countries.add(to, sign)
		p.ordersAbroad += sign
	}
}

func (t *tally) noteUse(order *models.Order) {
	p := &t.places
	address, _ := t.destination(order)
	use := addressUse{address, order.CreatedAt}
	if address == 0 || !t.timedByShopper(order) {
		return
	}
	if i := slices.IndexFunc(p.recent, func(other addressUse) bool { return other.address == use.address }); i >= 0 {
		if p.recent[i].at.After(use.at) {
			return
		}
		p.recent = slices.Delete(p.recent, i, i+1)
	}
	position, _ := slices.BinarySearchFunc(p.recent, use, func(a, b addressUse) int { return b.at.Compare(a.at) })
	p.recent = slices.Insert(p.recent, position, use)
	p.recent = p.recent[:min(len(p.recent), recentAddressesKept)]
}

func (t *tally) rebuildRecent() {
	p := &t.places
	p.recent = p.recent[:0]
	for _, order := range slices.Backward(t.counted) {
		if len(p.recent) == min(len(p.addresses), recentAddressesKept) {
			return
		}
		t.noteUse(order)
	}
}

// usedSince lists the addresses that were last used at or after a moment, newest first.
func (p *places) usedSince(start time.Time) []addressUse {
	if end := slices.IndexFunc(p.recent, func(use addressUse) bool { return use.at.Before(start) }); end >= 0 {
		return p.recent[:end]
	}
	return p.recent
}
