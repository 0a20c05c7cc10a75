package overview

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/explain"
	"github.com/goodfaith-dev/goodfaith/internal/platform/background"
	"github.com/goodfaith-dev/goodfaith/internal/state/ledger"
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	weeksOfTrend = 53
	daysKept     = 800
)

// gathering adds up a snapshot. Customers are replayed in parallel, and added one at a time.
type gathering struct {
	*Snapshot
	scorer *engine.Scorer
	zone   *time.Location
	// cardTesters have no place among the customers.
	cardTesters map[string]bool

	mu         sync.Mutex
	categories map[int64]*CategoryFigures
	products   map[int64]*ProductFigures
}

func fill(ctx context.Context, view store.View, s *Snapshot, busy func() bool) error {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	g := &gathering{
		Snapshot: s, scorer: scorer.Wordless().ForScoresAlone(), zone: scorer.Shop().Location(),
		categories: map[int64]*CategoryFigures{}, products: map[int64]*ProductFigures{},
	}
	g.cardTesters, err = view.CardTesters()
	if err != nil {
		return err
	}
	s.Days, s.Trend = map[string]models.Activity{}, make([]TrendPoint, weeksOfTrend)
	for i := range s.Trend {
		s.Trend[i].At = s.At.AddDate(0, 0, -7*(weeksOfTrend-1-i))
	}
	err = explain.EachBatch(ctx, view, func(ids []string) error {
		pacer := background.Pacer{Busy: busy}
		pacer.GiveWay()
		past, err := explain.LoadPast(view, g.scorer, ids, s.At, true)
		for i := 0; i < len(ids) && err == nil; i++ {
			pacer.GiveWay()
			g.addCustomer(past, ids[i])
		}
		return err
	})
	for after := int64(0); err == nil; {
		var orders []*models.Order
		if orders, err = view.UnownedOrders(after, 2000); len(orders) == 0 {
			break
		}
		for _, order := range orders {
			g.addActivity(order)
			after = order.ID
		}
	}
	g.rankCategories()
	g.pickProducts()
	return err
}

func (g *gathering) addCustomer(past *explain.Past, id string) {
	if g.cardTesters[id] {
		return
	}
	var ratings [weeksOfTrend]models.Rating
	week, customer := 0, (*models.Customer)(nil)
	fillUntil := func(end time.Time) {
		for ; week < weeksOfTrend && g.Trend[week].At.Before(end); week++ {
			if customer != nil {
				ratings[week] = customer.Rating()
			}
		}
	}
	for step := range past.Replay(id) {
		fillUntil(step.At)
		customer = step.After
	}
	fillUntil(g.At.Add(time.Second))

	g.mu.Lock()
	defer g.mu.Unlock()
	for _, order := range past.Orders[id] {
		g.addActivity(order)
	}
	if customer == nil { // a placeholder's orders are the shop's, but nobody's
		return
	}
	segments := models.Segments()
	for i, rating := range ratings {
		if segment := slices.Index(segments, rating.Segment); segment >= 0 {
			g.Trend[i].Counts[segment]++
			g.Trend[i].ScoreSum += rating.Score
		}
	}
	g.addGoods(customer, past.Orders[id])
}

func (g *gathering) on(at time.Time, change func(*models.Activity)) {
	if g.At.Sub(at) < daysKept*24*time.Hour {
		date := at.In(g.zone).Format(time.DateOnly)
		day := g.Days[date]
		change(&day)
		g.Days[date] = day
	}
}

func (g *gathering) addActivity(order *models.Order) {
	if !g.scorer.Accepts(order) || order.Traces.TestPayment {
		return
	}
	g.on(order.CreatedAt, func(day *models.Activity) {
		if day.Orders++; g.scorer.ValueOf(order) != nil {
			day.OrderValue = day.OrderValue.Add(*g.scorer.ValueOf(order))
		}
	})
	if returned := g.scorer.ReturnOf(order); returned != nil {
		left := returned.Amount
		for _, refund := range returned.Refunds {
			amount := decimal.Min(refund.Amount, left)
			left = left.Sub(amount)
			value, _ := g.scorer.InShopCurrency(order, amount)
			g.on(refund.CreatedAt, func(day *models.Activity) {
				day.Refunds, day.RefundValue = day.Refunds+1, day.RefundValue.Add(g.scorer.RoundMoney(value))
			})
		}
	}
	g.addLostDisputes(order)
	for _, dispute := range order.Disputes {
		g.on(dispute.OpenedAt, func(day *models.Activity) { day.Disputes++ })
	}
}
