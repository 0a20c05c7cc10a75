package engine

import (
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// tally holds one customer's running figures. An order can be swapped for a later version of itself at a cost that
// does not depend on the number of orders, which keeps the replay of a history linear.
type tally struct {
	*Scorer
	tainted map[models.Fingerprint]bool

	totals     models.Stats
	counted    []*models.Order // sorted
	returned   []byte          // 1 for each of counted that has a return
	manners    manners
	brackets   brackets
	categories map[int64]*models.CategoryStats
	places     places
	devices    counter[models.Fingerprint] // the tainted ones

	all      []*models.Order // as they stand today
	edition  baselines.Week
	compared *comparison // nil until the first return
}

// counter is a multiset, whose length is the number of distinct members.
type counter[K comparable] map[K]int

func (c counter[K]) add(key K, sign int) {
	c[key] += sign
	if c[key] == 0 {
		delete(c, key)
	}
}

func newTally(s *Scorer, tainted map[models.Fingerprint]bool) *tally {
	return &tally{
		Scorer:     s,
		tainted:    tainted,
		categories: map[int64]*models.CategoryStats{},
		places:     places{addresses: counter[models.Fingerprint]{}, countries: counter[string]{}},
		devices:    counter[models.Fingerprint]{},
	}
}

// replace swaps one version of an order for the next. before is nil for a new order.
func (t *tally) replace(before *reading, after reading) {
	if before != nil {
		t.add(*before, -1)
	}
	t.add(after, +1)
	t.totals.FirstSeenAt = earlier(t.totals.FirstSeenAt, after.CreatedAt)
	t.totals.LastOrderAt = later(t.totals.LastOrderAt, after.CreatedAt)

	position, wasCounted := slices.BinarySearchFunc(t.counted, after.Order, models.CompareOrders)
	switch {
	case after.counted && !wasCounted:
		t.counted = slices.Insert(t.counted, position, after.Order)
		t.returned = slices.Insert(t.returned, position, 0)
		t.noteUse(after.Order)
	case wasCounted && !after.counted:
		t.counted = slices.Delete(t.counted, position, position+1)
		t.returned = slices.Delete(t.returned, position, position+1)
		t.rebuildRecent()
	case wasCounted:
		t.counted[position] = after.Order
		if t.timedByShopper(before.Order) != t.timedByShopper(after.Order) {
			t.rebuildRecent()
		}
	}
	if after.counted {
		t.returned[position] = 0
		if after.returned != nil {
			t.returned[position] = 1
		}
	}
}

// add puts an order into the figures, or takes it out when sign is -1.
func (t *tally) add(read reading, sign int) {
	totals, order := &t.totals, read.Order
	totals.LiveOrders += sign
	if t.Accepts(order) {
		totals.AcceptedOrders += sign
		if device := order.Fingerprints.Device; t.tainted[device] && t.PersonalPrints(order).Device != 0 {
			t.devices.add(device, sign)
		}
	}
	if read.refused {
		totals.RefusedParcels += sign
	}
	if read.cancelled {
		totals.CancelledOrders += sign
		if order.Traces.Payment == models.PaymentOnDelivery {
			totals.CancelledOnDelivery += sign
		}
	}
	if read.counted {
		t.addCounted(order, read.returned, sign)
	}
}

func (t *tally) addCounted(order *models.Order, returned *Return, sign int) {
	totals := &t.totals
	totals.Orders += sign
	t.addValue(order, returned, sign)
	t.addLines(order, returned, sign)
	t.addPlace(order, sign)
	t.addBracket(order, returned, sign)
	if t.compared != nil {
		t.compared.add(order, returned, int64(sign))
	}
	hasCoupon := len(t.CouponsOf(order)) > 0
	if hasCoupon {
		totals.CouponOrders += sign
	}
	if returned != nil {
		totals.RefundedOrders += sign
		t.addManners(order, returned, sign)
		if returned.Full {
			totals.FullRefunds += sign
		}
		if hasCoupon {
			totals.RefundedCouponOrders += sign
		}
	}
	for _, dispute := range order.Disputes {
		switch dispute.Status {
		case models.DisputeOpen:
			totals.DisputesOpen += sign
		case models.DisputeWon:
			totals.DisputesWon += sign
		case models.DisputeLost:
			totals.DisputesLost += sign
		}
	}
}

func (t *tally) addValue(order *models.Order, returned *Return, sign int) {
	total, known := t.InShopCurrency(order, order.Total)
	if !known || order.TotalUnknown {
		t.totals.OrdersWithoutValue += sign
		return
	}
	t.totals.OrderValue = addSigned(t.totals.OrderValue, total, sign)
	if returned != nil {
		amount, _ := t.InShopCurrency(order, returned.Amount)
		t.totals.RefundValue = addSigned(t.totals.RefundValue, amount, sign)
	}
}

func addSigned(sum, amount decimal.Decimal, sign int) decimal.Decimal {
	if sign < 0 {
		return sum.Sub(amount)
	}
	return sum.Add(amount)
}

func (t *tally) summary() models.Stats {
	stats := t.totals
	stats.OrderValue = t.RoundMoney(stats.OrderValue)
	stats.RefundValue = t.RoundMoney(stats.RefundValue)
	stats.ShippingAddresses = len(t.places.addresses)
	stats.OrdersAbroad = t.places.ordersAbroad
	stats.TaintedDevices = len(t.devices)
	if len(t.counted) > 0 {
		stats.FirstOrderAt = t.counted[0].CreatedAt
	}
	return stats
}
