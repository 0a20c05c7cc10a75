// Package baselines tracks how much of a shop's goods is returned, week by week. A week's baselines depend only on the
// orders as they stood when the week began. So today's orders change no baseline, and a past moment can be scored with
// the baselines of its own week.
package baselines

import (
	"cmp"
	"slices"
	"sort"
	"time"
)

// Week numbers the weekly baselines. Each takes effect on a Monday at 00:00 UTC, and includes nothing later.
type Week int32

const (
	weekSeconds = 7 * 24 * 60 * 60
	firstMonday = 4 * 24 * 60 * 60 // in Unix time
)

// WeekAt is the week in force at a moment.
func WeekAt(at time.Time) Week { return Week(max(at.Unix()-firstMonday, 0) / weekSeconds) }

// WeekKnowing is the first week whose baselines include what happened at a moment.
func WeekKnowing(at time.Time) Week { return WeekAt(at.Add(-time.Second)) + 1 }

// Start is when the week's baselines take effect.
func (w Week) Start() time.Time { return time.Unix(firstMonday+int64(w)*weekSeconds, 0).UTC() }

const (
	// Whole is one item, or all of a line. Shares are kept in millionths, since sums of integers do not depend on the
	// order of adding.
	Whole = 1_000_000
	// With fewer lines from other customers than this, there is no baseline yet.
	fewestLines = 50
	// A product starts with this many lines at its category's rate, and a category at the shop's.
	priorLines = 20
	// Weeks older than three years are dropped.
	weeksKept = 157
)

// Goods is what a line is compared by. Either id can be 0.
type Goods struct{ Product, Category int64 }

const wholeShop = 0

// keys lists the goods' series from the widest to the narrowest: the shop, the category, the product.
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

// point has the running totals of some goods from one week on. A line counts once whatever its quantity, so that one
// bulk buyer does not decide what is usual.
type point struct {
	_        struct{} `cbor:",toarray"`
	Week     Week
	Lines    int64
	Returned int64 // the sum of the lines' returned shares
}

// Table has the baselines of all weeks up to Latest. It is immutable.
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

// First is the oldest week that has any data.
func (t *Table) First() Week {
	if series := t.Series[wholeShop]; len(series) > 0 {
		return series[0].Week
	}
	return t.Latest
}

// HasEnoughData reports whether the shop has sold enough to have a baseline.
func (t *Table) HasEnoughData() bool { return t.at(wholeShop, t.Latest).Lines >= fewestLines }

// Others is one week's baselines without one customer's own orders.
type Others struct {
	All, Own *Table
	Week     Week
}

// totals clamps its results, since the table can be out of date after a change to old orders.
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

// NewTally returns an empty Tally for the weeks up to latest.
func NewTally(latest Week) *Tally { return &Tally{latest, map[cell]change{}} }

func (t *Tally) Latest() Week { return t.latest }

// Add counts a line with its returned share from one week on, or stops counting it when sign is -1.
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

// Tells is the earlier name of HasEnoughData. It is kept because a released signature of engine has Table in it.
func (t *Table) Tells() bool { return t.HasEnoughData() }
