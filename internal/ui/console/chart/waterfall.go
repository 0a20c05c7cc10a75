package chart

import "fmt"

// Waterfall leads from a start to a result, one step at a time.
type Waterfall struct {
	Start, Result Step // their Points are levels, not changes
	Steps         []Step
}

// Step is one bar of a Waterfall.
type Step struct {
	Label, Note, Tone string
	Points            int
}

// bar is a step with its place, as shares of the width.
type bar struct {
	Step
	figure      string
	left, width float64
}

// layOut widens the scale past 0 to 100 where the steps go further, so that no bar is cut short.
func (w Waterfall) layOut() (bars []bar, x func(int) float64) {
	level, lowest, highest := w.Start.Points, 0, 100
	for _, step := range w.Steps {
		level += step.Points
		lowest, highest = min(lowest, level), max(highest, level)
	}
	x = func(level int) float64 { return 100 * float64(level-lowest) / float64(highest-lowest) }
	add := func(step Step, format string, from int) {
		low, high := min(from, from+step.Points), max(from, from+step.Points)
		bars = append(bars, bar{step, fmt.Sprintf(format, step.Points), x(low), max(x(high)-x(low), 0.8)})
	}
	add(w.Start, "%d", 0)
	level = w.Start.Points
	for _, step := range w.Steps {
		add(step, "%+d", level)
		level += step.Points
	}
	add(w.Result, "%d", 0)
	return bars, x
}
