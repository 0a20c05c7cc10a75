package engine

import (
	"cmp"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/models"
)

// addLines tallies a counted order's units, in all and by category.
func (t *tally) addLines(order *models.Order, returned *Return, sign int) {
	// An order counts once in a category, however many of its lines are in it.
	var bought, sentBack []int64
	for i, line := range order.Lines {
		units, value := 0, decimal.Decimal{}
		if returned != nil && returned.Units[i] > 0 {
			units = returned.Units[i]
			value = t.priceOfUnits(order, line, units)
		}
		t.totals.UnitsBought += sign * line.Quantity
		t.totals.UnitsReturned += sign * units
		for _, id := range line.Categories {
			category := t.category(id)
			category.UnitsBought += sign * line.Quantity
			if !slices.Contains(bought, id) {
				bought = append(bought, id)
				category.Orders += sign
			}
			if units == 0 {
				continue
			}
			category.UnitsReturned += sign * units
			category.RefundValue = addSigned(category.RefundValue, value, sign)
			if !slices.Contains(sentBack, id) {
				sentBack = append(sentBack, id)
				category.ReturnedOrders += sign
			}
		}
	}
}

// priceOfUnits is what some of a line's units cost in the shop's currency, or zero if no rate is known.
func (s *Scorer) priceOfUnits(order *models.Order, line models.Line, units int) decimal.Decimal {
	price := line.Total
	if units < line.Quantity {
		price = price.Mul(decimal.NewFromInt(int64(units))).DivRound(decimal.NewFromInt(int64(line.Quantity)), conversionPlaces)
	}
	price, _ = s.InShopCurrency(order, price)
	return price
}

func (t *tally) category(id int64) *models.CategoryStats {
	if t.categories[id] == nil {
		t.categories[id] = &models.CategoryStats{CategoryID: id}
	}
	return t.categories[id]
}

func (t *tally) categorySummary() []models.CategoryStats {
	var summary []models.CategoryStats
	for id, category := range t.categories {
		if _, exists := t.shop.Categories[id]; exists && category.Orders > 0 {
			stats := *category
			if !stats.RefundValue.IsZero() {
				stats.RefundValue = t.RoundMoney(stats.RefundValue)
			}
			summary = append(summary, stats)
		}
	}
	slices.SortFunc(summary, func(a, b models.CategoryStats) int { return cmp.Compare(a.CategoryID, b.CategoryID) })
	return summary
}
