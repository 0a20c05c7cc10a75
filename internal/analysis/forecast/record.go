package forecast

import "math"

// RecentOrders is how many of a customer's latest orders a forecast looks at.
const RecentOrders = 50

// record is what a customer's earlier orders showed at some moment, beside what their goods led one to expect. An
// order that may yet come back counts only in part.
type record struct {
	orders, returned int
	known            float64

	itemsBack, itemsExpected, itemVariance float64
	ordersExpected                         float64
}

func recordAt(at int64, earlier []*outlook, waits delay) (r record) {
	for _, o := range earlier {
		if o.placed >= at || !o.countedAt(at) {
			continue
		}
		known := o.known(at, waits)
		r.orders++
		if o.returnedBy(at) {
			r.returned++
		}
		r.known += known
		r.itemsBack += o.itemsBackBy(at)
		r.itemsExpected += known * o.expected
		r.itemVariance += known * o.variance
		r.ordersExpected += known * o.chance()
	}
	return r
}

// The measures below are drawn towards the usual with different strengths. The regression weighs them, and so finds
// how soon a record is to be believed in this shop.

func (r record) itemShift() float64 { return min((r.itemsBack-r.itemsExpected)/(r.itemVariance+2), 3) }

func (r record) itemRatio() float64 { return math.Log((r.itemsBack + 2) / (r.itemsExpected + 2)) }

func (r record) rateAbove(usual float64) float64 {
	return (float64(r.returned) - usual*r.known) / (r.known + 8)
}

func (r record) orderLogOdds(usual float64) float64 {
	return logOddsOf((float64(r.returned) + 3*usual) / (r.known + 3))
}

func (r record) orderRatio() float64 {
	return math.Log((float64(r.returned) + 1) / (r.ordersExpected + 1))
}
