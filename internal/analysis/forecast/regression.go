package forecast

import "math"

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
		t.Unit = math.Sqrt(max(squares/n-t.Mean*t.Mean, 0)) + surest
		terms[i] = t
	}
	return terms
}
