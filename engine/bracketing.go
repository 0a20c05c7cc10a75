package engine

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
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

var sizeOrder = []string{
	"XXS", "XS", "S", "SMALL", "M", "MEDIUM", "L", "LARGE", "XL", "EXTRA-LARGE", "XXL", "2XL", "3XL",
}

// BracketOf returns an order's bracket, or nil if it has none. Among several, it prefers a bracketed one.
func (s *Scorer) BracketOf(order *models.Order, returned *Return) *Bracket {
	if len(order.Lines) < 2 {
		return nil
	}
	var products []int64
	lines := map[int64][]int{}
	for i, line := range order.Lines {
		if line.VariationID != 0 && !s.excludedFromBracketing(line) {
			lines[line.ProductID] = append(lines[line.ProductID], i)
			if len(lines[line.ProductID]) == 2 {
				products = append(products, line.ProductID)
			}
		}
	}
	var found *Bracket
	for _, product := range products {
		bracket := bracketOfLines(order, returned, lines[product])
		if len(bracket.Ordered) >= 2 && (found == nil || (bracket.Bracketed() && !found.Bracketed())) {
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
	bySize := func(a, b int64) int { return cmp.Or(rank(a)-rank(b), cmp.Compare(a, b)) }
	for _, id := range slices.SortedFunc(maps.Keys(labels), bySize) {
		bracket.Ordered = append(bracket.Ordered, labels[id])
		if kept[id] {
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
		lineage := slices.Collect(s.Lineage(id))
		return slices.ContainsFunc(lineage, func(slug string) bool { return slices.Contains(excluded, slug) })
	})
}

const (
	// One bracketed order can be an accident.
	fewestBracketed = 2
	mostKeptShown   = 5
	labelSeparator  = "\x00"
)

// brackets tallies a customer's multi-variant orders.
type brackets struct {
	multiVariant, bracketed, quick int
	combinations, kept             counter[string]
}

func (t *tally) addBracket(order *models.Order, returned *Return, sign int) {
	bracket, b := t.BracketOf(order, returned), &t.brackets
	if bracket == nil {
		return
	}
	b.multiVariant += sign
	if !bracket.Bracketed() {
		return
	}
	if b.kept == nil {
		b.combinations, b.kept = counter[string]{}, counter[string]{}
	}
	b.bracketed += sign
	b.combinations.add(strings.Join(bracket.Ordered, labelSeparator), sign)
	for _, label := range bracket.Kept {
		b.kept.add(label, sign)
	}
	if t.returnedWithin(order, returned, t.settings.Bracketing.ConfirmedDays) {
		b.quick += sign
	}
}

// likelihoodOf is (bracketed + 0.5) / (multi-variant + 1), so that a short history never gives certainty.
func likelihoodOf(b models.Bracketing) ratio {
	if b.BracketedOrders < fewestBracketed {
		return ratio{0, 1}
	}
	return ratio{2*b.BracketedOrders + 1, 2*b.MultiVariantOrders + 2}
}

func (b *brackets) summary(limits models.BracketingSettings) models.Bracketing {
	summary := models.Bracketing{MultiVariantOrders: b.multiVariant, BracketedOrders: b.bracketed}
	if b.bracketed == 0 {
		return summary
	}
	likelihood := likelihoodOf(summary)
	summary.Likelihood = models.Percentage(likelihood.part, likelihood.whole)
	often := ratio{b.bracketed, b.multiVariant}.atLeast(limits.ConfirmedPercent)
	summary.Confirmed = b.multiVariant >= limits.ConfirmedOrders && often && 2*b.quick >= b.bracketed
	summary.UsualCombination = strings.Split(commonest(b.combinations)[0], labelSeparator)
	summary.Kept = commonest(b.kept)[:min(len(b.kept), mostKeptShown)]
	return summary
}

func commonest(counts counter[string]) []string {
	byCount := func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }
	return slices.SortedFunc(maps.Keys(counts), byCount)
}

// BracketingHistory puts a record into words, or gives "" for a customer with no multi-variant order.
func BracketingHistory(b models.Bracketing) string {
	if b.MultiVariantOrders == 0 {
		return ""
	}
	verb := "were"
	if b.BracketedOrders == 1 {
		verb = "was"
	}
	return fmt.Sprintf("%d of %s %s bracketed",
		b.BracketedOrders, text.Count(b.MultiVariantOrders, "earlier multi-variant order"), verb)
}

// BracketingForecast says what is likely to be kept of some variations, or gives "" if the record is too short.
func BracketingForecast(b models.Bracketing, ordered []string) string {
	if b.BracketedOrders < fewestBracketed {
		return ""
	}
	i := slices.IndexFunc(b.Kept, func(label string) bool { return slices.Contains(ordered, label) })
	if i < 0 {
		return "likely to keep at most one of " + text.List(ordered, "and")
	}
	others := slices.DeleteFunc(slices.Clone(ordered), func(label string) bool { return label == b.Kept[i] })
	return fmt.Sprintf("likely to keep %s and return %s", b.Kept[i], text.List(others, "and"))
}
