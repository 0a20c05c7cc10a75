package forecast

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
)

const (
	reasonBasket     = "BASKET_SIZE"
	reasonPrice      = "PRICES"
	reasonVariations = "VARIATIONS"
	reasonChoices    = "KIND_OF_GOODS"
	reasonProducts   = "PRODUCTS"
	reasonCustomer   = "CUSTOMER_RECORD"
	reasonCoupon     = "COUPON"
	reasonPlainRate  = "PLAIN_RATE"
	reasonOrdinary   = "ORDINARY"

	mostReasons  = 4
	fewestPoints = 2
)

// Reason is something that moves a forecast.
type Reason struct {
	Code string
	// Points is by how many percentage points the chance would be lower if the order were ordinary in this respect.
	Points int
	Reason string
}

// A wording returns "" if there is nothing to say, for example about a coupon that was not used.
var wordings = map[string]func(f *Forecast, raises bool) string{
	reasonBasket:     (*Forecast).basketWords,
	reasonPrice:      (*Forecast).priceWords,
	reasonVariations: (*Forecast).variationWords,
	reasonChoices:    (*Forecast).choiceWords,
	reasonProducts:   (*Forecast).productWords,
	reasonCustomer:   (*Forecast).customerWords,
	reasonCoupon:     (*Forecast).couponWords,
}

// Reasons gives the main reasons, the strongest first. There is always one.
func (f *Forecast) Reasons() (reasons []Reason) {
	if !f.Learned {
		return []Reason{{Code: reasonPlainRate, Reason: f.model.Summary()}}
	}
	effects := map[string]float64{
		reasonChoices:  f.features.gain(stageChoices),
		reasonProducts: f.features.gain(stageProducts),
	}
	values := f.features.inputs()
	for i, t := range f.model.Chance.Terms {
		effects[inputs[i].reason] += t.effect(values[i])
	}
	for code, effect := range effects {
		without := sigmoid(logit(f.Chance) - effect)
		points := int(math.Round(100 * (f.Chance - without)))
		if reason := wordings[code](f, effect > 0); reason != "" && max(points, -points) >= fewestPoints {
			reasons = append(reasons, Reason{code, points, reason})
		}
	}
	if len(reasons) == 0 {
		return []Reason{{Code: reasonOrdinary, Reason: "Nothing sets this order apart from the shop's others"}}
	}
	slices.SortFunc(reasons, func(a, b Reason) int {
		return cmp.Or(max(b.Points, -b.Points)-max(a.Points, -a.Points), cmp.Compare(a.Code, b.Code))
	})
	return reasons[:min(len(reasons), mostReasons)]
}

// Summary says in a sentence or two whether the model is used, and why.
func (m *Model) Summary() string {
	baseRate := fmt.Sprintf("This is the shop's plain rate: something comes back from %.0f%% of orders.", 100*m.Rate)
	switch {
	case m.Orders == 0:
		return "There are no counted orders to learn from yet."
	case m.Proof == nil:
		return fmt.Sprintf("%s Learning more needs %d orders that are old enough to have come back, "+
			"with %d of the latest returned and %[3]d kept.", baseRate, FewestSettled, fewestOfEachOutcome)
	case !m.Proof.Passed:
		return fmt.Sprintf(
			"%s A learned forecast did no better than that, beyond luck, on the latest %d settled orders.",
			baseRate, m.Proof.Quality.Orders)
	}
	return fmt.Sprintf("Learned from %d orders, and proved on the latest %d settled ones.",
		m.Orders, m.Proof.Quality.Orders)
}

func (f *Forecast) basketWords(bool) string {
	if len(f.order.Lines) == 0 {
		return ""
	}
	units, lines := int(f.features.units()), len(f.order.Lines)
	size := text.Count(units, "unit").String()
	if units != lines {
		size += " on " + text.Count(lines, "line").String()
	}
	return fmt.Sprintf("The order has %s, and an average one has %.1f", size, f.model.UsualUnits)
}

func (f *Forecast) priceWords(bool) string {
	value := f.features.goodsValue()
	if math.IsNaN(value) {
		return ""
	}
	money := func(amount float64) string { return f.scorer.Money(decimal.NewFromFloat(amount)) }
	cost := money(value)
	if units := f.features.units(); units > 1 {
		cost += ", or " + money(value/units) + " a unit"
	}
	return fmt.Sprintf("The goods cost %s, and the shop's average unit %s", cost, money(f.model.UsualPrice))
}

func (f *Forecast) variationWords(bool) string {
	line := f.features.repeatedLine()
	switch {
	case line < 0:
		return ""
	case len(f.features.varied) == 0:
		return f.productName(line) + " is on more than one line"
	}
	return fmt.Sprintf("%s is ordered in more than one %s",
		f.productName(line), strings.Join(f.features.varied, " and "))
}

func (f *Forecast) choiceWords(raises bool) string {
	_, name, found := f.strongest(raises, func(kind traitKind) bool { return kind != kindProduct })
	switch {
	case !found:
		return ""
	case name.kind == kindCategory:
		category := cmp.Or(f.scorer.Shop().Categories[name.id].Name, fmt.Sprint("category ", name.id))
		return fmt.Sprintf("Goods in %s come back %s often than others", category, moreOrLess(raises))
	}
	return fmt.Sprintf("Goods with %s “%s” come back %s often than others", name.name, name.value, moreOrLess(raises))
}

func (f *Forecast) productWords(raises bool) string {
	line, _, found := f.strongest(raises, func(kind traitKind) bool { return kind == kindProduct })
	if !found {
		return ""
	}
	return fmt.Sprintf("%s comes back %s often than similar goods", f.productName(line), moreOrLess(raises))
}

func (f *Forecast) customerWords(bool) string {
	r := f.features.record
	if r.orders == 0 {
		return "The customer has no earlier order"
	}
	return fmt.Sprintf("The customer has had a return on %d of %s, where %.1f would be usual by now",
		r.returned, text.Count(r.orders, "earlier order"), r.ordersExpected)
}

func (f *Forecast) couponWords(raises bool) string {
	if !f.features.coupon {
		return ""
	}
	return fmt.Sprintf("Orders with a coupon come back %s often than others", moreOrLess(raises))
}

// strongest finds the order's trait that pulls furthest in one direction.
func (f *Forecast) strongest(raises bool, wanted func(traitKind) bool) (line int, name traitName, found bool) {
	furthest, sign := 0.0, 2*oneIf(raises)-1
	for i, it := range f.features.items {
		for _, t := range it.traits {
			candidate, pull := f.effects.traits.names[t], sign*f.effects.posteriors[t].mean
			if pull > furthest && wanted(candidate.kind) {
				furthest, line, name = pull, i, candidate
			}
		}
	}
	return line, name, furthest > 0
}

// productName leaves off the variation, which WooCommerce puts after a dash.
func (f *Forecast) productName(position int) string {
	line := f.order.Lines[position]
	name := line.Name
	if end := strings.LastIndex(name, " - "); end > 0 && line.VariationID != 0 {
		name = name[:end]
	}
	return cmp.Or(name, fmt.Sprint("Product ", line.ProductID))
}

func moreOrLess(raises bool) string {
	if raises {
		return "more"
	}
	return "less"
}
