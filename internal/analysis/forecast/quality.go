package forecast

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"
)

// Trial is a forecast with its outcome.
type Trial struct {
	Chance    float64
	Returned  bool
	ValueBack float64
}

func (t Trial) loss() float64 {
	if t.Returned {
		return -math.Log(max(t.Chance, surest))
	}
	return -math.Log(max(1-t.Chance, surest))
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

// certainty is by how many standard errors the AUC is above that of a coin, as in Mann and Whitney's test.
func (q Quality) certainty() float64 {
	pairs := float64(q.Returned) * float64(q.Orders-q.Returned)
	return (q.AUC - 0.5) * math.Sqrt(12*pairs/float64(q.Orders+1))
}
