package forecast

import (
	"iter"
	"math"
	"slices"
)

const (
	priceKnots     = 3
	priceInputs    = priceKnots + 2
	baselineInputs = priceInputs + 4
	// The baseline has few weights, and so many items settle them.
	mostBaselineItems = 60_000
)

// baseline is the chance that an item comes back, with no regard to which product it is or who buys it. It is what a
// new product is judged by.
type baseline struct {
	// Knots are log prices at which the effect of the price may bend.
	Knots      [priceKnots]float64 `cbor:"1,keyasint"`
	Regression regression          `cbor:"2,keyasint"`
}

// itemOdds are an item's log odds of coming back, in the parts that a reason can name.
type itemOdds struct{ size, price, repeated float32 }

func (o itemOdds) sum() float64 { return float64(o.size + o.price + o.repeated) }

// inputs has those of the price first, and whether the product is repeated last.
func (b *baseline) inputs(it *item, lines int) (inputs [baselineInputs]float64) {
	logPrice := math.NaN()
	if it.price > 0 {
		logPrice = math.Log(float64(it.price))
	}
	inputs[0], inputs[1] = oneIf(it.price == 0), logPrice
	for i, knot := range b.Knots {
		inputs[2+i] = max(logPrice-knot, 0)
	}
	inputs[priceInputs] = math.Log(float64(it.units))
	inputs[priceInputs+1] = math.Log(float64(lines))
	inputs[priceInputs+2] = oneIf(lines == 1)
	inputs[priceInputs+3] = oneIf(it.repeated)
	return inputs
}

func (b *baseline) oddsOf(p *purchase) []itemOdds {
	all := make([]itemOdds, len(p.items))
	for n := range p.items {
		size, price, repeated := b.Regression.Intercept, 0.0, 0.0
		for i, input := range b.inputs(&p.items[n], len(p.items)) {
			t := &b.Regression.Terms[i]
			switch {
			case i < priceInputs:
				price += t.effect(input)
			case i < baselineInputs-1:
				size += t.effect(input)
			default:
				size += t.effect(0)
				repeated = t.effect(input) - t.effect(0)
			}
		}
		all[n] = itemOdds{float32(size), float32(price), float32(repeated)}
	}
	return all
}

func learnBaseline(purchases []*purchase, waits delay, now int64, pause func()) baseline {
	var prices []float32
	for _, it := range sampleItems(purchases) {
		if it.price > 0 {
			prices = append(prices, it.price)
		}
	}
	pause()
	slices.Sort(prices)
	var b baseline
	for i := range min(priceKnots, len(prices)) {
		b.Knots[i] = math.Log(float64(prices[(2*i+1)*len(prices)/(2*priceKnots)]))
	}
	var examples []example
	for p, it := range sampleItems(purchases) {
		pauseAt(len(examples), pause)
		inputs := b.inputs(it, len(p.items))
		examples = append(examples, example{
			inputs: inputs[:], outcome: oneIf(it.returnedAt <= now), seen: waits.seen(now - p.placed), weight: 1,
		})
	}
	b.Regression = fit(examples, baselineInputs, pause)
	return b
}

// sampleItems takes every so manyth item, and at most mostBaselineItems.
func sampleItems(purchases []*purchase) iter.Seq2[*purchase, *item] {
	items := 0
	for _, p := range purchases {
		items += len(p.items)
	}
	stride := 1 + items/mostBaselineItems
	return func(yield func(*purchase, *item) bool) {
		next := 0
		for _, p := range purchases {
			for ; next < len(p.items); next += stride {
				if !yield(p, &p.items[next]) {
					return
				}
			}
			next -= len(p.items)
		}
	}
}
