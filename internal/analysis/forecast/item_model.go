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
	// The baseline model has few weights, so this many items are enough to fit it.
	mostBaselineItems = 60_000
)

// baseline models the chance that an item is returned, whatever the product or the buyer. New products are judged by
// it.
type baseline struct {
	// Knots are log prices at which the effect of the price may bend.
	Knots      [priceKnots]float64 `cbor:"1,keyasint"`
	Regression regression          `cbor:"2,keyasint"`
}

// itemOdds are an item's log odds of coming back, in the parts that a reason can name.
type itemOdds struct{ size, price, repeated float32 }

func (o itemOdds) sum() float64 { return float64(o.size + o.price + o.repeated) }

// inputs lists the price inputs first, and whether the product is repeated last.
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

func learnBaseline(purchases []*purchase, delays delay, now int64, pause func()) baseline {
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
			inputs: inputs[:], outcome: oneIf(it.returnedAt <= now), seen: delays.seen(now - p.placed), weight: 1,
		})
	}
	b.Regression = fit(examples, baselineInputs, pause)
	return b
}

// sampleItems takes every nth item, so that there are at most mostBaselineItems.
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

// priorVariances has, for each kind of trait, the variance of the true effects.
type priorVariances [traitKinds]float64

// initialVariances are the starting point for estimating a shop's own.
var initialVariances = priorVariances{0.2, 0.1, 0.1}

// posterior is the estimate of a trait's effect on an item's log odds.
type posterior struct{ mean, variance float64 }

// effects learns what each trait adds to the baseline, one item at a time, so that at any point it holds only what
// was known by then. A trait starts with no effect, and moves as far as its record warrants.
type effects struct {
	traits     *traitIndex
	priors     priorVariances
	posteriors []posterior
}

func newEffects(index *traitIndex, spreads priorVariances) *effects {
	e := &effects{traits: index, priors: spreads, posteriors: make([]posterior, len(index.names))}
	for t, name := range index.names {
		e.posteriors[t].variance = spreads[name.kind]
	}
	return e
}

func (e *effects) sum(traits []trait) (sum float64) {
	for _, t := range traits {
		sum += e.posteriors[t].mean
	}
	return sum
}

// learn fits choices and categories without regard to the product, so that they also suit a new product. outcome is 1
// if the item has just been returned, and weight is how much more of its outcome is known than before. It returns the
// residual.
func (e *effects) learn(it *item, baseline, outcome, weight float64) (surprise float64) {
	surprise = outcome - weight*sigmoid(baseline+e.sum(it.traits))
	product, shared := it.traits[:1], it.traits[1:]
	if len(shared) > 0 {
		e.update(shared, baseline, outcome, weight)
	}
	e.update(product, baseline+e.sum(shared), outcome, weight)
	return surprise
}

// update is a step of a Kalman filter, in which the least known trait takes most of the residual.
func (e *effects) update(traits []trait, offset, outcome, weight float64) {
	chance := sigmoid(offset + e.sum(traits))
	information := weight * chance * (1 - chance)
	variance := 0.0
	for _, t := range traits {
		variance += e.posteriors[t].variance
	}
	damping := 1 / (1 + information*variance)
	for _, t := range traits {
		b := &e.posteriors[t]
		b.mean += b.variance * (outcome - weight*chance) * damping
		b.variance *= 1 - b.variance*information*damping
	}
}

// reestimatePriors is MacKay's estimate of how much the traits of each kind differ in this shop. It sums in the order
// of the purchases, since the order of the index depends on later purchases, and rounding would leak that.
func (e *effects) reestimatePriors(purchases []*purchase) (better priorVariances) {
	var squares, determined priorVariances
	added := make([]bool, len(e.posteriors))
	for _, p := range purchases {
		for _, it := range p.items {
			for _, t := range it.traits {
				if added[t] {
					continue
				}
				added[t] = true
				kind, b := e.traits.names[t].kind, e.posteriors[t]
				squares[kind] += b.mean * b.mean
				determined[kind] += 1 - b.variance/e.priors[kind]
			}
		}
	}
	for kind, before := range e.priors {
		better[kind] = min(max((squares[kind]+before)/(determined[kind]+1), 0.002), 4)
	}
	return better
}
