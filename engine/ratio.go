package engine

import (
	"cmp"
	"fmt"
	"math"

	"github.com/shopspring/decimal"
)

// ratio is an exact rate. Thresholds are compared with it in integers, so 2 of 5 is 40% and not a hair less.
type ratio struct{ part, whole int }

// Thresholds are exact to a millionth of a percent.
const stepsPerPercent = 1_000_000

func (r ratio) compare(percent float64) int {
	steps := int64(math.Round(percent * stepsPerPercent))
	return cmp.Compare(int64(r.part)*100*stepsPerPercent, steps*int64(r.whole))
}

func (r ratio) atLeast(percent float64) bool { return r.whole > 0 && r.compare(percent) >= 0 }
func (r ratio) atMost(percent float64) bool  { return r.whole > 0 && r.compare(percent) <= 0 }
func (r ratio) above(percent float64) bool   { return r.whole > 0 && r.compare(percent) > 0 }

// percent rounds half up, for display.
func (r ratio) percent() int { return (200*r.part + r.whole) / (2 * r.whole) }

// of writes the rate with its figures: "67% (6 of 9 orders)".
func (r ratio) of(noun string) fmt.Stringer {
	return lazily(func() string { return fmt.Sprintf("%d%% (%d of %s)", r.percent(), r.part, plural(r.whole, noun)) })
}

type lazily func() string

func (l lazily) String() string { return l() }

var hundred = decimal.NewFromInt(100)

// shareAtLeast is ratio.atLeast for money.
func shareAtLeast(part, whole decimal.Decimal, percent float64) bool {
	return part.Mul(hundred).GreaterThanOrEqual(whole.Mul(decimal.NewFromFloat(percent)))
}
