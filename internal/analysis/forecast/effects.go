package forecast

// spreads has, for each kind of trait, the variance of its members' true effects.
type spreads [traitKinds]float64

// firstSpreads are only where the search for a shop's own begins.
var firstSpreads = spreads{0.2, 0.1, 0.1}

// belief is what is known of a trait's effect on an item's log odds.
type belief struct{ mean, variance float64 }

// effects learns what each trait adds to the baseline, one item at a time, so that at any point it holds only what
// was known by then. A trait starts with no effect, and moves as far as its record warrants.
type effects struct {
	words   *vocabulary
	spreads spreads
	beliefs []belief
}

func newEffects(words *vocabulary, spreads spreads) *effects {
	e := &effects{words: words, spreads: spreads, beliefs: make([]belief, len(words.names))}
	for t, name := range words.names {
		e.beliefs[t].variance = spreads[name.kind]
	}
	return e
}

func (e *effects) sum(traits []trait) (sum float64) {
	for _, t := range traits {
		sum += e.beliefs[t].mean
	}
	return sum
}

// learn fits choices and categories with no regard to the product, so that they are right for a new one too.
// outcome is 1 if the item has just come back, and weight is how much more of its fate is known than before.
// It gives how far the outcome was above what was expected.
func (e *effects) learn(it *item, baseline, outcome, weight float64) (surprise float64) {
	surprise = outcome - weight*chanceOf(baseline+e.sum(it.traits))
	product, shared := it.traits[:1], it.traits[1:]
	if len(shared) > 0 {
		e.update(shared, baseline, outcome, weight)
	}
	e.update(product, baseline+e.sum(shared), outcome, weight)
	return surprise
}

// update is a step of a Kalman filter, in which the least known trait takes most of the surprise.
func (e *effects) update(traits []trait, offset, outcome, weight float64) {
	chance := chanceOf(offset + e.sum(traits))
	information := weight * chance * (1 - chance)
	doubt := 0.0
	for _, t := range traits {
		doubt += e.beliefs[t].variance
	}
	damping := 1 / (1 + information*doubt)
	for _, t := range traits {
		b := &e.beliefs[t]
		b.mean += b.variance * (outcome - weight*chance) * damping
		b.variance *= 1 - b.variance*information*damping
	}
}

// betterSpreads is MacKay's estimate of how much the traits of each kind differ in this shop. It adds them up in the
// order of the purchases, since the vocabulary's order depends on later ones, and rounding would show that.
func (e *effects) betterSpreads(purchases []*purchase) (better spreads) {
	var squares, determined spreads
	added := make([]bool, len(e.beliefs))
	for _, p := range purchases {
		for _, it := range p.items {
			for _, t := range it.traits {
				if added[t] {
					continue
				}
				added[t] = true
				kind, b := e.words.names[t].kind, e.beliefs[t]
				squares[kind] += b.mean * b.mean
				determined[kind] += 1 - b.variance/e.spreads[kind]
			}
		}
	}
	for kind, before := range e.spreads {
		better[kind] = min(max((squares[kind]+before)/(determined[kind]+1), 0.002), 4)
	}
	return better
}
