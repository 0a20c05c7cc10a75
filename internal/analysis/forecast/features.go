package forecast

import (
	"math"
	"slices"
)

// features has everything that the forecast of one order is based on.
type features struct {
	*estimate
	record customerRecord
	model  *Model
}

// input is one number that the regression weighs, with the reason under which it is shown.
type input struct {
	reason string
	of     func(*features) float64
}

// A stored model has its weights in this order, so a new input goes at the end, and none is changed or removed.
var inputs = []input{
	{reasonBasket, func(e *features) float64 { return e.logOdds(stageSize) }},
	{reasonBasket, func(e *features) float64 { return math.Log(float64(max(len(e.items), 1))) }},
	{reasonBasket, func(e *features) float64 { return oneIf(len(e.items) == 1) }},
	{reasonBasket, func(e *features) float64 { return math.Log(max(e.units(), 1)) }},
	{reasonPrice, gainAt(stagePrice)},
	{reasonPrice, func(e *features) float64 { return math.Log1p(e.goodsValue()) }},
	{reasonPrice, func(e *features) float64 { return math.Log1p(e.price(math.Max)) }},
	{reasonPrice, func(e *features) float64 { return math.Log1p(e.price(math.Min)) }},
	{reasonVariations, gainAt(stageRepeats)},
	{reasonVariations, func(e *features) float64 { return oneIf(e.repeatedLine() >= 0) }},
	{reasonVariations, variesIn(0)},
	{reasonVariations, variesIn(1)},
	{reasonChoices, gainAt(stageChoices)},
	{reasonProducts, gainAt(stageProducts)},
	{reasonProducts, func(e *features) float64 { return math.Log(e.expected / e.expectedUnnamed) }},
	{reasonCustomer, func(e *features) float64 { return e.shifted(e.record.itemShift()) }},
	{reasonCustomer, func(e *features) float64 { return e.record.itemRatio() }},
	{reasonCustomer, func(e *features) float64 { return math.Log1p(float64(e.record.returned)) }},
	{reasonCustomer, func(e *features) float64 { return e.record.rateAbove(e.model.Rate) }},
	{reasonCustomer, func(e *features) float64 { return e.record.orderLogOdds(e.model.Rate) }},
	{reasonCustomer, func(e *features) float64 { return e.record.orderRatio() }},
	{reasonCustomer, func(e *features) float64 { return e.record.known / (e.record.known + 3) }},
	{reasonCoupon, func(e *features) float64 { return oneIf(e.coupon) }},
}

func (e *features) inputs() []float64 {
	values := make([]float64, len(inputs))
	for i, input := range inputs {
		values[i] = input.of(e)
	}
	return values
}

// offset is what the traits' effects add. The regression only corrects it, since in a young shop the regression has
// seen few orders whose effects were known.
func (e *features) offset() float64 { return e.gain(stageChoices) + e.gain(stageProducts) }

func (e *features) chanceBy(r *regression) float64 {
	return sigmoid(e.offset() + r.logOdds(e.inputs()))
}

func gainAt(stage int) func(*features) float64 {
	return func(e *features) float64 { return e.gain(stage) }
}

