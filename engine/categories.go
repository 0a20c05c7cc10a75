package engine

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/goodfaith-dev/goodfaith/models"
)

var codeCategoryReturns = newCode("CATEGORY_RETURNS")

// CategoryWeight is a category's own weight, else its nearest ancestor's, else the default.
func (s *Scorer) CategoryWeight(id int64) float64 {
	for slug := range s.Lineage(id) {
		if weight, has := s.weights[slug]; has {
			return weight
		}
	}
	return s.settings.Categories.DefaultWeight
}

// Lineage gives the slugs of a category and of its ancestors, nearest first.
func (s *Scorer) Lineage(id int64) iter.Seq[string] {
	return func(yield func(string) bool) {
		// The bound ends the walk where a damaged table makes a category its own ancestor.
		for range len(s.shop.Categories) {
			category, exists := s.shop.Categories[id]
			if !exists || !yield(category.Slug) {
				return
			}
			id = category.ParentID
		}
	}
}

func categorySignals(s *scoring) {
	type finding struct {
		models.Category
		base, points int
		rate         ratio
		weight       float64
	}
	if s.excuses(s.unusual) {
		return
	}
	limits := s.settings.Categories
	var findings []finding
	for id, stats := range s.categories {
		category, exists := s.shop.Categories[id]
		if !exists || stats.Orders < limits.MinimumOrders {
			continue
		}
		rate, weight := ratio{stats.ReturnedOrders, stats.Orders}, s.CategoryWeight(id)
		switch {
		case weight >= limits.HeavyWeight && rate.atLeast(limits.HeavyRate):
			findings = append(findings, finding{category, -15, weighted(-15, weight), rate, weight})
		case rate.atLeast(limits.Rate):
			findings = append(findings, finding{category, -10, weighted(-10, weight), rate, weight})
		}
	}
	slices.SortFunc(findings, func(a, b finding) int {
		return cmp.Or(cmp.Compare(a.points, b.points), cmp.Compare(a.Slug, b.Slug), cmp.Compare(a.Name, b.Name))
	})
	for _, f := range findings {
		s.emit(codeCategoryReturns, f.points, "High return rate in %s: %s", f.Name, f.rate.of("order"))
		if f.points != 0 && f.weight != 1 {
			s.signals[len(s.signals)-1].Arithmetic = s.words("Returns in %s count %g times, so %d points become %d.",
				f.Name, f.weight, -f.base, -f.points)
		}
	}
	s.capModule(limits.Cap)
}

// weighted multiplies in integers and truncates toward zero, so that no rounding error of a float loses a point.
func weighted(points int, weight float64) int {
	const scale = 1_000_000
	return points * int(math.Round(weight*scale)) / scale
}
