package baselines

import (
	"cmp"
	"slices"
)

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
