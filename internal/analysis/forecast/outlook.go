package forecast

import "math"

// The stages in which an order's goods are judged. Each takes one more thing into account.
const (
	stageSize = iota
	stagePrice
	stageRepeats
	stageChoices
	stageProducts
	stages
)

// outlook is an order with what its goods alone say of it.
type outlook struct {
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

func newOutlook(p *purchase, b *baseline) *outlook {
	return &outlook{purchase: p, odds: b.oddsOf(p), chances: make([]float32, len(p.items))}
}

func (o *outlook) judge(e *effects) {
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
				chance = chanceOf(logOdds)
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

func (o *outlook) chance() float64 { return o.anyBack[stageProducts] }

// logOdds are those of some item coming back, and NaN for an order with no lines.
func (o *outlook) logOdds(stage int) float64 {
	if len(o.items) == 0 {
		return math.NaN()
	}
	return logOddsOf(o.anyBack[stage])
}

// gain is what one stage adds to them.
func (o *outlook) gain(stage int) float64 {
	return logOddsOf(o.anyBack[stage]) - logOddsOf(o.anyBack[stage-1])
}

// shifted is what the log odds of some item coming back gain if those of each item gain some amount.
func (o *outlook) shifted(by float64) float64 {
	factor, allKept := math.Exp(by), 1.0
	for _, chance := range o.chances {
		kept := float64(1 - chance)
		allKept *= kept / (kept + float64(chance)*factor)
	}
	return logOddsOf(1-allKept) - o.logOdds(stageProducts)
}

// known is how far the order's outcome is known at a moment, from 0 to 1.
func (o *outlook) known(at int64, waits delay) float64 {
	if o.returnedBy(at) {
		return 1
	}
	// Some orders with no return yet will still have one, and more of those whose goods often come back.
	seen := waits.seen(at - o.placed)
	return seen * (1 - o.chance()) / max(1-seen*o.chance(), surest)
}
