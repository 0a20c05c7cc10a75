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

// builder adds up a snapshot. Customers are replayed in parallel, and added one at a time.
type builder struct {
	*Snapshot
	scorer *engine.Scorer
	zone   *time.Location
	// cardTesters are left out of the figures.
	cardTesters map[string]bool

	mu         sync.Mutex
	categories map[int64]*CategoryFigures
	products   map[int64]*ProductFigures
}

func build(ctx context.Context, view store.View, s *Snapshot, busy func() bool) error {
	scorer, err := ledger.Scorer(view)
	if err != nil {
		return err
	}
	b := &builder{
		Snapshot: s, scorer: scorer.Wordless().ForScoresAlone(), zone: scorer.Shop().Location(),
		categories: map[int64]*CategoryFigures{}, products: map[int64]*ProductFigures{},
	}
	b.cardTesters, err = view.CardTesters()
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
		past, err := explain.LoadPast(view, b.scorer, ids, s.At, true)
		if err != nil {
			return err
		}
		for _, id := range ids {
			pacer.GiveWay()
			b.addCustomer(past, id)
		}
		return nil
	})
	if err != nil {
		return err
	}
	b.rankCategories()
	b.pickProducts()
	for after := int64(0); ; {
		orders, err := view.UnownedOrders(after, 2000)
		if err != nil || len(orders) == 0 {
			return err
		}
		for _, order := range orders {
			b.addActivity(order)
			after = order.ID
		}
	}
}

func (b *builder) addCustomer(past *explain.Past, id string) {
	if b.cardTesters[id] {
		return
	}
	var ratings [weeksOfTrend]models.Rating
	week, customer := 0, (*models.Customer)(nil)
	fillUntil := func(end time.Time) {
		for ; week < weeksOfTrend && b.Trend[week].At.Before(end); week++ {
			if customer != nil {
				ratings[week] = customer.Rating()
			}
		}
	}
	for step := range past.Replay(id) {
		fillUntil(step.At)
		customer = step.After
	}
	fillUntil(b.At.Add(time.Second))

	b.mu.Lock()
	defer b.mu.Unlock()
	for _, order := range past.Orders[id] {
		b.addActivity(order)
	}
	if customer == nil { // a placeholder email's orders count only as the shop's activity
		return
	}
	segments := models.Segments()
	for i, rating := range ratings {
		if segment := slices.Index(segments, rating.Segment); segment >= 0 {
			b.Trend[i].Counts[segment]++
			b.Trend[i].ScoreSum += rating.Score
		}
	}
	b.addGoods(customer, past.Orders[id])
}

func (b *builder) on(at time.Time, change func(*models.Activity)) {
	if b.At.Sub(at) < daysKept*24*time.Hour {
		date := at.In(b.zone).Format(time.DateOnly)
		day := b.Days[date]
		change(&day)
		b.Days[date] = day
	}
}

func (b *builder) addActivity(order *models.Order) {
	if !b.scorer.Accepts(order) || order.Traces.TestPayment {
		return
	}
	b.on(order.CreatedAt, func(day *models.Activity) {
		day.Orders++
		if value := b.scorer.ValueOf(order); value != nil {
			day.OrderValue = day.OrderValue.Add(*value)
		}
	})
	if returned := b.scorer.ReturnOf(order); returned != nil {
		left := returned.Amount
		for _, refund := range returned.Refunds {
			amount := decimal.Min(refund.Amount, left)
			left = left.Sub(amount)
			value, _ := b.scorer.InShopCurrency(order, amount)
			b.on(refund.CreatedAt, func(day *models.Activity) {
				day.Refunds++
				day.RefundValue = day.RefundValue.Add(b.scorer.RoundMoney(value))
			})
		}
	}
	b.addLostDisputes(order)
	for _, dispute := range order.Disputes {
		b.on(dispute.OpenedAt, func(day *models.Activity) { day.Disputes++ })
	}
}

const (
	fewestReturners = 5
	productsShown   = 10
)

func (b *builder) category(id int64) *CategoryFigures {
	if b.categories[id] == nil {
		b.categories[id] = &CategoryFigures{CategoryStats: models.CategoryStats{CategoryID: id}}
	}
	return b.categories[id]
}

