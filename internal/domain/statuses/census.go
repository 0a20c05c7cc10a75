package statuses

import (
	"maps"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	secondsPerDay = 24 * 60 * 60
	// An order this many days old has its final status, except in a shop that makes to order.
	oldAfterDays = 14
)

// Census counts a shop's orders by status. It holds only sums, so the order of adding and removing does not matter.
type Census struct {
	Statuses map[string]*StatusCount `cbor:"1,keyasint,omitempty"`
	Networks map[string]int          `cbor:"2,keyasint,omitempty"` // by the name in an order's traces
	Misdated int                     `cbor:"3,keyasint,omitempty"`
}

// StatusCount is what the orders in one status have in common.
type StatusCount struct {
	Orders     int `cbor:"1,keyasint,omitempty"`
	Paid       int `cbor:"2,keyasint,omitempty"` // with a date of payment
	Shipped    int `cbor:"3,keyasint,omitempty"` // with a date of completion or fulfilment
	Refunded   int `cbor:"4,keyasint,omitempty"` // in full
	OnDelivery int `cbor:"5,keyasint,omitempty"`
	// Recent counts the orders with no shipping date by the day on which they were placed, for recent days only.
	Recent map[int64]int `cbor:"6,keyasint,omitempty"`
	// Labels counts the orders by the name that their notes use for the status.
	Labels map[string]int `cbor:"7,keyasint,omitempty"`
}

func firstRecentDay(now time.Time) int64 { return now.Unix()/secondsPerDay - oldAfterDays }

// Add counts an order, or takes it out when sign is -1.
func (c *Census) Add(order *models.Order, sign int, now time.Time) {
	if order.PartOf != 0 {
		return
	}
	if order.Traces.Misdated {
		c.Misdated += sign
	}
	if network := order.Traces.Network; network != "" {
		c.Networks = addCount(c.Networks, network, sign)
	}
	if c.Statuses == nil {
		c.Statuses = map[string]*StatusCount{}
	}
	if c.Statuses[order.Status] == nil {
		c.Statuses[order.Status] = &StatusCount{}
	}
	count := c.Statuses[order.Status]
	count.add(order, sign, now)
	if count.Orders == 0 {
		delete(c.Statuses, order.Status)
	}
}

func (s *StatusCount) add(order *models.Order, sign int, now time.Time) {
	s.Orders += sign
	if !order.PaidAt.IsZero() {
		s.Paid += sign
	}
	if order.Traces.Payment == models.PaymentOnDelivery {
		s.OnDelivery += sign
	}
	if refundedInFull(order) {
		s.Refunded += sign
	}
	if label := order.Traces.StatusLabel; label != "" {
		s.Labels = addCount(s.Labels, label, sign)
	}
	day := order.CreatedAt.Unix() / secondsPerDay
	switch {
	case !order.CompletedAt.IsZero() || !order.Traces.FulfilledAt.IsZero():
		s.Shipped += sign
	case day >= firstRecentDay(now):
		s.Recent = addCount(s.Recent, day, sign)
	}
}

func refundedInFull(order *models.Order) bool {
	left := order.Total
	for _, refund := range order.Refunds {
		left = left.Sub(refund.Amount)
	}
	return len(order.Refunds) > 0 && !left.IsPositive()
}

func addCount[K comparable](counts map[K]int, key K, sign int) map[K]int {
	if counts == nil {
		counts = map[K]int{}
	}
	counts[key] += sign
	if counts[key] == 0 {
		delete(counts, key)
	}
	return counts
}

// Age forgets the days that are no longer recent.
func (c *Census) Age(now time.Time) {
	for _, count := range c.Statuses {
		maps.DeleteFunc(count.Recent, func(day int64, _ int) bool { return day < firstRecentDay(now) })
	}
}

// undated is the number of orders with no shipping date.
func (s *StatusCount) undated() int { return s.Orders - s.Shipped }

// oldUndated is the number of orders with no shipping date that are over oldAfterDays old.
func (s *StatusCount) oldUndated(now time.Time) int {
	old := s.undated()
	for day, recent := range s.Recent {
		if day >= firstRecentDay(now) {
			old -= recent
		}
	}
	return old
}
