package forecast

import (
	"math"

	"github.com/shopspring/decimal"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// example is one row of a regression.
type example struct {
	inputs  []float64
	outcome float64 // from 0 to 1
	// seen is the chance that the outcome would have shown by now, so that a young order is not taken as kept.
	seen   float64
	weight float64
	offset float64 // log odds to which the regression adds
}

// regression is a fitted logistic regression. An input beyond the range that it was fitted to counts as the nearest
// end of that range.
type regression struct {
	Intercept float64 `cbor:"1,keyasint"`
	Terms     []term  `cbor:"2,keyasint"`
}

type term struct {
	Weight  float64 `cbor:"1,keyasint"` // for each Unit above the Mean
	Mean    float64 `cbor:"2,keyasint"`
	Unit    float64 `cbor:"3,keyasint"`
	Lowest  float64 `cbor:"4,keyasint"`
	Highest float64 `cbor:"5,keyasint"`
}

func (t term) effect(input float64) float64 {
	if math.IsNaN(input) {
		return 0
	}
	return t.Weight * (min(max(input, t.Lowest), t.Highest) - t.Mean) / t.Unit
}

func (r *regression) logOdds(inputs []float64) float64 {
	sum := r.Intercept
	for i, t := range r.Terms {
		sum += t.effect(inputs[i])
	}
	return sum
}

// measureTerms finds each input's mean, spread and range. One that is NaN is unknown, and counts as the mean.
func measureTerms(examples []example, count int, pause func()) []term {
	terms := make([]term, count)
	for i := range terms {
		pause()
		var n, sum, squares float64
		t := term{Lowest: math.MaxFloat64, Highest: -math.MaxFloat64, Unit: 1}
		for _, e := range examples {
			if input := e.inputs[i]; !math.IsNaN(input) {
				n, sum, squares = n+1, sum+input, squares+input*input
				t.Lowest, t.Highest = min(t.Lowest, input), max(t.Highest, input)
			}
		}
		if t.Lowest >= t.Highest {
			terms[i] = term{Unit: 1}
			continue
		}
		t.Mean = sum / n
		t.Unit = math.Sqrt(max(squares/n-t.Mean*t.Mean, 0)) + epsilon
		terms[i] = t
	}
	return terms
}

const (
	mostSteps   = 25
	longestStep = 1
	// A fit is done once no weight moves by more than this.
	closeEnough = 0.003

	firstRidge     = 30
	interceptRidge = 0.01
	// pauseEvery is the number of rows between two calls of the pause function.
	pauseEvery = 100
)

// fitting finds a regression's likeliest weights by Fisher scoring. A ridge penalty draws them towards 0. Its strength
// is estimated from the examples, so it is strong if they are mostly noise.
type fitting struct {
	examples []example
	rows     []float64 // the standardised inputs of each example, and a 1 for the intercept
	weights  []float64
	ridge    float64
	pause    func()
}

func fit(examples []example, inputs int, pause func()) regression {
	r := regression{Terms: measureTerms(examples, inputs, pause)}
	f := fitting{examples: examples, weights: make([]float64, inputs+1), ridge: firstRidge, pause: pause}
	f.standardise(r.Terms)
	for range mostSteps {
		if f.step() < closeEnough {
			break
		}
	}
	for i := range r.Terms {
		r.Terms[i].Weight = f.weights[i]
	}
	r.Intercept = f.weights[inputs]
	return r
}

func (f *fitting) standardise(terms []term) {
	f.rows = make([]float64, 0, len(f.examples)*len(f.weights))
	for n, e := range f.examples {
		pauseAt(n, f.pause)
		for i, t := range terms {
			t.Weight = 1
			f.rows = append(f.rows, t.effect(e.inputs[i]))
		}
		f.rows = append(f.rows, 1)
	}
}

// step moves the weights and the ridge, and gives the length of the move.
func (f *fitting) step() float64 {
	size := len(f.weights)
	slope, curvature := f.derivatives()
	var factors mat.Cholesky
	var inverse mat.SymDense
	if !factors.Factorize(mat.NewSymDense(size, curvature)) || factors.InverseTo(&inverse) != nil {
		return 0
	}
	var move mat.VecDense
	move.MulVec(&inverse, mat.NewVecDense(size, slope))
	length := move.Norm(math.Inf(1))
	floats.AddScaled(f.weights, min(1, longestStep/length), move.RawVector().Data)

	// MacKay's rule: the number of weights that the examples determine, over the weights' squared size.
	determined := 0.0
	for i := range size - 1 {
		determined += 1 - f.ridge*inverse.At(i, i)
	}
	terms := f.weights[:size-1]
	f.ridge = (determined + 1) / (floats.Dot(terms, terms) + 0.001)
	return length
}

// derivatives gives the gradient of the log posterior, and the upper half of its information matrix.
func (f *fitting) derivatives() (slope, curvature []float64) {
	size := len(f.weights)
	slope, curvature = make([]float64, size), make([]float64, size*size)
	for n, e := range f.examples {
		pauseAt(n, f.pause)
		row := f.rows[n*size : (n+1)*size]
		chance := sigmoid(e.offset + floats.Dot(row, f.weights))
		shown := e.seen * chance
		scale := e.weight * (1 - chance) / max(1-shown, epsilon)
		floats.AddScaled(slope, scale*(e.outcome-shown), row)
		information := scale * shown * (1 - chance)
		for i, input := range row {
			if input != 0 {
				floats.AddScaled(curvature[i*size+i:(i+1)*size], information*input, row[i:])
			}
		}
	}
	for i, weight := range f.weights {
		ridge := f.ridge
		if i == size-1 {
			ridge = interceptRidge
		}
		slope[i] -= ridge * weight
		curvature[i*size+i] += ridge
	}
	return slope, curvature
}

func pauseAt(row int, pause func()) {
	if row%pauseEvery == 0 {
		pause()
	}
}

// epsilon keeps a chance away from 0 and 1, where its log odds are infinite.
const epsilon = 1e-6

func sigmoid(logOdds float64) float64 { return 1 / (1 + math.Exp(-logOdds)) }

func logit(chance float64) float64 {
	chance = min(max(chance, epsilon), 1-epsilon)
	return math.Log(chance / (1 - chance))
}

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// toFloat is many times quicker than the library's exact conversion, and precise enough for a forecast.
func toFloat(amount decimal.Decimal) float64 {
	if amount.NumDigits() > 18 {
		return min(max(amount.InexactFloat64(), -largestAmount), largestAmount)
	}
	value := float64(amount.CoefficientInt64()) * math.Pow10(int(amount.Exponent()))
	return min(max(value, -largestAmount), largestAmount)
}

// largestAmount is above any price, and keeps a mistyped one from overflowing.
const largestAmount = 1e15
