package forecast

import (
	"cmp"
	"slices"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Beyond either of these, a History keeps a sample of the customers. That bounds the time and memory of a training.
const (
	mostPurchases = 130_000
	mostItems     = 500_000
)

// History is a compact copy of a shop's orders, from which a model can be trained as of any moment.
type History struct {
	scorer    *engine.Scorer
	words     *vocabulary
	purchases []purchase
	items     int
	sorted    bool
	// Pause is called every millisecond or so of a training, which it may slow down.
	Pause func()
	// oneIn is a power of two: one customer in so many is kept.
	oneIn uint64
}

// NewHistory starts an empty History. The scorer decides which orders count, and what a return is.
func NewHistory(scorer *engine.Scorer) *History {
	return &History{scorer: scorer, words: newVocabulary(), oneIn: 1, Pause: func() {}}
}

// Add takes in an order, in any sequence. One that is nobody's is left out, so an erased customer teaches nothing.
func (h *History) Add(order *models.Order) {
	if order.CustomerID == "" || order.PartOf != 0 || !h.samples(customerKey(order.CustomerID)) {
		return
	}
	p := purchaseOf(h.scorer, order, h.words)
	if p.countedFrom == never {
		return
	}
	h.purchases = append(h.purchases, p)
	h.items += len(p.items)
	h.sorted = false
	if len(h.purchases) > mostPurchases || h.items > mostItems {
		h.halve()
	}
}

func (h *History) samples(customer uint64) bool { return (customer>>16)%h.oneIn == 0 }

func (h *History) halve() {
	h.oneIn *= 2
	h.purchases = slices.DeleteFunc(h.purchases, func(p purchase) bool { return !h.samples(p.customer) })
	h.items = 0
	for _, p := range h.purchases {
		h.items += len(p.items)
	}
}

// between lists, oldest first, the orders that were placed in a period and counted at its end.
func (h *History) between(from, until int64) []*purchase {
	if !h.sorted {
		slices.SortFunc(h.purchases, func(a, b purchase) int {
			return cmp.Or(cmp.Compare(a.placed, b.placed), cmp.Compare(a.id, b.id))
		})
		h.sorted = true
	}
	var known []*purchase
	for i := range h.purchases {
		p := &h.purchases[i]
		if from <= p.placed && p.placed < until && p.countedAt(until) {
			known = append(known, p)
		}
	}
	return known
}
