package engine_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"pgregory.net/rapid"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/models"
)

func TestMain(m *testing.M) {
	// The same cases on every run. -rapid.seed still overrides this.
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	os.Exit(m.Run())
}

var anyOrder = rapid.Custom(func(t *rapid.T) *models.Order {
	number := func(name string, most int) int { return rapid.IntRange(0, most).Draw(t, name) }
	created := now.Add(-time.Duration(20+number("age", 420)) * day)
	later := func(name string) time.Time { return created.Add(time.Duration(number(name, 9)) * day) }
	order := &models.Order{
		Status: rapid.SampledFrom([]string{"completed", "completed", "refunded", "cancelled", "processing", "failed",
			"delivered", "rto"}).Draw(t, "status"),
		Currency: rapid.SampledFrom([]string{"USD", "USD", "SEK"}).Draw(t, "currency"), Total: decimal.New(int64(number("cents", 90000)), -2),
		CreatedAt: created, PaidAt: created, CompletedAt: later("completed"), ModifiedAt: later("modified"),
		BillingCountry: "US", ShippingCountry: rapid.SampledFrom([]string{"US", "", "CA", "MX", "FR"}).Draw(t, "country"),
		Coupons:      make([]string, number("coupons", 1)),
		Lines:        []models.Line{{ID: 1, Quantity: 2, Categories: []int64{int64(1 + number("category", 5))}}, {ID: 2, Quantity: 1, Categories: []int64{1, 2}}},
		Fingerprints: models.Fingerprints{ShippingAddress: models.Fingerprint(number("address", 12))},
	}
	if number("fulfilled", 5) == 0 {
		order.Traces.FulfilledAt = later("fulfilment")
	}
	if number("undated", 3) == 0 {
		order.CompletedAt = time.Time{}
	}
	for id := range number("refunds", 2) {
		order.Refunds = append(order.Refunds, models.Refund{ID: int64(id), CreatedAt: later("refunded"), Amount: decimal.New(int64(number("amount", 90000)), -2),
			Lines: []models.RefundLine{{LineID: int64(1 + number("line", 1)), Quantity: number("units", 3)}}})
	}
	if outcome := number("dispute", 12); outcome > 9 {
		dispute := models.Dispute{Status: []models.DisputeStatus{models.DisputeOpen, models.DisputeWon, models.DisputeLost}[outcome-10], OpenedAt: later("opened")}
		if dispute.Status != models.DisputeOpen {
			dispute.ClosedAt = dispute.OpenedAt.Add(5 * day)
		}
		order.Disputes = append(order.Disputes, dispute)
	}
	return order
})

func drawOrders(t *rapid.T) []*models.Order {
	count := rapid.IntRange(0, 30).Draw(t, "count")
	return join(rapid.SliceOfN(anyOrder, count, count).Draw(t, "orders"))
}

func TestSignalsAddUpToTheScoreBeforeClamping(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		limit := rapid.IntRange(1, 60).Draw(t, "cap")
		s := scorer(t, fmt.Sprintf(`"categories": {"cap": %d, "defaultWeight": %g}, "shipping": {"cap": %[1]d}`, limit, rapid.Float64Range(0, 4).Draw(t, "weight")))
		linked := rapid.IntRange(0, 6).Draw(t, "linked")
		customer := &models.Customer{Own: s.Assess(drawOrders(t), nil, now), Neighbours: models.Neighbours{Linked: linked, HighRisk: linked / 2, Blocked: linked / 3}}
		s.Conclude(customer)

		sum, byModule := 50, map[models.Module]int{}
		for _, signal := range customer.Signals() {
			sum, byModule[signal.Module] = sum+signal.Points, byModule[signal.Module]+signal.Points
			if signal.Points == 0 || strings.Contains(signal.Reason+signal.Arithmetic, "%!") {
				t.Errorf("bad signal %+v", signal)
			}
		}
		kit.Equal(t, customer.Computed.Score, min(max(sum, 0), 100))
		if byModule[models.ModuleCategories] < -limit || byModule[models.ModuleShipping] < -limit {
			t.Errorf("%v passes the cap of %d", byModule, limit)
		}
		if stats := customer.Own.Stats; stats.RefundValue.GreaterThan(stats.OrderValue) || stats.UnitsReturned > stats.UnitsBought {
			t.Errorf("more came back than was bought: %+v", stats)
		}
	})
}

func TestEachStepOfAReplayEqualsAFreshAssessment(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		s, orders := scorer(t, ""), drawOrders(t)
		last := models.NewCustomer("").Own
		for step := range s.Replay(engine.Past{Orders: orders}, now) {
			var known []*models.Order
			for _, order := range orders {
				if !order.CreatedAt.After(step.At) {
					known = append(known, engine.OrderAt(order, step.At))
				}
			}
			last = step.After.Own
			if fresh := s.Assess(known, nil, step.At); fmt.Sprint(last) != fmt.Sprint(fresh) {
				t.Fatalf("at %s the replay has\n%v\nand a fresh assessment\n%v", step.At, last, fresh)
			}
		}
		kit.Equal(t, last, s.Assess(orders, nil, now))
	})
}

func BenchmarkReplay(b *testing.B) {
	for _, count := range []int{2000, 20000} {
		orders := join(some(count, addresses(count), func(i int, o *models.Order) { o.CreatedAt = now.Add(-time.Duration(i) * 20 * time.Minute) }))
		b.Run(strconv.Itoa(count), func(b *testing.B) {
			for b.Loop() {
				scorer(b, "").Standings(engine.Past{Orders: orders}, now)
			}
		})
	}
}
