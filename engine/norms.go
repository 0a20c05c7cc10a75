package engine

import (
	"iter"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A younger order has hardly had the time to come back, and would make its goods look kept.
const ageForNorms = 14 * day

// WithNorms gives a Scorer that compares each customer with the rest of the shop. With nil it compares nobody.
func (s *Scorer) WithNorms(table *baselines.Table) *Scorer {
	comparing := *s
	comparing.norms = table
	return &comparing
}

// WithEveryRenewal gives a Scorer whose replays also have a step for each renewal of the norms that can move no score.
func (s *Scorer) WithEveryRenewal() *Scorer {
	thorough := *s
	thorough.everyRenewal = true
	return &thorough
}

// ForScoresAlone gives a Scorer that makes no comparison unless scores depend on it, which is quicker in a replay.
func (s *Scorer) ForScoresAlone() *Scorer {
	if s.settings.Returns.CompareWithShop {
		return s
	}
	return s.WithNorms(nil)
}

// editionAt is the edition of the norms by which a moment is judged.
func (s *Scorer) editionAt(at time.Time) baselines.Week {
	if s.norms == nil {
		return 0
	}
	return min(baselines.WeekAt(at), s.norms.Latest)
}

// CountInNorms adds an order to each edition as it then stood, or takes it out when sign is -1. Nobody's orders are
// left out, since a shop can seldom tie a refund to one.
func (s *Scorer) CountInNorms(into *baselines.Tally, order *models.Order, sign int) {
	first := baselines.WeekKnowing(order.CreatedAt.Add(ageForNorms))
	if order.CustomerID == "" || order.PartOf != 0 || first > into.Latest() {
		return
	}
	count := func(read reading, week baselines.Week, sign int) {
		if !read.counted {
			return
		}
		for line := range soldLines(read.Order, read.returned) {
			into.Add(line.goods, week, line.returned/line.items, sign)
		}
	}
	moments := s.moments(order)
	var before reading
	var done baselines.Week
	for _, moment := range moments {
		week := max(first, baselines.WeekKnowing(moment))
		if week == done || week > into.Latest() {
			continue
		}
		version := order
		if moments[len(moments)-1].After(week.Start()) {
			version = s.orderAt(order, week.Start())
		}
		after := s.read(version, week.Start())
		count(before, week, -sign)
		count(after, week, sign)
		before, done = after, week
	}
}

// soldLine is a line as the norms see it.
type soldLine struct {
	goods    baselines.Goods
	items    int64 // at least 1
	returned int64 // in millionths of an item
}

// soldLines takes an order with no lines as one item.
func soldLines(order *models.Order, returned *Return) iter.Seq[soldLine] {
	return func(yield func(soldLine) bool) {
		spread := unnamedShare(order, returned)
		if len(order.Lines) == 0 {
			yield(soldLine{items: 1, returned: spread})
		}
		for i, line := range order.Lines {
			sold := soldLine{goods: baselines.Goods{Product: line.ProductID}, items: int64(line.Quantity)}
			if len(line.Categories) > 0 {
				sold.goods.Category = slices.Min(line.Categories)
			}
			if returned != nil {
				sold.returned = int64(returned.Units[i])*baselines.Whole + sold.items*spread
			}
			if sold.items > 0 && !yield(sold) {
				return
			}
		}
	}
}

// unnamedShare is how much of an order came back by a return that names no item. Many shops refund only by amount.
func unnamedShare(order *models.Order, returned *Return) int64 {
	switch {
	case returned == nil, slices.ContainsFunc(returned.Units, func(units int) bool { return units > 0 }):
		return 0
	case returned.Full, len(order.Refunds) == 0: // the latter is known by its status alone
		return baselines.Whole
	case order.TotalUnknown, !order.Total.IsPositive():
		return 0
	}
	return max(int64(returned.Amount.InexactFloat64()/order.Total.InexactFloat64()*baselines.Whole), 0)
}
