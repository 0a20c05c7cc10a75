package statuses

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// This many old orders in a status are a pattern. fewOrders are enough if the shop finishes no order another way.
	manyOrders = 10
	fewOrders  = 3
	// Shipping dates are not relied on if one shipped order in this many lacks a date.
	undatedOneIn = 4
	// A label belongs to a status if one in this many of its orders has it. Orders whose status was set without a note
	// may carry the label of an earlier status.
	labelledOneIn = 4
)

// Finding is the meaning of one status, with the reason for it.
type Finding struct {
	Status   string
	Orders   int
	Meaning  models.Meaning
	Evidence string
}

// Findings are all that a census shows.
type Findings struct {
	Habits   models.Habits
	Statuses []Finding // the commonest first
	// Completion says why the shop is taken to complete its orders, or not to.
	Completion string
}

// Infer draws conclusions from a census. The merchant's overrides count in deciding whether the shop completes orders.
func Infer(census Census, overruled []models.StatusMeaning, now time.Time) (f Findings) {
	shop := profileOf(census, now)
	inForce := map[string]models.Meaning{}
	for _, status := range slices.Sorted(maps.Keys(census.Statuses)) {
		count := census.Statuses[status]
		meaning, evidence := shop.meaningOf(status, count)
		f.Statuses = append(f.Statuses, Finding{status, count.Orders, meaning, evidence})
		inForce[status] = meaning
		if Core(status) != "" {
			continue
		}
		if f.Habits.Statuses == nil {
			f.Habits.Statuses = map[string]models.Meaning{}
		}
		f.Habits.Statuses[status] = meaning
	}
	slices.SortStableFunc(f.Statuses, func(a, b Finding) int { return cmp.Compare(b.Orders, a.Orders) })
	for _, entry := range overruled {
		inForce[entry.Status] = entry.Meaning
		if StaysUnshipped(entry) {
			delete(inForce, entry.Status)
		}
	}
	f.judgeCompletion(census, inForce, now)
	f.Habits.SentLabels = sentLabels(census, inForce)
	return f
}

func sentLabels(census Census, meanings map[string]models.Meaning) (labels []string) {
	for status, count := range census.Statuses {
		for label, orders := range count.Labels {
			isAnother := label != status && census.Statuses[label] != nil
			if meanings[status] == models.MeaningSent && orders*labelledOneIn >= count.Orders && !isAnother {
				labels = append(labels, label)
			}
		}
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}

// StaysUnshipped reports whether the merchant has said that a custom status means only paid. Orders in that status
// never count as shipped by age.
func StaysUnshipped(entry models.StatusMeaning) bool {
	return entry.Meaning == models.MeaningPaid && Core(entry.Status) == ""
}

func (f *Findings) judgeCompletion(census Census, meanings map[string]models.Meaning, now time.Time) {
	var dated, undated, leftOpen int
	for status, count := range census.Statuses {
		dated += count.Shipped
		switch meanings[status] {
		case models.MeaningSent:
			undated += count.undated()
		case models.MeaningPaid:
			leftOpen += count.oldUndated(now)
		}
	}
	finished := dated + undated
	f.Habits.LeavesOrdersOpen = isPattern(leftOpen, finished) && leftOpen > finished
	f.Habits.UndatedDispatch = undated > 0 && undated*undatedOneIn >= finished
	f.Completion = fmt.Sprintf("Orders that were marked as sent: %d. Paid ones over %d days old that were not: %d.",
		finished, oldAfterDays, leftOpen)
}

func isPattern(old, finishedOtherwise int) bool {
	return old >= manyOrders || (old >= fewOrders && finishedOtherwise == 0)
}

// shopProfile has the shop-wide figures against which one status is judged.
type shopProfile struct {
	now time.Time
	// shipped counts the orders that are known to have left, and shippedOnDelivery those with cash on delivery.
	shipped, shippedOnDelivery int
	// mostOld is the largest number of old orders in a status with an unknown name.
	mostOld int
}

func profileOf(census Census, now time.Time) shopProfile {
	shop := shopProfile{now: now}
	for status, count := range census.Statuses {
		switch OfName(status) {
		case models.MeaningSent:
			shop.shipped += count.Orders
			shop.shippedOnDelivery += count.OnDelivery
		case "":
			shop.mostOld = max(shop.mostOld, count.oldUndated(now))
			shop.shipped += count.Shipped
		default:
			shop.shipped += count.Shipped
		}
	}
	return shop
}

func (shop shopProfile) meaningOf(status string, count *StatusCount) (models.Meaning, string) {
	if meaning := Core(status); meaning != "" {
		return meaning, "It is one of WooCommerce's own."
	}
	figures := fmt.Sprintf("Of %d: %d paid, %d cash on delivery, %d with a date of dispatch, %d refunded in full, "+
		"%d left in it for over %d days.",
		count.Orders, count.Paid, count.OnDelivery, count.Shipped, count.Refunded, count.oldUndated(shop.now),
		oldAfterDays)
	named := OfName(status)
	// A name such as "confirmed" is also given to orders that nobody has paid for.
	unpaidAfterAll := named == models.MeaningPaid && count.Paid+count.OnDelivery == 0
	if named != "" && !unpaidAfterAll {
		return named, "Its name says so. " + figures
	}
	return shop.byOrders(count), "Its orders show it. " + figures
}

func (shop shopProfile) byOrders(count *StatusCount) models.Meaning {
	most := func(part int) bool { return 2*part > count.Orders }
	old := count.oldUndated(shop.now)
	isFinal := most(old) && old >= fewOrders
	isMainEnd := isFinal && old == shop.mostOld && old > shop.shipped && isPattern(old, shop.shipped)
	switch {
	case most(count.Refunded):
		return models.MeaningReturned
	case most(count.Shipped), isMainEnd:
		return models.MeaningSent
	case most(count.Paid) && isFinal && isPattern(old, shop.shipped):
		return models.MeaningSent
	case most(count.Paid):
		return models.MeaningPaid
	case most(count.OnDelivery) && isFinal:
		return shop.endOfUnpaidParcels(count)
	case most(count.OnDelivery):
		return models.MeaningPaid
	}
	return models.MeaningUnpaid
}

// endOfUnpaidParcels judges a final status of cash-on-delivery orders, which have no payment date even if delivered.
func (shop shopProfile) endOfUnpaidParcels(count *StatusCount) models.Meaning {
	old := count.oldUndated(shop.now)
	switch {
	case shop.shippedOnDelivery > count.Orders: // the delivered ones end elsewhere
		return models.MeaningRefused
	case old >= manyOrders && old == shop.mostOld:
		return models.MeaningSent
	}
	return models.MeaningCancelled
}
