package statuses

import (
	"fmt"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// background is what the rest of a shop looks like, beside the status in question.
type background struct {
	now time.Time
	// sent counts the orders that are known to have left, and sentOnDelivery those of them with cash on delivery.
	sent, sentOnDelivery int
	// mostResting is the largest number of old orders in a status with an unknown name.
	mostResting int
}

func survey(census Census, now time.Time) background {
	shop := background{now: now}
	for status, count := range census.Statuses {
		switch OfName(status) {
		case models.MeaningSent:
			shop.sent += count.Orders
			shop.sentOnDelivery += count.OnDelivery
		case "":
			shop.mostResting = max(shop.mostResting, count.resting(now))
			shop.sent += count.Dispatched
		default:
			shop.sent += count.Dispatched
		}
	}
	return shop
}

func (shop background) meaningOf(status string, count *StatusCount) (models.Meaning, string) {
	if meaning := Core(status); meaning != "" {
		return meaning, "It is one of WooCommerce's own."
	}
	figures := fmt.Sprintf("Of %d: %d paid, %d cash on delivery, %d with a date of dispatch, %d refunded in full, "+
		"%d left in it for over %d days.",
		count.Orders, count.Paid, count.OnDelivery, count.Dispatched, count.Refunded, count.resting(shop.now),
		restingDays)
	named := OfName(status)
	// A name such as "confirmed" is also given to orders that nobody has paid for.
	unpaidAfterAll := named == models.MeaningPaid && count.Paid+count.OnDelivery == 0
	if named != "" && !unpaidAfterAll {
		return named, "Its name says so. " + figures
	}
	return shop.byOrders(count), "Its orders show it. " + figures
}

func (shop background) byOrders(count *StatusCount) models.Meaning {
	most := func(part int) bool { return 2*part > count.Orders }
	resting := count.resting(shop.now)
	isFinal := most(resting) && resting >= fewOrders
	isMainEnd := isFinal && resting == shop.mostResting && resting > shop.sent && showsHabit(resting, shop.sent)
	switch {
	case most(count.Refunded):
		return models.MeaningReturned
	case most(count.Dispatched), isMainEnd:
		return models.MeaningSent
	case most(count.Paid) && isFinal && showsHabit(resting, shop.sent):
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

// endOfUnpaidParcels judges a last status of cash-on-delivery orders, which have no date of payment either way.
func (shop background) endOfUnpaidParcels(count *StatusCount) models.Meaning {
	resting := count.resting(shop.now)
	switch {
	case shop.sentOnDelivery > count.Orders: // the delivered ones end elsewhere
		return models.MeaningRefused
	case resting >= manyOrders && resting == shop.mostResting:
		return models.MeaningSent
	}
	return models.MeaningCancelled
}
