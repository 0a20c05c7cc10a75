package forecast

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

const (
	mostSteps   = 25
	longestStep = 1
	// A fit is done once no weight moves by more than this.
	closeEnough = 0.003

	firstRidge     = 30
	interceptRidge = 0.01
	// pauseEvery is how many rows are worked through between two chances to give way.
	pauseEvery = 100
)

// fitting finds a regression's likeliest weights by Fisher scoring. A ridge draws them towards 0, and its strength is
// the one that the examples speak for, so it is strong where they are mostly noise.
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
		chance := chanceOf(e.offset + floats.Dot(row, f.weights))
		shown := e.seen * chance
		scale := e.weight * (1 - chance) / max(1-shown, surest)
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
