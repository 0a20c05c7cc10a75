package forecast

import (
	"math"
	"slices"
)

// evidence is all that the forecast of one order goes by.
type evidence struct {
	*outlook
	record record
	model  *Model
}

// input is one number that the regression weighs, with the reason under which it is shown.
type input struct {
	reason string
	of     func(*evidence) float64
}

// A stored model has its weights in this order, so a new input goes at the end, and none is changed or removed.
var inputs = []input{
	{reasonBasket, func(e *evidence) float64 { return e.logOdds(stageSize) }},
	{reasonBasket, func(e *evidence) float64 { return math.Log(float64(max(len(e.items), 1))) }},
	{reasonBasket, func(e *evidence) float64 { return oneIf(len(e.items) == 1) }},
	{reasonBasket, func(e *evidence) float64 { return math.Log(max(e.units(), 1)) }},
	{reasonPrice, gainAt(stagePrice)},
	{reasonPrice, func(e *evidence) float64 { return math.Log1p(e.goodsValue()) }},
	{reasonPrice, func(e *evidence) float64 { return math.Log1p(e.price(math.Max)) }},
	{reasonPrice, func(e *evidence) float64 { return math.Log1p(e.price(math.Min)) }},
	{reasonVariations, gainAt(stageRepeats)},
	{reasonVariations, func(e *evidence) float64 { return oneIf(e.repeatedLine() >= 0) }},
	{reasonVariations, variesIn(0)},
	{reasonVariations, variesIn(1)},
	{reasonChoices, gainAt(stageChoices)},
	{reasonProducts, gainAt(stageProducts)},
	{reasonProducts, func(e *evidence) float64 { return math.Log(e.expected / e.expectedUnnamed) }},
	{reasonCustomer, func(e *evidence) float64 { return e.shifted(e.record.itemShift()) }},
	{reasonCustomer, func(e *evidence) float64 { return e.record.itemRatio() }},
	{reasonCustomer, func(e *evidence) float64 { return math.Log1p(float64(e.record.returned)) }},
	{reasonCustomer, func(e *evidence) float64 { return e.record.rateAbove(e.model.Rate) }},
	{reasonCustomer, func(e *evidence) float64 { return e.record.orderLogOdds(e.model.Rate) }},
	{reasonCustomer, func(e *evidence) float64 { return e.record.orderRatio() }},
	{reasonCustomer, func(e *evidence) float64 { return e.record.known / (e.record.known + 3) }},
	{reasonCoupon, func(e *evidence) float64 { return oneIf(e.coupon) }},
}

func (e *evidence) inputs() []float64 {
	values := make([]float64, len(inputs))
	for i, input := range inputs {
		values[i] = input.of(e)
	}
	return values
}

// offset is what the traits' effects add. It is taken at face value, and the regression only corrects it, since in a
// young shop it has seen few orders on which they were known.
func (e *evidence) offset() float64 { return e.gain(stageChoices) + e.gain(stageProducts) }

func (e *evidence) chanceBy(r *regression) float64 {
	return chanceOf(e.offset() + r.logOdds(e.inputs()))
}

func gainAt(stage int) func(*evidence) float64 {
	return func(e *evidence) float64 { return e.gain(stage) }
}

// variesIn tells two sizes of one product from two colours, without knowing which attribute is which.
func variesIn(rank int) func(*evidence) float64 {
	return func(e *evidence) float64 {
		return oneIf(rank < len(e.model.Varied) && slices.Contains(e.varied, e.model.Varied[rank]))
	}
}

func (p *purchase) units() (units float64) {
	for _, it := range p.items {
		units += float64(it.units)
	}
	return units
}

// goodsValue leaves out shipping and fees, which a basket may not know yet.
func (p *purchase) goodsValue() (value float64) {
	if len(p.items) == 0 {
		return max(float64(p.value), 0)
	}
	for _, it := range p.items {
		value += float64(it.price) * float64(it.units)
	}
	return value
}

// price is the highest or the lowest price of a unit.
func (p *purchase) price(extreme func(a, b float64) float64) float64 {
	if len(p.items) == 0 {
		return math.NaN()
	}
	price := float64(p.items[0].price)
	for _, it := range p.items {
		price = extreme(price, float64(it.price))
	}
	return price
}

// repeatedLine is the first line whose product is on another too, or -1.
func (p *purchase) repeatedLine() int {
	return slices.IndexFunc(p.items, func(it item) bool { return it.repeated })
}
