package engine

import (
	"cmp"
	"slices"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// tally holds one customer's running figures. An order can be swapped for a later version of itself at a cost that
// does not depend on the number of orders, which keeps the replay of a history linear.
type tally struct {
	*Scorer
	flaggedDevices map[models.Fingerprint]bool

	totals     models.Stats
	counted    []*models.Order // sorted
	returned   []byte          // 1 for each of counted that has a return
	patterns   returnPatterns
	brackets   brackets
	categories map[int64]*models.CategoryStats
	places     places
	devices    counter[models.Fingerprint] // the flagged ones

	all      []*models.Order // as they stand today
	week     baselines.Week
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

func newTally(s *Scorer, flaggedDevices map[models.Fingerprint]bool) *tally {
	return &tally{
		Scorer:         s,
		flaggedDevices: flaggedDevices,
		categories:     map[int64]*models.CategoryStats{},
		places:         places{addresses: counter[models.Fingerprint]{}, countries: counter[string]{}},
		devices:        counter[models.Fingerprint]{},
	}
}

// replace swaps one version of an order for the next. before is nil for a new order.
func (t *tally) replace(before *classified, after classified) {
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
		t.noteAddressUse(after.Order)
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
func (t *tally) add(current classified, sign int) {
	totals, order := &t.totals, current.Order
	totals.LiveOrders += sign
	if t.Accepts(order) {
		totals.AcceptedOrders += sign
		if device := order.Fingerprints.Device; t.flaggedDevices[device] && t.PersonalPrints(order).Device != 0 {
			t.devices.add(device, sign)
		}
	}
	if current.refused {
		totals.RefusedParcels += sign
	}
	if current.cancelled {
		totals.CancelledOrders += sign
		if order.Traces.Payment == models.PaymentOnDelivery {
			totals.CancelledOnDelivery += sign
		}
	}
	if current.counted {
		t.addCounted(order, current.returned, sign)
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
		t.addReturnPatterns(order, returned, sign)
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

// addLines tallies a counted order's units, in all and by category.
func (t *tally) addLines(order *models.Order, returned *Return, sign int) {
	// An order counts once in a category, however many of its lines are in it.
	var bought, sentBack []int64
	for i, line := range order.Lines {
		units, value := 0, decimal.Decimal{}
		if returned != nil && returned.Units[i] > 0 {
			units = returned.Units[i]
			value = t.priceOfUnits(order, line, units)
		}
		t.totals.UnitsBought += sign * line.Quantity
		t.totals.UnitsReturned += sign * units
		for _, id := range line.Categories {
			category := t.category(id)
			category.UnitsBought += sign * line.Quantity
			if !slices.Contains(bought, id) {
				bought = append(bought, id)
				category.Orders += sign
			}
			if units == 0 {
				continue
			}
			category.UnitsReturned += sign * units
			category.RefundValue = addSigned(category.RefundValue, value, sign)
			if !slices.Contains(sentBack, id) {
				sentBack = append(sentBack, id)
				category.ReturnedOrders += sign
			}
		}
	}
}

// priceOfUnits is what some of a line's units cost in the shop's currency, or zero if no rate is known.
func (s *Scorer) priceOfUnits(order *models.Order, line models.Line, units int) decimal.Decimal {
	price := line.Total
	if units < line.Quantity {
		price = price.Mul(decimal.NewFromInt(int64(units)))
		price = price.DivRound(decimal.NewFromInt(int64(line.Quantity)), conversionPlaces)
	}
	price, _ = s.InShopCurrency(order, price)
	return price
}

func (t *tally) category(id int64) *models.CategoryStats {
	if t.categories[id] == nil {
		t.categories[id] = &models.CategoryStats{CategoryID: id}
	}
	return t.categories[id]
}

func (t *tally) categorySummary() []models.CategoryStats {
	var summary []models.CategoryStats
	for id, category := range t.categories {
		if _, exists := t.shop.Categories[id]; exists && category.Orders > 0 {
			stats := *category
			if !stats.RefundValue.IsZero() {
				stats.RefundValue = t.RoundMoney(stats.RefundValue)
			}
			summary = append(summary, stats)
		}
	}
	slices.SortFunc(summary, func(a, b models.CategoryStats) int { return cmp.Compare(a.CategoryID, b.CategoryID) })
	return summary
}

// recentAddressesKept is the highest threshold that ADDRESS_VELOCITY can be given.
const recentAddressesKept = 50

// places tallies where counted orders were shipped.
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

func (t *tally) noteAddressUse(order *models.Order) {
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
		t.noteAddressUse(order)
	}
}

// usedSince lists the addresses that were last used at or after a moment, newest first.
func (p *places) usedSince(start time.Time) []addressUse {
	if end := slices.IndexFunc(p.recent, func(use addressUse) bool { return use.at.Before(start) }); end >= 0 {
		return p.recent[:end]
	}
	return p.recent
}
