package overview

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"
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

const (
	fewestReturners = 5
	productsShown   = 10
)

func (g *gathering) category(id int64) *CategoryFigures {
	if g.categories[id] == nil {
		g.categories[id] = &CategoryFigures{CategoryStats: models.CategoryStats{CategoryID: id}}
	}
	return g.categories[id]
}

func (g *gathering) addGoods(customer *models.Customer, orders []*models.Order) {
	tier := customer.Own.ReturnRisk.Tier
	for _, own := range customer.Own.Categories {
		c := g.category(own.CategoryID)
		c.Orders, c.ReturnedOrders, c.RefundValue = c.Orders+own.Orders, c.ReturnedOrders+own.ReturnedOrders, c.RefundValue.Add(own.RefundValue)
		c.UnitsBought, c.UnitsReturned = c.UnitsBought+own.UnitsBought, c.UnitsReturned+own.UnitsReturned
		if own.ReturnedOrders > 0 && tier != models.TierStandard {
			c.ElevatedCustomers++
		}
	}
	sentBack := map[int64]bool{}
	for _, order := range orders {
		if !g.scorer.Counts(order) {
			continue
		}
		returned := g.scorer.ReturnOf(order)
		for i, line := range order.Lines {
			value, _ := g.scorer.InShopCurrency(order, line.Total)
			for _, id := range line.Categories {
				g.category(id).Sales = g.category(id).Sales.Add(value)
			}
			if g.products[line.ProductID] == nil {
				name, _, _ := strings.Cut(line.Name, " - ")
				g.products[line.ProductID] = &ProductFigures{ProductID: line.ProductID, Name: strings.Clone(name)}
			}
			sentBack[line.ProductID] = sentBack[line.ProductID] || (returned != nil && returned.Units[i] > 0)
		}
	}
	// Those who return everything say nothing about a product.
	if tier == models.TierHigh || tier == models.TierSerialReturner {
		return
	}
	for id, returned := range sentBack {
		if g.products[id].Buyers++; returned {
			g.products[id].Returners++
		}
	}
}

func (g *gathering) rankCategories() {
	for _, figures := range g.categories {
		if figures.Orders >= g.scorer.Settings().Categories.MinimumOrders {
			g.Categories = append(g.Categories, figures)
		}
	}
	slices.SortFunc(g.Categories, func(a, b *CategoryFigures) int {
		return cmp.Or(cmp.Compare(b.ReturnRate(), a.ReturnRate()), cmp.Compare(a.CategoryID, b.CategoryID))
	})
}

// pickProducts takes those whose rate is, even at the low end of what chance allows, twice that of the others.
func (g *gathering) pickProducts() {
	delete(g.products, 0)
	var all ProductFigures
	for _, p := range g.products {
		all.Buyers, all.Returners = all.Buyers+p.Buyers, all.Returners+p.Returners
	}
	g.UsualProductRate = all.ReturnRate()
	for _, p := range g.products {
		if p.Returners >= fewestReturners && all.Buyers > p.Buyers && 100*lowestLikelyRate(p) >= 2*models.Percentage(all.Returners-p.Returners, all.Buyers-p.Buyers) {
			g.Products = append(g.Products, p)
		}
	}
	slices.SortFunc(g.Products, func(a, b *ProductFigures) int {
		return cmp.Or(cmp.Compare(lowestLikelyRate(b), lowestLikelyRate(a)), cmp.Compare(a.ProductID, b.ProductID))
	})
	g.Products = g.Products[:min(len(g.Products), productsShown)]
}

// lowestLikelyRate is the lower end of the Wilson interval at 95%.
func lowestLikelyRate(p *ProductFigures) float64 {
	const z = 1.96
	n, rate := float64(p.Buyers), float64(p.Returners)/float64(p.Buyers)
	return (rate + z*z/(2*n) - z*math.Sqrt(rate*(1-rate)/n+z*z/(4*n*n))) / (1 + z*z/n)
}

// LostDisputes are those of the shop's whole history.
type LostDisputes struct {
	Disputes int             `cbor:"1,keyasint"`
	Value    decimal.Decimal `cbor:"2,keyasint"`
}

// addLostDisputes takes a dispute with no amount to be for the whole order, which cannot be lost twice.
func (g *gathering) addLostDisputes(order *models.Order) {
	var lost decimal.Decimal
	for _, dispute := range order.Disputes {
		if dispute.Status != models.DisputeLost {
			continue
		}
		g.Lost.Disputes++
		if amount := dispute.Details.Amount; amount != nil {
			lost = lost.Add(*amount)
		} else {
			lost = lost.Add(order.Total)
		}
	}
	if lost.IsPositive() {
		value, _ := g.scorer.InShopCurrency(order, decimal.Min(lost, order.Total))
		g.Lost.Value = g.Lost.Value.Add(g.scorer.RoundMoney(value))
	}
}
