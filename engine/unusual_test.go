package engine_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/goodfaith-dev/goodfaith/engine"
	kit "github.com/goodfaith-dev/goodfaith/internal/dev/testkit"
	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

const comparing = `"returns": {"compareWithShop": true}`

func ofProduct(id int64) trait {
	return func(_ int, o *models.Order) { o.CustomerID, o.Lines[0].ProductID = "somebody", id }
}

func withNorms(s *engine.Scorer, at time.Time, groups ...[]*models.Order) *engine.Scorer {
	tally := baselines.NewTally(baselines.WeekAt(at))
	for _, order := range slices.Concat(groups...) {
		s.CountInNorms(tally, order, +1)
	}
	return s.WithNorms(tally.Table())
}

// In this shop half of all goods come back: half of the shirts, nearly all gowns and hardly any socks.
var (
	shirt, gown, socks = ofProduct(1), ofProduct(2), ofProduct(3)

	othersOrders = join(some(100, shirt), some(100, shirt, returned), some(10, gown), some(190, gown, returned),
		some(190, socks), some(10, socks, returned))
)

func TestReturnsAreComparedWithThoseOfTheSameGoods(t *testing.T) {
	for _, c := range []struct {
		orders []*models.Order
		want   string // the summary, the unusualness, the score and the tier
	}{
		{join(some(14, shirt, returned), some(2, shirt)),
			"Returned 14 of 16 items, where 8 would be usual 55 0 SERIAL_RETURNER"},
		{join(some(8, shirt, returned), some(8, shirt)),
			"Returned 8 of 16 items, where 8 would be usual 0 70 STANDARD"},
		{join(some(14, gown, returned), some(2, gown)),
			"Returned 14 of 16 items, where 15 would be usual 0 60 STANDARD"},
		{join(some(8, socks, returned), some(8, socks)),
			"Returned 8 of 16 items, where 1.5 would be usual 37 50 ELEVATED"},
		{join(some(2, shirt, returned)), "Returned 2 of 2 items, where 1 would be usual 17 50 STANDARD"},
		{join(some(3, shirt, refund("50", ""))), "Returned 1.5 of 3 items, where 1.5 would be usual 0 50 STANDARD"},
	} {
		own := withNorms(scorer(t, comparing), now, othersOrders, c.orders).Assess(c.orders, nil, now)
		got := fmt.Sprint(own.Unusual, " ", own.Unusual.Unusualness, own.Rating.Score, " ", own.ReturnRisk.Tier)
		kit.Equal(t, got, c.want)

		plain := scorer(t, "")
		compared := withNorms(plain, now, othersOrders, c.orders).Assess(c.orders, nil, now)
		kit.Equal(t, compared.Unusual, own.Unusual)
		compared.Unusual = models.UnusualReturns{}
		kit.Equal(t, compared, plain.Assess(c.orders, nil, now))
	}
}

func TestUsualReturnsCostNoPointsInAnyModule(t *testing.T) {
	orders := join(some(12, gown, coupon, in(1), costing("300"), refund("300", "")), some(20, gown, in(4)))
	for _, signal := range withNorms(scorer(t, comparing), now, othersOrders, orders).Assess(orders, nil, now).Signals {
		if signal.Points < 0 {
			t.Errorf("got %+v", signal)
		}
	}
}

func TestTheFixedRatesApplyUntilOthersHaveBoughtEnough(t *testing.T) {
	orders := join(some(60, shirt, returned))
	for _, others := range [][]*models.Order{some(49, shirt), some(500, shirt, aged(10*day))} {
		own := withNorms(scorer(t, comparing), now, others, orders).Assess(orders, nil, now)
		kit.Equal(t, own, scorer(t, "").Assess(orders, nil, now))
	}
}

func TestAReplayJudgesEachStepByTheNormsOfItsDay(t *testing.T) {
	var others []*models.Order
	for i := range 150 {
		order := anyOrder.Example(i)
		ofProduct(int64(1+i%2))(i, order)
		others = append(others, order)
	}
	asOf := func(orders []*models.Order, at time.Time) (known []*models.Order) {
		for _, order := range orders {
			if !order.CreatedAt.After(at) {
				known = append(known, engine.OrderAt(order, at))
			}
		}
		return known
	}
	compared, renewals := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		s, orders := scorer(t, comparing), drawOrders(t)
		for i, order := range orders {
			ofProduct(int64(1+i%3))(i, order)
		}
		today := withNorms(s, now, others, orders)
		steps := slices.Collect(today.WithEveryRenewal().Replay(engine.Past{Orders: orders}, now))
		if len(steps) == 0 {
			return
		}
		kit.Equal(t, steps[len(steps)-1].After.Own, today.Assess(orders, nil, now))

		i := rapid.IntRange(0, len(steps)-1).Draw(t, "step")
		step := steps[i]
		if step.Renewal && i+1 < len(steps) && steps[i+1].At.Equal(step.At) {
			return // the rest of that moment is the next step's
		}
		known := asOf(orders, step.At)
		kit.Equal(t, step.After.Own, withNorms(s, step.At, asOf(others, step.At), known).Assess(known, nil, step.At))
		if step.After.Own.Unusual.Known() {
			compared++
		}
		if step.Renewal {
			renewals++
		}
	})
	if compared == 0 || renewals == 0 {
		t.Errorf("%d steps had a comparison, and %d were renewals", compared, renewals)
	}
}

func TestWorthAndTheCostOfUnusualReturns(t *testing.T) {
	orders := join(some(14, shirt, returned), some(2, shirt))
	s := withNorms(scorer(t, `"worth": {"marginPercent": 50, "costPerReturn": "7"}`), now, othersOrders, orders)
	own := s.Assess(orders, nil, now)
	worth := s.WorthOf(own.Stats)
	refunded, cost := s.UnusualCostOf(own)
	kit.Equal(t, fmt.Sprint(worth.Margin, worth.ReturnCosts, worth.Amount, refunded, cost), "100 98 2 600 342")
}
