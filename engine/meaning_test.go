package engine_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func onDay(o *models.Order, number int) time.Time {
	return o.CreatedAt.Add(time.Duration(number) * day)
}

func completedOn(number int) trait {
	return func(_ int, o *models.Order) { o.PaidAt, o.CompletedAt = o.CreatedAt, onDay(o, number) }
}

func refundedOn(number int, amount string) trait {
	return func(i int, o *models.Order) {
		refund(amount, "")(i, o)
		o.Refunds[len(o.Refunds)-1].CreatedAt = onDay(o, number)
	}
}

func moved(number int, from, to string) trait {
	return func(_ int, o *models.Order) {
		o.Traces.Statuses = append(o.Traces.Statuses, models.StatusChange{At: onDay(o, number), From: from, To: to})
	}
}

func cashOnDelivery(_ int, o *models.Order) { o.Traces.Payment = models.PaymentOnDelivery }
func fulfilled(_ int, o *models.Order)      { o.Traces.FulfilledAt = onDay(o, 1) }
func excused(_ int, o *models.Order)        { o.Excused = true }
func uncaptured(_ int, o *models.Order)     { o.Traces.Uncaptured = true }

func TestWhatAnOrderMeans(t *testing.T) {
	var tidy models.Habits
	undated := models.Habits{UndatedDispatch: true}
	leftOpen := models.Habits{LeavesOrdersOpen: true}
	exchanges := models.Habits{Statuses: map[string]models.Meaning{"returned": models.MeaningReturned}}
	refunded, cancelled, processing := status("refunded"), status("cancelled"), status("processing")
	for name, c := range map[string]struct {
		habits models.Habits
		traits []trait
		want   string // the meaning, then the counted orders, returns, cancellations and refused parcels
	}{
		"returned": {
			tidy, []trait{refunded, completedOn(1), refundedOn(9, "100")}, "RETURNED 1 1 0 0",
		},
		"refunded with no dispatch": {tidy, []trait{refunded, paid, refundedOn(9, "100")}, "CANCELLED 0 0 0 0"},
		"refunded, then closed":     {tidy, []trait{completedOn(5), refundedOn(1, "100")}, "CANCELLED 0 0 0 0"},
		"returned, then closed again": {
			tidy, []trait{completedOn(20), moved(1, "processing", "completed"), refundedOn(9, "100")},
			"RETURNED 1 1 0 0",
		},
		"short of one item": {tidy, []trait{completedOn(2), refundedOn(1, "30")}, "SENT 1 0 0 0"},
		"fulfilled":         {tidy, []trait{processing, paid, fulfilled}, "SENT 1 0 0 0"},
		"fulfilled and returned": {
			tidy, []trait{refunded, paid, fulfilled, refundedOn(2, "100")}, "RETURNED 1 1 0 0",
		},
		"old and in processing":      {tidy, []trait{processing, paid}, "PAID 0 0 0 0"},
		"exchanged":                  {exchanges, []trait{status("returned"), paid}, "RETURNED 1 1 0 0"},
		"back with its cash unpaid":  {exchanges, []trait{status("returned"), cashOnDelivery}, "REFUSED 0 0 0 1"},
		"cash, sent, then cancelled": {tidy, []trait{cancelled, cashOnDelivery, completedOn(1)}, "REFUSED 0 0 0 1"},
		"cash, cancelled":            {tidy, []trait{cancelled, cashOnDelivery}, "CANCELLED 0 0 1 0"},
		"cash, never taken on": {
			tidy, []trait{cancelled, cashOnDelivery, moved(0, "pending", "cancelled")}, "CANCELLED 0 0 0 0",
		},
		"a transfer that never came": {
			tidy, []trait{cancelled, moved(7, "on-hold", "cancelled")}, "CANCELLED 0 0 0 0",
		},
		"cancelled by us": {tidy, []trait{cancelled, paid, excused}, "CANCELLED 0 0 0 0"},
		"held, sent and returned": {
			tidy, []trait{refunded, excused, completedOn(2), refundedOn(9, "100")}, "RETURNED 1 1 0 0",
		},
		"undated, refunded late":  {undated, []trait{refunded, paid, refundedOn(3, "100")}, "RETURNED 1 1 0 0"},
		"undated, refunded early": {undated, []trait{refunded, paid, refundedOn(2, "100")}, "CANCELLED 0 0 0 0"},
		"undated, noted as unsent": {
			undated, []trait{refunded, paid, refundedOn(9, "100"), moved(9, "processing", "refunded")},
			"CANCELLED 0 0 0 0",
		},
		"left open":            {leftOpen, []trait{processing, paid}, "SENT 1 0 0 0"},
		"left open, too young": {leftOpen, []trait{processing, aged(2 * day), paid}, "PAID 0 0 0 0"},
		"left open, returned": {
			leftOpen, []trait{refunded, paid, refundedOn(9, "100"), moved(9, "processing", "refunded")},
			"RETURNED 1 1 0 0",
		},
		"left open, held and refunded": {
			leftOpen, []trait{refunded, paid, excused, refundedOn(9, "100")}, "CANCELLED 0 0 0 0",
		},
		"left open, a late void": {
			leftOpen, []trait{refunded, uncaptured, refundedOn(6, "100")}, "CANCELLED 0 0 0 0",
		},
	} {
		habitual := shop
		habitual.Habits = c.habits
		s, orders := engine.New(models.DefaultSettings(), habitual).At(now), join(some(1, c.traits...))
		stats := s.Assess(orders, nil, now).Stats
		got := fmt.Sprint(s.MeaningOf(orders[0]), " ",
			stats.Orders, stats.RefundedOrders, stats.CancelledOrders, stats.RefusedParcels)
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestWhoseAnEmailIs(t *testing.T) {
	people := func(i int, o *models.Order) {
		o.Name, o.Fingerprints.BillingAddress = fmt.Sprint("Person ", i), models.Fingerprint(100+i)
	}
	by := func(origin models.Origin) trait { return func(_ int, o *models.Order) { o.Traces.Origin = origin } }
	under := func(email string) trait { return func(_ int, o *models.Order) { o.Email = email } }
	oneCard := func(_ int, o *models.Order) { o.Fingerprints.Payments = []models.Fingerprint{7} }
	for name, c := range map[string]struct {
		orders      []*models.Order
		placeholder bool
	}{
		"five callers":                 {some(5, people, by(models.OriginStaff)), true},
		"four callers":                 {some(4, people, by(models.OriginStaff)), false},
		"nine names at checkout":       {some(9, people), false},
		"ten names at checkout":        {some(10, people), true},
		"five under a made-up email":   {some(5, people, under("no-email@example.com")), true},
		"a reseller with one card":     {some(30, people, oneCard), false},
		"a stranger's unpaid attempts": {join(some(3), some(30, people, status("failed"))), false},
		"a till's walk-ins":            {some(5, by(models.OriginTill), under("walk-in@example.com")), true},
		"a regular at the till":        {some(30, by(models.OriginTill), under("pat@example.com")), false},
	} {
		if got := scorer(t, "").Assess(join(c.orders), nil, now).Placeholder; got != c.placeholder {
			t.Errorf("%s: placeholder is %t", name, got)
		}
	}
}

func TestWhichCodesAreStoreCredit(t *testing.T) {
	s := scorer(t, `"understanding": {"storeCredit": ["credit-*", "*-gift-*x", "a[1]"]}`)
	order := &models.Order{
		Coupons: []string{"credit-9", "credit", "my-gift-box", "my-gift-card", "a[1]", "a1", "a[1]b"},
	}
	kit.Equal(t, s.CouponsOf(order), []string{"credit", "my-gift-card", "a1", "a[1]b"})
}