func (b *builder) addGoods(customer *models.Customer, orders []*models.Order) {
	tier := customer.Own.ReturnRisk.Tier
	for _, own := range customer.Own.Categories {
		c := b.category(own.CategoryID)
		c.Orders += own.Orders
		c.ReturnedOrders += own.ReturnedOrders
		c.UnitsBought += own.UnitsBought
		c.UnitsReturned += own.UnitsReturned
		c.RefundValue = c.RefundValue.Add(own.RefundValue)
		if own.ReturnedOrders > 0 && tier != models.TierStandard {
			c.ElevatedCustomers++
		}
	}
	sentBack := map[int64]bool{}
	for _, order := range orders {
		if !b.scorer.Counts(order) {
			continue
		}
		returned := b.scorer.ReturnOf(order)
		for i, line := range order.Lines {
			value, _ := b.scorer.InShopCurrency(order, line.Total)
			for _, id := range line.Categories {
				b.category(id).Sales = b.category(id).Sales.Add(value)
			}
			if b.products[line.ProductID] == nil {
				name, _, _ := strings.Cut(line.Name, " - ")
				b.products[line.ProductID] = &ProductFigures{ProductID: line.ProductID, Name: strings.Clone(name)}
			}
			sentBack[line.ProductID] = sentBack[line.ProductID] || (returned != nil && returned.Units[i] > 0)
		}
	}
	// Customers who return everything say nothing about a product.
	if tier == models.TierHigh || tier == models.TierSerialReturner {
		return
	}
	for id, returned := range sentBack {
		b.products[id].Buyers++
		if returned {
			b.products[id].Returners++
		}
	}
}

func (b *builder) rankCategories() {
	for _, figures := range b.categories {
		if figures.Orders >= b.scorer.Settings().Categories.MinimumOrders {
			b.Categories = append(b.Categories, figures)
		}
	}
	slices.SortFunc(b.Categories, func(x, y *CategoryFigures) int {
		return cmp.Or(cmp.Compare(y.ReturnRate(), x.ReturnRate()), cmp.Compare(x.CategoryID, y.CategoryID))
	})
}

// pickProducts picks the products whose return rate is twice that of the rest, even at the low end of its interval.
func (b *builder) pickProducts() {
	delete(b.products, 0)
	var all ProductFigures
	for _, p := range b.products {
		all.Buyers, all.Returners = all.Buyers+p.Buyers, all.Returners+p.Returners
	}
	b.UsualProductRate = all.ReturnRate()
	for _, p := range b.products {
		othersRate := models.Percentage(all.Returners-p.Returners, all.Buyers-p.Buyers)
		if p.Returners >= fewestReturners && all.Buyers > p.Buyers && 100*lowestLikelyRate(p) >= 2*othersRate {
			b.Products = append(b.Products, p)
		}
	}
	slices.SortFunc(b.Products, func(x, y *ProductFigures) int {
		return cmp.Or(cmp.Compare(lowestLikelyRate(y), lowestLikelyRate(x)), cmp.Compare(x.ProductID, y.ProductID))
	})
	b.Products = b.Products[:min(len(b.Products), productsShown)]
}

// lowestLikelyRate is the lower end of the Wilson interval at 95%.
func lowestLikelyRate(p *ProductFigures) float64 {
	const z = 1.96
	n, rate := float64(p.Buyers), float64(p.Returners)/float64(p.Buyers)
	return (rate + z*z/(2*n) - z*math.Sqrt(rate*(1-rate)/n+z*z/(4*n*n))) / (1 + z*z/n)
}

// LostDisputes sums up the lost disputes of the shop's whole history.
type LostDisputes struct {
	Disputes int             `cbor:"1,keyasint"`
	Value    decimal.Decimal `cbor:"2,keyasint"`
}

// addLostDisputes counts a dispute with no amount as the whole order. An order never loses more than its total.
func (b *builder) addLostDisputes(order *models.Order) {
	var lost decimal.Decimal
	for _, dispute := range order.Disputes {
		if dispute.Status != models.DisputeLost {
			continue
		}
		b.Lost.Disputes++
		if amount := dispute.Details.Amount; amount != nil {
			lost = lost.Add(*amount)
		} else {
			lost = lost.Add(order.Total)
		}
	}
	if lost.IsPositive() {
		value, _ := b.scorer.InShopCurrency(order, decimal.Min(lost, order.Total))
		b.Lost.Value = b.Lost.Value.Add(b.scorer.RoundMoney(value))
	}
}
