package velocity

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// mostActivities is how many of a subject's latest deeds are counted, so that a busy one cannot slow a checkout.
const mostActivities = 200

// Tally is what happened in one window of time.
type Tally struct{ Orders, Declines, Returns, Emails int }

// Windows are the tallies of one subject.
type Windows struct{ Hour, Day, Month Tally }

// Counts are the tallies of all that an order is counted for.
type Counts struct{ Customer, Address, Phone, IP Windows }

// Question says what to count for, and up to when.
type Question struct {
	customer, address, phone, ip int64
	orderID                      int64 // which is not among the orders
	at                           time.Time
	// LastOrderID leaves out later orders of the very same second.
	LastOrderID int64
}

// Ask makes the question about a customer and one of their orders, which may be nil.
func Ask(scorer *engine.Scorer, customerID string, order *models.Order, at time.Time) Question {
	q := Question{customer: Owner(customerID), at: at, LastOrderID: math.MaxInt64}
	if order != nil {
		prints := scorer.PersonalPrints(order)
		q.address, q.phone, q.ip, q.orderID = int64(Address(prints)), int64(prints.Phone), int64(prints.IP), order.ID
	}
	return q
}

// Address is the one that an order is counted for: where it goes, or else where it is billed.
func Address(prints models.Fingerprints) models.Fingerprint {
	return cmp.Or(prints.ShippingAddress, prints.BillingAddress)
}

func (q Question) subjects() []int64 {
	return slices.DeleteFunc([]int64{q.customer, q.address, q.phone, q.ip}, func(s int64) bool { return s == 0 })
}

// Count answers from the state, and from deeds that may not be stored yet.
func (q Question) Count(view store.View, unstored []store.Activity) (*Counts, error) {
	stored, err := view.LatestActivities(q.subjects(), q.at.Add(-longestWindow), q.at, mostActivities)
	if err != nil {
		return nil, err
	}
	index := Index{}
	index.Add(stored)
	index.Add(unstored)
	index.Sort()
	return index.Count(q), nil
}

// Among gives those of some deeds that bear on the question.
func (q Question) Among(deeds []store.Activity) (relevant []store.Activity) {
	subjects := q.subjects()
	for _, deed := range deeds {
		if slices.Contains(subjects, deed.Subject) {
			relevant = append(relevant, deed)
		}
	}
	return relevant
}

// Index has deeds by their subject.
type Index map[int64][]store.Activity

// Add takes in deeds. Call Sort after the last.
func (x Index) Add(deeds []store.Activity) {
	for _, deed := range deeds {
		x[deed.Subject] = append(x[deed.Subject], deed)
	}
}

// Sort puts the latest first, as the state does, and drops what was added twice.
func (x Index) Sort() {
	for subject, deeds := range x {
		slices.SortFunc(deeds, func(a, b store.Activity) int {
			return cmp.Or(cmp.Compare(b.At, a.At), cmp.Compare(b.OrderID, a.OrderID), cmp.Compare(b.Kind, a.Kind))
		})
		x[subject] = slices.Compact(deeds)
	}
}

// Count answers a question.
func (x Index) Count(q Question) *Counts {
	own, address, phone, ip := x.latest(q, q.customer), x.latest(q, q.address), x.latest(q, q.phone), x.latest(q, q.ip)
	counts := &Counts{Customer: q.windows(own, slices.Concat(address, phone))}
	if q.address != 0 {
		counts.Address = q.windows(address, address)
	}
	if q.phone != 0 {
		counts.Phone = q.windows(phone, phone)
	}
	if q.ip != 0 {
		counts.IP = q.windows(ip, ip)
	}
	return counts
}

func (x Index) latest(q Question, subject int64) []store.Activity {
	deeds, end := x[subject], q.at.Unix()
	first, _ := slices.BinarySearchFunc(deeds, end, func(deed store.Activity, end int64) int {
		return cmp.Compare(end, deed.At)
	})
	deeds = deeds[first:min(first+mostActivities, len(deeds))]
	for len(deeds) > 0 && deeds[0].At == end && deeds[0].OrderID > q.LastOrderID {
		deeds = deeds[1:]
	}
	return deeds
}

func (q Question) windows(deeds, withEmails []store.Activity) Windows {
	tally := func(window time.Duration) Tally {
		start := q.at.Add(-window).Unix()
		counted := q.tally(deeds, start)
		counted.Emails = q.emails(withEmails, start)
		return counted
	}
	return Windows{Hour: tally(time.Hour), Day: tally(day), Month: tally(longestWindow)}
}

func (q Question) tally(deeds []store.Activity, after int64) Tally {
	var byKind [store.ActivityReportedDecline + 1]int
	for _, deed := range deeds {
		isThisOrder := deed.Kind == store.ActivityOrder && deed.OrderID == q.orderID
		if deed.At > after && !isThisOrder {
			byKind[deed.Kind]++
		}
	}
	// A decline that is reported mostly leaves a failed order too.
	declines := max(byKind[store.ActivityFailedOrder], byKind[store.ActivityReportedDecline])
	return Tally{Orders: byKind[store.ActivityOrder], Returns: byKind[store.ActivityReturn], Declines: declines}
}

func (q Question) emails(deeds []store.Activity, after int64) int {
	owners := map[int64]bool{q.customer: true}
	for _, deed := range deeds {
		if deed.At > after && deed.Kind != store.ActivityReturn {
			owners[deed.Owner] = true
		}
	}
	delete(owners, 0)
	return len(owners)
}
