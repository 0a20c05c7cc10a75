package forecast

import (
	"cmp"
	"slices"
	"sort"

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
	traits    *traitIndex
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
	return &History{scorer: scorer, traits: newTraitIndex(), oneIn: 1, Pause: func() {}}
}

// Add takes orders in any sequence. It skips orders without a customer, so an erased customer trains nothing.
func (h *History) Add(order *models.Order) {
	if order.CustomerID == "" || order.PartOf != 0 || !h.samples(customerKey(order.CustomerID)) {
		return
	}
	p := purchaseOf(h.scorer, order, h.traits)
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

const (
	// longestDelay is how many days after an order a return is still waited for.
	longestDelay = 120
	// A day of delay is measured only while this many orders have reached it with no return.
	fewestWaiting = 30
	// An order is settled, or past the usual return period, at the age by which this share of returns has come.
	settledShare = 0.9
)

// delay has, for each age in whole days, the share of all returns that have come by then. It starts with 0 and ends
// with 1.
type delay []float32

// learnDelay is the Kaplan-Meier estimate, in which a young order counts only for the days up to its age.
func learnDelay(purchases []*purchase, now int64) (d delay, returnRate float64) {
	var left, returned [longestDelay + 1]int // by the day on which an order came back or was last seen
	for _, p := range purchases {
		age := min((now-p.placed)/day, longestDelay)
		if p.returnedBy(p.placed + age*day - 1) {
			age = (p.returns[0].at - p.placed) / day
			returned[age]++
			age++
		}
		left[age]++
	}
	d = delay{0}
	kept, waiting := 1.0, len(purchases)
	for age := range longestDelay {
		waiting -= left[age]
		if waiting < min(fewestWaiting, (len(purchases)+3)/4) || waiting == 0 {
			break
		}
		kept *= 1 - float64(returned[age])/float64(waiting)
		d = append(d, float32(1-kept))
	}
	if kept == 1 {
		return delay{0, 1}, 0
	}
	for age := range d {
		d[age] /= d[len(d)-1]
	}
	return d, 1 - kept
}

// seen is the share of returns that have come by an age in seconds.
func (d delay) seen(age int64) float64 {
	days := int(max(age, 0) / day)
	if days >= len(d)-1 {
		return 1
	}
	part := float64(max(age, 0)%day) / day
	return float64(d[days]) + part*float64(d[days+1]-d[days])
}

// days is the age by which a share of returns has come.
func (d delay) days(share float64) int {
	return sort.Search(len(d)-1, func(age int) bool { return float64(d[age]) >= share })
}
