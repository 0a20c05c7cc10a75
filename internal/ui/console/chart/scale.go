// Package chart draws SVG charts. Positions are percentages and colours are classes, so a chart fills any width with
// text of a fixed size, follows the theme, and needs no inline style.
package chart

import (
	"fmt"
	"math"
	"strconv"
)

//go:generate go tool templ generate -log-level error

// Format writes a value for an axis or a tooltip.
type Format func(float64) string

// axis runs from 0 up to its last tick.
type axis struct{ ticks []float64 }

// axisFor picks round steps that reach a value in at most four.
func axisFor(highest, smallestStep float64) axis {
	step := smallestStep
	for factors, i := []float64{2, 2.5, 2}, 0; step*4 < highest; i++ {
		step *= factors[i%len(factors)]
	}
	ticks := []float64{0}
	for len(ticks) < 2 || ticks[len(ticks)-1] < highest {
		ticks = append(ticks, step*float64(len(ticks)))
	}
	return axis{ticks}
}

var percentAxis = axis{[]float64{0, 25, 50, 75, 100}}

// share is how much of the axis a value takes, 0 to 100.
func (a axis) share(value float64) float64 { return clamp(100 * value / a.ticks[len(a.ticks)-1]) }

func (a axis) y(value float64) float64 { return 100 - a.share(value) }

func clamp(share float64) float64 {
	if math.IsNaN(share) {
		return 0
	}
	return min(max(share, 0), 100)
}

func percent(share float64) string { return fmt.Sprintf("%.2f%%", share) }

func pixels(length float64) string { return strconv.FormatFloat(length, 'f', 1, 64) }
