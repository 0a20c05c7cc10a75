package forecast

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"time"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

// FewestSettled is how many settled orders a shop needs before anything is learned from it.
const FewestSettled = 300

const (
	// The validation uses the latest quarter of the settled orders, within these limits.
	fewestInProof = 100
	mostInProof   = 5000
	// The validation needs this many returned orders, and as many kept ones.
	fewestOfEachOutcome = 10
	// Luck alone ranks orders this many standard errors better than a coin in about one shop of 750.
	significantZ = 3
)

// Proof is a holdout validation: how a model trained on earlier orders did on the latest settled ones.
type Proof struct {
	From    time.Time `cbor:"1,keyasint"`
	Until   time.Time `cbor:"2,keyasint"`
	Quality Quality   `cbor:"3,keyasint"`
	Passed  bool      `cbor:"4,keyasint"`
}

func (h *History) validate(purchases []*purchase, delays delay, now int64) *Proof {
	settledBefore := now - int64(delays.days(settledShare))*day
	settled := sort.Search(len(purchases), func(i int) bool { return purchases[i].placed > settledBefore })
	if settled < FewestSettled {
		return nil
	}
	from := purchases[settled-min(max(settled/4, fewestInProof), mostInProof)].placed
	s := h.newTrainingRun(from)
	cases := s.holdoutFeatures(purchases[:settled])
	returned := 0
	for _, c := range cases {
		returned += int(oneIf(c.returnedBy(now)))
	}
	if min(returned, len(cases)-returned, len(s.features)) < fewestOfEachOutcome {
		return nil
	}

	// A forecast covers all future returns, so it is scaled to the share that has had time to arrive.
	try := func(chance func(*features) float64) []Trial {
		trials := make([]Trial, len(cases))
		for i := range cases {
			pauseAt(i, h.Pause)
			c := &cases[i]
			trials[i] = Trial{Chance: chance(c) * delays.seen(now-c.placed), Returned: c.returnedBy(now)}
			if c.value > 0 {
				trials[i].ValueBack = float64(c.value) * c.shareBackBy(now)
			}
		}
		return trials
	}
	learned := s.fitChance()
	trials := try(func(e *features) float64 { return e.chanceBy(&learned) })
	baseRate := try(func(*features) float64 { return s.Rate })
	proof := &Proof{From: time.Unix(from, 0).UTC(), Until: time.Unix(settledBefore, 0).UTC(), Quality: Measure(trials)}
	proof.Passed = logLoss(trials) < logLoss(baseRate) && proof.Quality.zScore() >= significantZ
	return proof
}

// holdoutFeatures builds the features of the orders after the training period. Only customers' records are updated.
func (s *trainingRun) holdoutFeatures(purchases []*purchase) (cases []features) {
	seen := customers{}
	for i, p := range purchases {
		pauseAt(i, s.pause)
		o := newEstimate(p, &s.Baseline)
		o.applyEffects(s.effects)
		record := seen.next(o, s.Delay)
		if p.placed >= s.now {
			cases = append(cases, features{o, record, s.Model})
		}
	}
	return cases
}

func logLoss(trials []Trial) (sum float64) {
	for _, trial := range trials {
		sum += trial.loss()
	}
	return sum
}

// Trial is a forecast with its outcome.
type Trial struct {
	Chance    float64
	Returned  bool
	ValueBack float64
}

func (t Trial) loss() float64 {
	if t.Returned {
		return -math.Log(max(t.Chance, epsilon))
	}
	return -math.Log(max(1-t.Chance, epsilon))
}

// Quality is how well some forecasts did.
type Quality struct {
	Orders   int `cbor:"1,keyasint"`
	Returned int `cbor:"2,keyasint"`
	// AUC is the chance that an order which came back had a higher forecast than one which did not.
	AUC float64 `cbor:"3,keyasint"`
	// CalibrationError is the mean gap between forecast and outcome over the tenths.
	CalibrationError float64 `cbor:"4,keyasint"`
	// Tenths go from the lowest forecasts to the highest.
	Tenths []Tenth `cbor:"5,keyasint"`
}

// Tenth is a tenth of the orders, by their forecasts.
type Tenth struct {
	Orders    int     `cbor:"1,keyasint"`
	Expected  float64 `cbor:"2,keyasint"` // the sum of the chances
	Returned  int     `cbor:"3,keyasint"`
	ValueBack float64 `cbor:"4,keyasint"`
}

// Measure judges forecasts, of which there must be ten or more.
func Measure(trials []Trial) Quality {
	trials = slices.SortedStableFunc(slices.Values(trials), func(a, b Trial) int {
		return cmp.Compare(a.Chance, b.Chance)
	})
	q := Quality{Orders: len(trials), AUC: 0.5, Tenths: make([]Tenth, 10)}
	chances, outcomes := make([]float64, len(trials)), make([]bool, len(trials))
	for i, trial := range trials {
		chances[i], outcomes[i] = trial.Chance, trial.Returned
		tenth := &q.Tenths[10*i/len(trials)]
		tenth.Orders++
		tenth.Expected += trial.Chance
		tenth.Returned += int(oneIf(trial.Returned))
		tenth.ValueBack += trial.ValueBack
	}
	for _, tenth := range q.Tenths {
		q.Returned += tenth.Returned
		q.CalibrationError += math.Abs(tenth.Expected-float64(tenth.Returned)) / float64(q.Orders)
	}
	if 0 < q.Returned && q.Returned < q.Orders {
		caught, falseAlarms, _ := stat.ROC(nil, chances, outcomes, nil)
		q.AUC = integrate.Trapezoidal(falseAlarms, caught)
	}
	return q
}

// zScore is how many standard errors the AUC is above 0.5, as in the Mann-Whitney test.
func (q Quality) zScore() float64 {
	pairs := float64(q.Returned) * float64(q.Orders-q.Returned)
	return (q.AUC - 0.5) * math.Sqrt(12*pairs/float64(q.Orders+1))
}
