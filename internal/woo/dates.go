package woo

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// farFuture is more than any wrong clock or time zone explains. Plugins for other calendars write years such as 2647.
const farFuture = 31 * 24 * time.Hour

func (b *batch) isImpossible(at time.Time) bool { return at.After(b.now.Add(farFuture)) }

// date gives the zero time for a date that is missing, unreadable or impossible.
func (b *batch) date(text string, location *time.Location) time.Time {
	at := parseTime(text, location)
	if b.isImpossible(at) {
		return time.Time{}
	}
	return at
}

func (b builder) setDates(order *models.Order, r *record) (dated bool) {
	order.ModifiedAt = parseTime(r.fields[fModified], time.UTC)
	order.PaidAt = parseTime(r.fields[fPaid], time.UTC)
	completedLocal := parseTime(r.fields[fCompletedLocal], b.location)
	order.CompletedAt = firstTime(parseTime(r.fields[fCompleted], time.UTC), completedLocal)
	dated = b.setCreated(order, r)
	// That the order was paid or completed is still true, so these dates are replaced and not dropped.
	b.replaceImpossible(order, "payment", &order.PaidAt, order.CreatedAt)
	b.replaceImpossible(order, "completion", &order.CompletedAt, firstTime(order.PaidAt, order.CreatedAt))
	b.replaceImpossible(order, "change", &order.ModifiedAt, firstTime(order.CompletedAt, order.PaidAt, order.CreatedAt))
	return dated
}

func (b builder) setCreated(order *models.Order, r *record) (dated bool) {
	order.CreatedAt = b.date(r.fields[fCreated], time.UTC)
	if !order.CreatedAt.IsZero() {
		return true
	}
	order.Traces.Misdated = true
	order.CreatedAt = firstTime(b.date(r.fields[fCreatedLocal], b.location), b.date(r.fields[fPaid], time.UTC),
		b.date(r.fields[fCompleted], time.UTC), b.date(r.fields[fCompletedLocal], b.location),
		b.date(r.fields[fModified], time.UTC))
	fault := faultOf(r.fields[fCreated])
	if order.CreatedAt.IsZero() {
		order.CreatedAt = time.Unix(0, 0).UTC()
		noteProblem(order, "has %s creation date and no usable date at all, so it counts for no customer", fault)
		return false
	}
	noteProblem(order, "has %s creation date, so another of its dates is used", fault)
	return true
}

// faultOf says what is wrong with a date that could not be used.
func faultOf(text string) string {
	if parseTime(text, time.UTC).IsZero() {
		return "a zero or unreadable"
	}
	return "a far future"
}

func (b builder) replaceImpossible(order *models.Order, event string, at *time.Time, other time.Time) {
	if !b.isImpossible(*at) {
		return
	}
	*at = other
	if !order.Traces.Misdated { // or that is said already
		noteProblem(order, "has a far future date of %s, so another of its dates is used", event)
	}
}
