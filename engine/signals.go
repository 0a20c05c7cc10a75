package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/platform/text"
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

// sprintf returns "" for a wordless scorer. Pass arguments that format lazily, so that they then cost little.
func (l *signalList) sprintf(format string, args ...any) string {
	if l.wordless {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// emit adds a signal, unless it has no points.
func (l *signalList) emit(c code, points int, format string, args ...any) {
	if points != 0 {
		reason := l.sprintf(format, args...)
		l.signals = append(l.signals, models.Signal{Module: l.module, Code: c.name, Points: points, Reason: reason})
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
			capped := l.sprintf("Signals of this kind take off %d points at most, so this one takes %d instead of %d.",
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
	return lazily(func() string {
		return fmt.Sprintf("%d%% (%d of %s)", r.percent(), r.part, text.Count(r.whole, noun))
	})
}

type lazily func() string

func (l lazily) String() string { return l() }

var hundred = decimal.NewFromInt(100)

// shareAtLeast is ratio.atLeast for money.
func shareAtLeast(part, whole decimal.Decimal, percent float64) bool {
	return part.Mul(hundred).GreaterThanOrEqual(whole.Mul(decimal.NewFromFloat(percent)))
}

// times is the ratio's share of some points, rounded half up, and 0 for a ratio that is not positive.
func (r ratio) times(points int) int {
	if r.part <= 0 || r.whole <= 0 {
		return 0
	}
	return (2*points*r.part + r.whole) / (2 * r.whole)
}

// ramp goes from 0 at 10% to 1 at 70%.
func (r ratio) ramp() ratio { return ratio{min(10*r.part-r.whole, 6*r.whole), 6 * r.whole} }
