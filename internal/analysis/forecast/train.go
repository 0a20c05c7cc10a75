package forecast

import (
	"cmp"
	"maps"
	"math"
	"slices"
)

const (
	// A shop's prior variances converge within this many trial walks.
	trialWalks = 2
	// An attribute gets a weight of its own once so many orders have had one product in several of its values.
	fewestVaried = 5
	// The regression uses the latest mostExamples orders that are old enough for leastSeen of returns to have come.
	mostExamples = 40_000
	leastSeen    = 0.5
	// An order's weight halves in this many days. A shorter time would mistake a month of slow deliveries for a trend.
	halfLife = 180
	// A drift moves by this share of an order's residual, so it follows the last few hundred orders.
	driftGain = 0.01
)

// An order's outcome is looked at when these shares of returns have come.
var lookShares = [...]float64{0.5, 0.8, 0.95}

// trainingRun walks through the orders up to a moment, and judges each with only what was known before it.
type trainingRun struct {
	*Model
	now       int64
	pause     func()
	purchases []*purchase
	estimates []*estimate
	effects   *effects
	features  []features // of the orders that are old enough to learn from
	// drifts has, for each look, the log odds by which all goods have lately come back more than expected. It keeps a
	// spell of slow deliveries from being put down to whatever was sold then, and is no part of a forecast.
	drifts [len(lookShares)]float64
}

func (h *History) newTrainingRun(now int64) *trainingRun {
	s := &trainingRun{Model: &Model{}, now: now, pause: h.Pause, purchases: h.between(now-lookback, now)}
	s.describe(s.purchases, now)
	s.Varied = commonlyVaried(s.purchases)
	s.Baseline = learnBaseline(s.purchases, s.Delay, now, s.pause)
	for i, p := range s.purchases {
		pauseAt(i, s.pause)
		s.estimates = append(s.estimates, newEstimate(p, &s.Baseline))
	}
	s.walk(newEffects(h.traits, initialVariances))
	for range trialWalks {
		s.walk(newEffects(h.traits, s.effects.reestimatePriors(s.purchases)))
	}
	s.gatherFeatures()
	return s
}

func commonlyVaried(purchases []*purchase) []string {
	counts := map[string]int{}
	for _, p := range purchases {
		for _, name := range p.varied {
			counts[name]++
		}
	}
	maps.DeleteFunc(counts, func(_ string, count int) bool { return count < fewestVaried })
	names := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	return names[:min(len(names), 2)]
}

// walk judges each order by the effects as they stood when it was placed, and learns from it as its outcome shows.
func (s *trainingRun) walk(e *effects) {
	s.effects = e
	clear(s.drifts[:])
	ages, next := make([]int64, len(lookShares)), make([]int, len(lookShares))
	for look, share := range lookShares {
		ages[look] = int64(s.Delay.days(share)) * day
	}
	observations := make([]observation, len(s.estimates))
	learnUntil := func(at int64) {
		for look, age := range ages {
			for ; next[look] < len(s.estimates) && s.estimates[next[look]].placed+age <= at; next[look]++ {
				i := next[look]
				pauseAt(i, s.pause)
				observations[i] = s.learnFrom(s.estimates[i], s.estimates[i].placed+age, observations[i])
			}
		}
	}
	for i, o := range s.estimates {
		pauseAt(i, s.pause)
		learnUntil(o.placed)
		o.applyEffects(e)
	}
	learnUntil(s.now)
	for i, o := range s.estimates {
		pauseAt(i, s.pause)
		s.learnFrom(o, s.now, observations[i])
	}
}

// observation is how much of an order's outcome has been learned from so far.
type observation struct {
	at    int64
	known float64
	looks int
}

// learnFrom takes in what has become known of an order since the last look.
func (s *trainingRun) learnFrom(o *estimate, at int64, last observation) observation {
	if at <= last.at || !o.countedAt(at) {
		return last
	}
	next := observation{at, max(o.known(at, s.Delay), last.known), last.looks + 1}
	drift := &s.drifts[min(last.looks, len(s.drifts)-1)]
	for i := range o.items {
		it := &o.items[i]
		cameBack := last.at < it.returnedAt && it.returnedAt <= at
		if cameBack || next.known > last.known {
			surprise := s.effects.learn(it, o.odds[i].sum()+*drift, oneIf(cameBack), next.known-last.known)
			*drift += driftGain * surprise / float64(len(o.items))
		}
	}
	return next
}

func (s *trainingRun) gatherFeatures() {
	seen := customers{}
	for i, o := range s.estimates {
		if s.Delay.seen(s.now-o.placed) <= leastSeen {
			break
		}
		pauseAt(i, s.pause)
		s.features = append(s.features, features{o, seen.next(o, s.Delay), s.Model})
	}
	s.features = s.features[max(len(s.features)-mostExamples, 0):]
}

// customers has each customer's latest orders.
type customers map[uint64][]*estimate

// next gives the record of an order's customer when it was placed, and adds the order to it.
func (c customers) next(o *estimate, delays delay) customerRecord {
	earlier := c[o.customer]
	c[o.customer] = append(earlier[max(len(earlier)-RecentOrders+1, 0):], o)
	return recordAt(o.placed, earlier, delays)
}

// fitChance fits the chance that some of an order comes back.
func (s *trainingRun) fitChance() regression {
	examples := make([]example, len(s.features))
	for i := range s.features {
		pauseAt(i, s.pause)
		e := &s.features[i]
		before := float64(s.features[len(examples)-1].placed-e.placed) / day
		seen := s.Delay.seen(s.now - e.placed)
		// Young orders mislead when deliveries slow down, so they count for little.
		trust := math.Pow((seen-leastSeen)/(1-leastSeen), 12)
		weight := trust * math.Exp2(-before/halfLife)
		examples[i] = example{e.inputs(), oneIf(e.returnedBy(s.now)), seen, weight, e.offset()}
	}
	return fit(examples, len(inputs), s.pause)
}

// fitShare fits the share of its total that an order gets back, if it gets any.
func (s *trainingRun) fitShare() regression {
	var examples []example
	for i := range s.features {
		pauseAt(i, s.pause)
		if e := &s.features[i]; e.returnedBy(s.now) {
			examples = append(examples, example{inputs: e.inputs(), outcome: e.shareBackBy(s.now), seen: 1, weight: 1})
		}
	}
	return fit(examples, len(inputs), s.pause)
}
