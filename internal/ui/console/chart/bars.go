package chart

import (
	"fmt"
	"strings"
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
