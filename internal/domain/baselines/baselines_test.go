package baselines

import (
	"testing"
	"time"
)

func TestAnEditionKnowsWhatHappenedUpToItsStart(t *testing.T) {
	monday := time.Date(2026, time.November, 30, 0, 0, 0, 0, time.UTC)
	week := WeekAt(monday)
	if !week.Start().Equal(monday) || WeekAt(monday.Add(-time.Second)) != week-1 {
		t.Errorf("the week of %s starts at %s", monday, week.Start())
	}
	if WeekKnowing(monday) != week || WeekKnowing(monday.Add(time.Second)) != week+1 {
		t.Errorf("%s is first known in week %d, not %d", monday, WeekKnowing(monday), week)
	}
}

func sell(tally *Tally, goods Goods, week Week, kept, returned int) {
	for range kept {
		tally.Add(goods, week, 0, +1)
	}
	for range returned {
		tally.Add(goods, week, Whole, +1)
	}
}

func TestGoodsBorrowFromTheirCategoryAndTheShop(t *testing.T) {
	dress, candle := Goods{Product: 1, Category: 1}, Goods{Product: 2, Category: 2}
	all, own := NewTally(1001), NewTally(1001)
	sell(all, dress, 1000, 16, 64)
	sell(all, candle, 1000, 80, 0)
	sell(all, candle, 1001, 0, 40)
	sell(own, candle, 1001, 0, 40)
	for _, week := range []Week{1000, 1001} { // the later returns are all the customer's own
		others := Others{All: all.Table(), Own: own.Table(), Week: week}
		for goods, want := range map[Goods]int64{
			{Product: 9}: 400_000, {Product: 9, Category: 1}: 720_000, dress: 784_000, candle: 16_000,
		} {
			if got := others.Usual(goods); got != want || !others.Known() {
				t.Errorf("in week %d, %v has %d, not %d", week, goods, got, want)
			}
		}
	}
	if (Others{All: all.Table(), Own: own.Table(), Week: 999}).Known() {
		t.Error("an edition knows what came later")
	}
}

func TestOldEditionsAreFoldedIntoOne(t *testing.T) {
	tally := NewTally(1000)
	for week := range Week(1001) {
		sell(tally, Goods{}, week, 1, 0)
	}
	table := tally.Table()
	kept, lines := len(table.Series[wholeShop]), table.at(wholeShop, 1000).Lines
	if kept != weeksKept+1 || lines != 1001 {
		t.Errorf("%d editions have %d lines", kept, lines)
	}
}
