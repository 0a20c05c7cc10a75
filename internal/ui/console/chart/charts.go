package chart

import (
	"fmt"
	"strings"
	"time"
)

const mostLabels = 8

// Bars is a column chart. Several series are stacked, the first at the bottom.
type Bars struct {
	Title   string
	Series  []Series
	Columns []Column
	Format  Format
	Tick    Format  // for the axis, if Format is too long there
	Step    float64 // the finest step of the axis, if not 1
	Limits  []Limit
	// SideBySide puts the series next to each other, for comparing them.
	SideBySide bool
}

// Series is one of the quantities in each column.
type Series struct{ Name, Tone string }

// Column has a value for each series.
type Column struct {
	Label  string
	Values []float64
}

// Limit is a level that is drawn across a chart.
type Limit struct {
	Name, Tone string
	Value      float64
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func (b Bars) axis() axis {
	highest, step := 0.0, 1.0
	for _, column := range b.Columns {
		for series := range column.Values {
			highest = max(highest, b.top(column, series))
		}
	}
	for _, limit := range b.Limits {
		highest = max(highest, limit.Value)
	}
	if b.Step > 0 {
		step = b.Step
	}
	return axisFor(highest, step)
}

func (b Bars) tick() Format {
	if b.Tick != nil {
		return b.Tick
	}
	return b.Format
}

// slot is the width that a column has to itself.
func (b Bars) slot() float64 { return 100 / float64(len(b.Columns)) }

// abreast is how many bars stand next to each other in a column.
func (b Bars) abreast() int {
	if b.SideBySide {
		return len(b.Series)
	}
	return 1
}

func (b Bars) width() float64 { return min(b.slot()*0.68, 9) / float64(b.abreast()) }

func (b Bars) left(column, series int) float64 {
	return b.middle(column) + b.width()*(float64(series%b.abreast())-float64(b.abreast())/2)
}

func (b Bars) top(column Column, series int) float64 {
	if b.SideBySide {
		return column.Values[series]
	}
	return sum(column.Values[:series+1])
}

func (b Bars) middle(column int) float64 { return b.slot() * (float64(column) + 0.5) }

// labelRank is the place of a column among those with a label, counted from the latest, or -1.
func (b Bars) labelRank(column int) int {
	every, fromEnd := (len(b.Columns)+mostLabels-1)/mostLabels, len(b.Columns)-1-column
	if fromEnd%every != 0 {
		return -1
	}
	return fromEnd / every
}

func (b Bars) tooltip(column Column) string {
	lines := []string{column.Label}
	for i, series := range b.Series {
		lines = append(lines, fmt.Sprintf("%s: %s", series.Name, b.Format(column.Values[i])))
	}
	return strings.Join(lines, "\n")
}

// History is a value from 0 to 100 that holds from each point until the next.
type History struct {
	Title  string
	Tone   string
	Points []Point // oldest first, at least one
	Until  time.Time
	Format Format
	Date   func(time.Time) string
}

// Point is where a History takes a new value.
type Point struct {
	At    time.Time
	Value float64
	Note  string
}

func (h History) span() time.Duration { return max(h.Until.Sub(h.Points[0].At), time.Second) }

func (h History) x(at time.Time) float64 {
	return clamp(100 * float64(at.Sub(h.Points[0].At)) / float64(h.span()))
}

// path is in a box of 100 by 100.
func (h History) path() string {
	var path strings.Builder
	fmt.Fprintf(&path, "M0 %.2f", percentAxis.y(h.Points[0].Value))
	for _, point := range h.Points[1:] {
		fmt.Fprintf(&path, "H%.2fV%.2f", h.x(point.At), percentAxis.y(point.Value))
	}
	return path.String() + "H100"
}

func (h History) tooltip(point Point) string {
	return strings.TrimSpace(h.Date(point.At) + ": " + h.Format(point.Value) + "\n" + point.Note)
}

func (h History) description() string {
	first, last := h.Points[0], h.Points[len(h.Points)-1]
	return fmt.Sprintf("%s: from %s on %s to %s now", h.Title, h.Format(first.Value), h.Date(first.At),
		h.Format(last.Value))
}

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
