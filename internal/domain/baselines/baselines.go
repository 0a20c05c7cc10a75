// Package baselines keeps how much of a shop's goods comes back, in weekly editions. An edition is a pure function of the
// orders as they stood when its week began, so today's orders change none, and the past can be judged by its own.
package baselines

import (
	"cmp"
	"slices"
	"sort"
	"time"
)

// Week numbers the editions of the norms. Each takes effect on a Monday at 00:00 UTC, and knows nothing later.
type Week int32

const (
	weekSeconds = 7 * 24 * 60 * 60
	firstMonday = 4 * 24 * 60 * 60 // in Unix time
)

// WeekAt is the edition in force at a moment.
func WeekAt(at time.Time) Week { return Week(max(at.Unix()-firstMonday, 0) / weekSeconds) }

// WeekKnowing is the first edition that knows of what happened at a moment.
func WeekKnowing(at time.Time) Week { return WeekAt(at.Add(-time.Second)) + 1 }

// Start is when the edition takes effect.
func (w Week) Start() time.Time { return time.Unix(firstMonday+int64(w)*weekSeconds, 0).UTC() }

const (
	// Whole is an item, or all of a line, in the millionths in which shares are kept. Sums of integers do not depend
	// on the order of adding.
	Whole = 1_000_000
	// With fewer lines of other customers than this, nothing is usual yet.
	fewestLines = 50
	// A product starts with this many lines at its category's rate, and a category at the shop's.
	priorLines = 20
	// Editions older than three years are dropped.
	weeksKept = 157
)

// Goods is what a line is compared by. Either id can be 0.
type Goods struct{ Product, Category int64 }

const wholeShop = 0

// keys go from the widest to the narrowest.
func (g Goods) keys() (keys [3]int64, count int) {
	keys[0], count = wholeShop, 1
	if g.Category > 0 {
		keys[count] = -g.Category
		count++
	}
	if g.Product > 0 {
		keys[count] = g.Product
		count++
	}
	return keys, count
}

// point is the running totals of some goods from one edition on. A line counts once whatever its quantity, so that
// one bulk buyer does not decide what is usual.
type point struct {
	_        struct{} `cbor:",toarray"`
	Week     Week
	Lines    int64
	Returned int64 // the sum of the lines' returned shares
}

// Table is all editions up to one. It is not changed once made.
type Table struct {
	Latest Week              `cbor:"1,keyasint"`
	Series map[int64][]point `cbor:"2,keyasint"` // oldest first
}

func (t *Table) at(key int64, week Week) point {
	series := t.Series[key]
	known := sort.Search(len(series), func(i int) bool { return series[i].Week > week })
	if known == 0 {
		return point{}
	}
	return series[known-1]
}

// First is the oldest edition that has anything in it.
func (t *Table) First() Week {
	if series := t.Series[wholeShop]; len(series) > 0 {
		return series[0].Week
	}
	return t.Latest
}

// HasEnoughData reports whether the shop has sold enough for anything to be usual.
func (t *Table) HasEnoughData() bool { return t.at(wholeShop, t.Latest).Lines >= fewestLines }

// Others is one edition with one customer's own orders taken out.
type Others struct {
	All, Own *Table
	Week     Week
}

// totals stay in range while the table waits to be renewed after a change to old orders.
func (o Others) totals(key int64) (lines, returned int64) {
	all, own := o.All.at(key, o.Week), o.Own.at(key, o.Week)
	lines = max(all.Lines-own.Lines, 0)
	return lines, min(max(all.Returned-own.Returned, 0), lines*Whole)
}

// Known reports whether others have bought enough for a comparison.
func (o Others) Known() bool {
	lines, _ := o.totals(wholeShop)
	return lines >= fewestLines
}

// Usual is the share of some goods that others return.
func (o Others) Usual(goods Goods) int64 {
	lines, returned := o.totals(wholeShop)
	share := returned / max(lines, 1)
	keys, count := goods.keys()
	for _, key := range keys[1:count] {
		lines, returned = o.totals(key)
		share = (returned + priorLines*share) / (lines + priorLines)
	}
	return share
}

// Tally gathers a Table from lines in any order. It is not safe for concurrent use.
type Tally struct {
	latest  Week
	changes map[cell]change
}

type cell struct {
	key  int64
	week Week
}

type change struct{ lines, returned int64 }

// NewTally starts on the editions up to one.
func NewTally(latest Week) *Tally { return &Tally{latest, map[cell]change{}} }

// Latest is the last edition that is gathered.
func (t *Tally) Latest() Week { return t.latest }

// Add counts a line with its returned share from one edition on, or stops counting it when sign is -1.
func (t *Tally) Add(goods Goods, from Week, returned int64, sign int) {
	keys, count := goods.keys()
	for _, key := range keys[:count] {
		at := cell{key, max(from, t.latest-weeksKept)}
		sum := t.changes[at]
		sum.lines += int64(sign)
		sum.returned += int64(sign) * returned
		if sum == (change{}) {
			delete(t.changes, at)
		} else {
			t.changes[at] = sum
		}
	}
}

// Empty reports whether all that was added cancels out.
func (t *Tally) Empty() bool { return len(t.changes) == 0 }

// Table gives what has been gathered.
func (t *Tally) Table() *Table {
	table := &Table{Latest: t.latest, Series: map[int64][]point{}}
	for at, sum := range t.changes {
		step := point{Week: at.week, Lines: sum.lines, Returned: sum.returned}
		table.Series[at.key] = append(table.Series[at.key], step)
	}
	for _, series := range table.Series {
		slices.SortFunc(series, func(a, b point) int { return cmp.Compare(a.Week, b.Week) })
		for i := 1; i < len(series); i++ {
			series[i].Lines += series[i-1].Lines
			series[i].Returned += series[i-1].Returned
		}
	}
	return table
}
