package engine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

func TestAdviceOnAReturn(t *testing.T) {
	const refund, inspect, review = models.ReturnRefundAtOnce, models.ReturnInspectFirst, models.ReturnReview
	block := func(c *models.Customer) { c.Block = &models.Decision{} }
	allow := func(c *models.Customer) { c.Allowlist = &models.Decision{} }
	linked := func(n models.Neighbours) func(*models.Customer) { return func(c *models.Customer) { c.Neighbours = n } }
	late := func(_ int, o *models.Order) { o.Traces.WithdrawalAt = now }
	askedAfter := func(days time.Duration) trait { // delivery is put at three days after the order
		return func(_ int, o *models.Order) { o.Traces.WithdrawalAt = o.CreatedAt.Add((3 + days) * day) }
	}
	scoring := func(score int) func(*models.Customer) {
		return func(c *models.Customer) { c.Own.Scored, c.Own.Rating = true, rated(t, score) }
	}
	onDelivery := func(_ int, o *models.Order) { o.Traces.Payment = models.PaymentOnDelivery }
	serial := some(14, shirt, returned)
	for i, c := range []struct {
		order   []trait
		earlier []*models.Order
		mark    func(*models.Customer)
		action  models.ReturnAction
		reason  string
	}{
		{nil, nil, nil, refund, "Nothing in"},
		{nil, some(10, shirt), nil, refund, "No return in 11 orders"},
		{nil, some(10, gown, returned), nil, refund, "Returned 10 of 11 items, where 10 would be usual"},
		{nil, join(some(8, socks, returned), some(7, socks)), nil, inspect, "Returned 8 of 16 items"},
		{nil, serial, nil, review, "serial returner"},
		{nil, serial, allow, refund, "allowlisted"},
		{[]trait{status("processing"), paid}, serial, nil, refund, "has not been sent"},
		{[]trait{status("processing"), paid}, nil, block, review, "blocked"},
		{[]trait{status("processing"), onDelivery}, nil, nil, review, "nothing to refund"},
		{[]trait{status("pending")}, nil, nil, review, "not been paid"},
		{[]trait{returned}, nil, allow, review, "refunded already"},
		{[]trait{disputed(models.DisputeOpen)}, nil, allow, review, "twice"},
		{[]trait{disputed(models.DisputeLost)}, nil, nil, review, "gone back already"},
		{nil, some(1, disputed(models.DisputeLost)), nil, review, "lost 1 dispute"},
		{nil, nil, linked(models.Neighbours{Linked: 1, Blocked: 1}), review, "1 blocked account"},
		{nil, nil, linked(models.Neighbours{Linked: 1, HighRisk: 1}), inspect, "1 high-risk account"},
		{[]trait{costing("249.99")}, nil, nil, refund, "Nothing in"},
		{[]trait{costing("250")}, nil, nil, inspect, "250.00 USD"},
		{[]trait{costing("250")}, some(10, shirt), nil, refund, "trust score"},
		{[]trait{costing("250")}, nil, scoring(69), inspect, "not yet trusted"},
		{[]trait{costing("250")}, nil, scoring(70), refund, "trust score is 70"},
		{nil, nil, scoring(30), refund, "Nothing in"},
		{nil, nil, scoring(29), inspect, "only 29"},
		{[]trait{askedAfter(30)}, nil, nil, refund, "Nothing in"},
		{[]trait{askedAfter(31)}, nil, nil, inspect, "31 days after delivery"},
		{[]trait{late}, nil, nil, inspect, "37 days after delivery"},
	} {
		orders := join(some(1, append(c.order, shirt)...), c.earlier)
		s := withNorms(scorer(t, comparing), now, othersOrders, orders)
		customer := &models.Customer{Own: s.Assess(orders, nil, now)}
		if c.mark != nil {
			c.mark(customer)
		}
		s.Conclude(customer)
		advice := s.AdviseOnReturn(orders[0], customer)
		if advice.Action != c.action || !strings.Contains(strings.Join(advice.Reasons, ". "), c.reason) {
			t.Errorf("case %d: got %+v, not %s for %q", i, advice, c.action, c.reason)
		}
	}
	if advice := scorer(t, "").AdviseOnReturn(some(1)[0], nil); advice.Action != refund {
		t.Errorf("nobody's order: got %+v", advice)
	}
}
