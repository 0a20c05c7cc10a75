package advice

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/engine"
	"github.com/goodfaith-dev/goodfaith/internal/analysis/overview"
	"github.com/goodfaith-dev/goodfaith/models"
)

const fewestCategoryOrders = 30

// categoryWeights makes a return weigh more where goods are dear, and less where returning is what everybody does.
// It gives no reason if the shop has too little data.
func categoryWeights(snapshot *overview.Snapshot, scorer *engine.Scorer) (weights []models.CategoryWeight, reason string) {
	known := slices.DeleteFunc(slices.Clone(snapshot.Categories), func(c *overview.CategoryFigures) bool {
		_, exists := scorer.Shop().Categories[c.CategoryID]
		return !exists || c.Orders < fewestCategoryOrders || c.UnitsBought == 0
	})
	var sales, units, orders, returned float64
	for _, c := range known {
		sales, units, orders, returned = sales+c.Sales.InexactFloat64(), units+float64(c.UnitsBought), orders+float64(c.Orders), returned+float64(c.ReturnedOrders)
	}
	if len(known) < 2 || returned == 0 || sales == 0 {
		return nil, ""
	}
	weights = slices.Clone(scorer.Settings().Categories.Weights)
	reasons := []string{"Each weight is the square root of the category's unit price over its return rate, both against the shop's, kept from 0.5 to 2."}
	for _, c := range known[:min(len(known), 500)] {
		// Adding some orders at the shop's own rate keeps a small category from getting an extreme weight.
		price := c.Sales.InexactFloat64() / float64(c.UnitsBought) / (sales / units)
		rate := (float64(c.ReturnedOrders)/(returned/orders) + fewestCategoryOrders) / float64(c.Orders+fewestCategoryOrders)
		weight := models.CategoryWeight{Slug: scorer.Shop().Categories[c.CategoryID].Slug, Weight: math.Round(10*min(max(math.Sqrt(price/rate), 0.5), 2)) / 10}
		if weight.Weight == scorer.CategoryWeight(c.CategoryID) {
			continue
		}
		weights = append(slices.DeleteFunc(weights, func(old models.CategoryWeight) bool { return old.Slug == weight.Slug }), weight)
		reasons = append(reasons, fmt.Sprintf("%s: %g, at %.1f times the price and %.1f times the returns.", weight.Slug, weight.Weight, price, rate))
	}
	return weights, strings.Join(reasons, " ")
}