// variesIn tells two sizes of one product from two colours, without knowing which attribute is which.
func variesIn(rank int) func(*features) float64 {
	return func(e *features) float64 {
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

// The stages in which an order's goods are judged. Each takes one more thing into account.
const (
	stageSize = iota
	stagePrice
	stageRepeats
	stageChoices
	stageProducts
	stages
)

// estimate is an order with the chances of a return that follow from its goods alone.
type estimate struct {
	*purchase
	odds []itemOdds
	// chances has each item's chance of coming back, and anyBack that of at least one doing so, at each stage.
	chances []float32
	anyBack [stages]float64
	// These are the mean and the variance of the number of items that come back.
	expected, variance float64
	// expectedUnnamed is that mean with no regard to which products they are.
	expectedUnnamed float64
}

func newEstimate(p *purchase, b *baseline) *estimate {
	return &estimate{purchase: p, odds: b.oddsOf(p), chances: make([]float32, len(p.items))}
}

func (o *estimate) applyEffects(e *effects) {
	allKept := [stages]float64{1, 1, 1, 1, 1}
	o.expected, o.variance, o.expectedUnnamed = 0, 0, 0
	for i, odds := range o.odds {
		traits := o.items[i].traits
		parts := [stages]float64{
			float64(odds.size), float64(odds.price), float64(odds.repeated), e.sum(traits[1:]), e.sum(traits[:1]),
		}
		logOdds, chance := 0.0, 0.5
		for stage, part := range parts {
			if part != 0 {
				logOdds += part
				chance = sigmoid(logOdds)
			}
			allKept[stage] *= 1 - chance
			if stage == stageChoices {
				o.expectedUnnamed += chance
			}
		}
		o.chances[i] = float32(chance)
		o.expected += chance
		o.variance += chance * (1 - chance)
	}
	for stage, kept := range allKept {
		o.anyBack[stage] = 1 - kept
	}
}

func (o *estimate) chance() float64 { return o.anyBack[stageProducts] }

// logOdds are those of some item coming back, and NaN for an order with no lines.
func (o *estimate) logOdds(stage int) float64 {
	if len(o.items) == 0 {
		return math.NaN()
	}
	return logit(o.anyBack[stage])
}

// gain is what one stage adds to the log odds.
func (o *estimate) gain(stage int) float64 {
	return logit(o.anyBack[stage]) - logit(o.anyBack[stage-1])
}

// shifted is how much the order's log odds rise if each item's log odds rise by some amount.
func (o *estimate) shifted(by float64) float64 {
	factor, allKept := math.Exp(by), 1.0
	for _, chance := range o.chances {
		kept := float64(1 - chance)
		allKept *= kept / (kept + float64(chance)*factor)
	}
	return logit(1-allKept) - o.logOdds(stageProducts)
}

// known is how far the order's outcome is known at a moment, from 0 to 1.
func (o *estimate) known(at int64, delays delay) float64 {
	if o.returnedBy(at) {
		return 1
	}
	// Some orders with no return yet will still have one, and more of those whose goods often come back.
	seen := delays.seen(at - o.placed)
	return seen * (1 - o.chance()) / max(1-seen*o.chance(), epsilon)
}

// RecentOrders is how many of a customer's latest orders a forecast looks at.
const RecentOrders = 50

// customerRecord compares the returns on a customer's earlier orders with what their goods predicted. An order that may
// still be returned counts only in part.
type customerRecord struct {
	orders, returned int
	known            float64

	itemsBack, itemsExpected, itemVariance float64
	ordersExpected                         float64
}

func recordAt(at int64, earlier []*estimate, delays delay) (r customerRecord) {
	for _, o := range earlier {
		if o.placed >= at || !o.countedAt(at) {
			continue
		}
		known := o.known(at, delays)
		r.orders++
		if o.returnedBy(at) {
			r.returned++
		}
		r.known += known
		r.itemsBack += o.itemsBackBy(at)
		r.itemsExpected += known * o.expected
		r.itemVariance += known * o.variance
		r.ordersExpected += known * o.chance()
	}
	return r
}

// The measures below shrink towards the usual with different strengths. By weighing them, the regression learns how
// soon a customer's history can be trusted in this shop.

func (r customerRecord) itemShift() float64 {
	return min((r.itemsBack-r.itemsExpected)/(r.itemVariance+2), 3)
}

func (r customerRecord) itemRatio() float64 {
	return math.Log((r.itemsBack + 2) / (r.itemsExpected + 2))
}

func (r customerRecord) rateAbove(usual float64) float64 {
	return (float64(r.returned) - usual*r.known) / (r.known + 8)
}

func (r customerRecord) orderLogOdds(usual float64) float64 {
	return logit((float64(r.returned) + 3*usual) / (r.known + 3))
}

func (r customerRecord) orderRatio() float64 {
	return math.Log((float64(r.returned) + 1) / (r.ordersExpected + 1))
}
