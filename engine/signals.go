package engine

import (
	"fmt"
	"slices"
	"strings"

	"github.com/goodfaith-dev/goodfaith/models"
)

// signalCodes holds every code that a module has declared.
var signalCodes []string

// code is the name of a signal. Declare one with newCode, so that SignalCodes knows of it.
type code struct{ name string }

func newCode(name string) code {
	signalCodes = append(signalCodes, name)
	return code{name}
}

// SignalCodes lists the codes that signals can have.
func SignalCodes() []string { return slices.Sorted(slices.Values(signalCodes)) }

type signalList struct {
	module   models.Module
	signals  []models.Signal
	wordless bool
}

// words leaves a reason empty for a scorer that gives none. Its arguments do their formatting only when asked.
func (l *signalList) words(format string, args ...any) string {
	if l.wordless {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// emit adds a signal, unless it has no points.
func (l *signalList) emit(c code, points int, format string, args ...any) {
	if points != 0 {
		l.signals = append(l.signals, models.Signal{Module: l.module, Code: c.name, Points: points, Reason: l.words(format, args...)})
	}
}

// capModule limits the current module's penalties to a total, so that the signals shown still add up to the score.
// The signal that crosses the cap is shortened, and those after it are dropped.
func (l *signalList) capModule(limit int) {
	left := limit
	for i := range l.signals {
		signal := &l.signals[i]
		if signal.Module != l.module {
			continue
		}
		if -signal.Points > left {
			capped := l.words("Signals of this kind take off %d points at most, so this one takes %d instead of %d.",
				limit, left, -signal.Points)
			signal.Arithmetic = strings.TrimSpace(signal.Arithmetic + " " + capped)
			signal.Points = -left
		}
		left += signal.Points
	}
	l.signals = slices.DeleteFunc(l.signals, func(signal models.Signal) bool { return signal.Points == 0 })
}

// band gives the points of the highest threshold that a count reaches, or 0.
func band(count int, thresholds models.Bands, low, medium, high int) int {
	switch {
	case count >= thresholds.High:
		return high
	case count >= thresholds.Medium:
		return medium
	case count >= thresholds.Low:
		return low
	}
	return 0
}

// DiffSignals lists the codes whose points differ, in the order of their first appearance.
func DiffSignals(before, after []models.Signal) []models.SignalChange {
	var changes []models.SignalChange
	entry := func(code string) *models.SignalChange {
		i := slices.IndexFunc(changes, func(change models.SignalChange) bool { return change.Code == code })
		if i < 0 {
			i, changes = len(changes), append(changes, models.SignalChange{Code: code})
		}
		return &changes[i]
	}
	for _, signal := range after {
		entry(signal.Code).After += signal.Points
	}
	for _, signal := range before {
		entry(signal.Code).Before += signal.Points
	}
	return slices.DeleteFunc(changes, func(change models.SignalChange) bool { return change.Before == change.After })
}

// plural writes a count with its noun: "1 order", "2 orders", "2 addresses", "2 countries".
func plural(count int, noun string) fmt.Stringer { return counted{count, noun} }

type counted struct {
	count int
	noun  string
}

func (c counted) String() string {
	count, noun := c.count, c.noun
	switch last := len(noun) - 1; {
	case count == 1:
	case noun[last] == 's':
		noun += "es"
	case noun[last] == 'y' && noun[last-1] != 'a':
		noun = noun[:last] + "ies"
	default:
		noun += "s"
	}
	return fmt.Sprintf("%d %s", count, noun)
}
