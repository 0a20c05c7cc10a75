// Package velocity counts the recent orders, declines, returns and emails of a customer, an address, a phone or an IP
// address. Live rules and backtests count the same activities in the same way.
package velocity

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	day           = 24 * time.Hour
	longestWindow = 30 * day
	// Memory is how long activities are stored. The two extra days allow for a rule that is evaluated late.
	Memory = longestWindow + 2*day
	// MostDeclines bounds the stored activities of reported declines, of which each has up to five.
	MostDeclines = 250_000
)

// Owner returns the number that stands for a customer in the activities, or 0 for an empty id.
func Owner(customerID string) int64 {
	number, _ := strconv.ParseUint(customerID[:min(len(customerID), 16)], 16, 64)
	return int64(number)
}

// ActivitiesOf returns the accepted orders, returns and failed orders of one customer after a moment.
func ActivitiesOf(scorer *engine.Scorer, orders []*models.Order, after time.Time) (activities []store.Activity) {
	for _, order := range orders {
		if order.PartOf != 0 || !touchedAfter(order, after) {
			continue
		}
		add := func(kind store.ActivityKind, at time.Time) {
			if at.After(after) {
				activity := store.Activity{At: at.Unix(), OrderID: order.ID, Kind: kind}
				activities = append(activities, spread(scorer, order, activity)...)
			}
		}
		for _, event := range scorer.Events(engine.OrderChange{After: order}, order.CreatedAt) {
			if event.Kind == models.EventOrderAccepted {
				add(store.ActivityOrder, event.At)
			}
		}
		if returned := scorer.ReturnOf(order); returned != nil {
			add(store.ActivityReturn, returned.Refunds[0].CreatedAt)
		}
		if order.WasDeclined() {
			lastEdit := slices.MaxFunc([]time.Time{order.CreatedAt, order.ModifiedAt}, time.Time.Compare)
			add(store.ActivityFailedOrder, lastEdit)
		}
	}
	return activities
}

// touchedAfter is a cheap test that rules out most of a shop's orders.
func touchedAfter(order *models.Order, moment time.Time) bool {
	refunded := len(order.Refunds) > 0 && order.Refunds[len(order.Refunds)-1].CreatedAt.After(moment)
	return refunded || order.CreatedAt.After(moment) || order.PaidAt.After(moment) || order.ModifiedAt.After(moment)
}

// Decline returns the activities of a reported decline. order is the order that the checkout would have created.
func Decline(scorer *engine.Scorer, order *models.Order, at time.Time) []store.Activity {
	const aboveAnyOrder = 1 << 62
	id := aboveAnyOrder + rand.Int64N(aboveAnyOrder)
	return spread(scorer, order, store.Activity{At: at.Unix(), OrderID: id, Kind: store.ActivityReportedDecline})
}

// spread copies an activity for each subject that it counts towards.
func spread(scorer *engine.Scorer, order *models.Order, activity store.Activity) (activities []store.Activity) {
	prints := scorer.PersonalPrints(order)
	activity.Owner = Owner(order.CustomerID)
	subjects := []int64{
		activity.Owner, int64(prints.ShippingAddress), int64(prints.BillingAddress), int64(prints.Phone),
		int64(prints.IP),
	}
	for _, subject := range slices.Compact(subjects) {
		if subject != 0 {
			activity.Subject = subject
			activities = append(activities, activity)
		}
	}
	return activities
}

// mostActivities is how many of a subject's latest activities are counted, so that a busy one cannot slow a checkout.
const mostActivities = 200

// Tally is what happened in one window of time.
type Tally struct{ Orders, Declines, Returns, Emails int }

// Windows are the tallies of one subject.
type Windows struct{ Hour, Day, Month Tally }

// Counts has the tallies of an order's customer, address, phone and IP address.
type Counts struct{ Customer, Address, Phone, IP Windows }

// Question says what to count for, and up to when.
type Question struct {
	customer, address, phone, ip int64
	orderID                      int64 // this order itself is not counted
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

// Address returns the address that an order counts towards: the shipping address, or else the billing address.
func Address(prints models.Fingerprints) models.Fingerprint {
	return cmp.Or(prints.ShippingAddress, prints.BillingAddress)
}

func (q Question) subjects() []int64 {
	return slices.DeleteFunc([]int64{q.customer, q.address, q.phone, q.ip}, func(s int64) bool { return s == 0 })
}

// Count answers from the database, and from activities that may not be stored yet.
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

// Among returns the activities that concern the question's subjects.
func (q Question) Among(activities []store.Activity) (relevant []store.Activity) {
	subjects := q.subjects()
	for _, activity := range activities {
		if slices.Contains(subjects, activity.Subject) {
			relevant = append(relevant, activity)
		}
	}
	return relevant
}

// Index has activities by their subject.
type Index map[int64][]store.Activity

// Add adds activities. Call Sort after the last.
func (x Index) Add(activities []store.Activity) {
	for _, activity := range activities {
		x[activity.Subject] = append(x[activity.Subject], activity)
	}
}

// Sort puts the latest first, as the database does, and drops duplicates.
func (x Index) Sort() {
	for subject, activities := range x {
		slices.SortFunc(activities, func(a, b store.Activity) int {
			return cmp.Or(cmp.Compare(b.At, a.At), cmp.Compare(b.OrderID, a.OrderID), cmp.Compare(b.Kind, a.Kind))
		})
		x[subject] = slices.Compact(activities)
	}
}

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
	activities, end := x[subject], q.at.Unix()
	first, _ := slices.BinarySearchFunc(activities, end, func(activity store.Activity, end int64) int {
		return cmp.Compare(end, activity.At)
	})
	activities = activities[first:min(first+mostActivities, len(activities))]
	for len(activities) > 0 && activities[0].At == end && activities[0].OrderID > q.LastOrderID {
		activities = activities[1:]
	}
	return activities
}

func (q Question) windows(activities, withEmails []store.Activity) Windows {
	tally := func(window time.Duration) Tally {
		start := q.at.Add(-window).Unix()
		counted := q.tally(activities, start)
		counted.Emails = q.emails(withEmails, start)
		return counted
	}
	return Windows{Hour: tally(time.Hour), Day: tally(day), Month: tally(longestWindow)}
}

func (q Question) tally(activities []store.Activity, after int64) Tally {
	var byKind [store.ActivityReportedDecline + 1]int
	for _, activity := range activities {
		isThisOrder := activity.Kind == store.ActivityOrder && activity.OrderID == q.orderID
		if activity.At > after && !isThisOrder {
			byKind[activity.Kind]++
		}
	}
	// A decline that is reported mostly leaves a failed order too.
	declines := max(byKind[store.ActivityFailedOrder], byKind[store.ActivityReportedDecline])
	return Tally{Orders: byKind[store.ActivityOrder], Returns: byKind[store.ActivityReturn], Declines: declines}
}

func (q Question) emails(activities []store.Activity, after int64) int {
	owners := map[int64]bool{q.customer: true}
	for _, activity := range activities {
		if activity.At > after && activity.Kind != store.ActivityReturn {
			owners[activity.Owner] = true
		}
	}
	delete(owners, 0)
	return len(owners)
}
