package engine

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// Bracket is the variations of one product on one order, where there are two or more.
type Bracket struct {
	Product string
	Ordered []string // such as S, M, L
	Kept    []string
}

// Bracketed reports whether at most one variation was kept.
func (b Bracket) Bracketed() bool { return len(b.Kept) <= 1 }

var sizeOrder = []string{"XXS", "XS", "S", "SMALL", "M", "MEDIUM", "L", "LARGE", "XL", "EXTRA-LARGE", "XXL", "2XL", "3XL"}

// BracketOf gives an order's bracket, or nil if it is not a multi-variant order. Of several, it takes a bracketed one.
func (s *Scorer) BracketOf(order *models.Order, returned *Return) *Bracket {
	if len(order.Lines) < 2 {
		return nil
	}
	var products []int64
	lines := map[int64][]int{}
	for i, line := range order.Lines {
		if line.VariationID != 0 && !s.excludedFromBracketing(line) {
			if lines[line.ProductID] = append(lines[line.ProductID], i); len(lines[line.ProductID]) == 2 {
				products = append(products, line.ProductID)
			}
		}
	}
	var found *Bracket
	for _, product := range products {
		if bracket := bracketOfLines(order, returned, lines[product]); len(bracket.Ordered) >= 2 && (found == nil || (bracket.Bracketed() && !found.Bracketed())) {
			found = &bracket
		}
	}
	return found
}

func bracketOfLines(order *models.Order, returned *Return, positions []int) Bracket {
	labels, kept := map[int64]string{}, map[int64]bool{}
	for _, i := range positions {
		line := order.Lines[i]
		labels[line.VariationID] = variationLabel(line)
		kept[line.VariationID] = kept[line.VariationID] || returned == nil || returned.Units[i] < line.Quantity
	}
	rank := func(id int64) int { return slices.Index(sizeOrder, strings.ToUpper(labels[id])) }
	product, _, _ := strings.Cut(order.Lines[positions[0]].Name, " - ")
	bracket := Bracket{Product: product}
	for _, id := range slices.SortedFunc(maps.Keys(labels), func(a, b int64) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a, b)) }) {
		if bracket.Ordered = append(bracket.Ordered, labels[id]); kept[id] {
			bracket.Kept = append(bracket.Kept, labels[id])
		}
	}
	return bracket
}

// variationLabel capitalises a short value, because a size is stored as its slug.
func variationLabel(line models.Line) string {
	var values []string
	for _, attribute := range line.Attributes {
		if value := attribute.Value; len(value) <= 3 {
			values = append(values, strings.ToUpper(value))
		} else {
			values = append(values, value)
		}
	}
	return cmp.Or(strings.Join(values, " "), line.Name)
}

func (s *Scorer) excludedFromBracketing(line models.Line) bool {
	excluded := s.settings.Bracketing.ExcludedCategories
	return len(excluded) > 0 && slices.ContainsFunc(line.Categories, func(id int64) bool {
		return slices.ContainsFunc(slices.Collect(s.Lineage(id)), func(slug string) bool { return slices.Contains(excluded, slug) })
	})
}
