package overview

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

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
