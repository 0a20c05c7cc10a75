package engine

import (
	"iter"
	"math"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

// A younger order has had little time to be returned, and would lower the baseline.
const ageForBaseline = 14 * day

// WithNorms returns a Scorer that compares each customer with the shop's baselines. With nil it compares nobody.
func (s *Scorer) WithNorms(table *baselines.Table) *Scorer {
	comparing := *s
	comparing.baselines = table
	return &comparing
}

// WithEveryRenewal returns a Scorer whose replays have a step for every baseline refresh, even if no score moves.
func (s *Scorer) WithEveryRenewal() *Scorer {
	thorough := *s
	thorough.everyRefresh = true
	return &thorough
}

// ForScoresAlone gives a Scorer that makes no comparison unless scores depend on it, which is quicker in a replay.
func (s *Scorer) ForScoresAlone() *Scorer {
	if s.settings.Returns.CompareWithShop {
		return s
	}
	return s.WithNorms(nil)
}

// baselineWeekAt is the week whose baselines apply at a moment.
func (s *Scorer) baselineWeekAt(at time.Time) baselines.Week {
	if s.baselines == nil {
		return 0
	}
	return min(baselines.WeekAt(at), s.baselines.Latest)
}

// CountInNorms adds an order to each week's baselines as it then stood, or takes it out when sign is -1. Orders without
// an identified customer are excluded, since a shop can seldom tie a refund to one.
func (s *Scorer) CountInNorms(into *baselines.Tally, order *models.Order, sign int) {
	first := baselines.WeekKnowing(order.CreatedAt.Add(ageForBaseline))
	if order.CustomerID == "" || order.PartOf != 0 || first > into.Latest() {
		return
	}
	count := func(current classified, week baselines.Week, sign int) {
		if !current.counted {
			return
		}
		for line := range soldLines(current.Order, current.returned) {
			into.Add(line.goods, week, line.returned/line.items, sign)
		}
	}
	moments := s.moments(order)
	var before classified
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
		after := s.classify(version, week.Start())
		count(before, week, -sign)
		count(after, week, sign)
		before, done = after, week
	}
}

// soldLine is an order line as the baselines count it.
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

// unnamedShare is the returned share of an order whose refunds name no item. Many shops refund only by amount.
func unnamedShare(order *models.Order, returned *Return) int64 {
	switch {
	case returned == nil, slices.ContainsFunc(returned.Units, func(units int) bool { return units > 0 }):
		return 0
	case returned.Full, len(order.Refunds) == 0: // with no refund, only the status shows the return
		return baselines.Whole
	case order.TotalUnknown, !order.Total.IsPositive():
		return 0
	}
	return max(int64(returned.Amount.InexactFloat64()/order.Total.InexactFloat64()*baselines.Whole), 0)
}

const (
	// Every customer is assumed to have kept this many more items, so that a short history counts for little.
	priorItems = 3
	// The items of one order are returned together, so an order is worth at most this many items of evidence.
	mostEvidencePerOrder = 3
)

// comparison holds a customer's counted items beside what others return of them.
type comparison struct {
	others          baselines.Others
	bought          map[baselines.Goods]int64
	orders          int64
	items, evidence int64
	returned, usual int64 // in millionths of an item
}

func (c *comparison) add(order *models.Order, returned *Return, sign int64) {
	var items int64
	for line := range soldLines(order, returned) {
		items += line.items
		c.bought[line.goods] += sign * line.items
		c.returned += sign * line.returned
		c.usual += sign * line.items * c.others.Usual(line.goods)
	}
	c.orders += sign
	c.items += sign * items
	c.evidence += sign * min(items, mostEvidencePerOrder)
}

func (c *comparison) useWeek(week baselines.Week) {
	if c.others.Week == week {
		return
	}
	c.others.Week, c.usual = week, 0
	for goods, items := range c.bought {
		c.usual += items * c.others.Usual(goods)
	}
}

func (c *comparison) summary() models.UnusualReturns {
	if c.items == 0 || !c.others.Known() {
		return models.UnusualReturns{}
	}
	items, returned, usual := float64(c.items), float64(c.returned)/baselines.Whole, float64(c.usual)/baselines.Whole
	prior := priorItems * items / float64(c.evidence)
	// One parcel can be returned for a reason that says nothing about the customer.
	confidence := float64(min(c.orders, fewestOrdersForReturns)) / fewestOrdersForReturns
	return models.UnusualReturns{
		Items: int(c.items), Returned: math.Round(10*returned) / 10, Usual: math.Round(10*usual) / 10,
		Unusualness: int(math.Round(100 * confidence * max(returned-usual, 0) / (items - usual + prior))),
	}
}

// newComparison starts from a customer's counted orders. all has every order of theirs, to exclude from the baselines.
func (s *Scorer) newComparison(all, counted []*models.Order, week baselines.Week) *comparison {
	own := baselines.NewTally(s.baselines.Latest)
	for _, order := range all {
		s.CountInNorms(own, order, +1)
	}
	others := baselines.Others{All: s.baselines, Own: own.Table(), Week: week}
	c := &comparison{others: others, bought: map[baselines.Goods]int64{}}
	for _, order := range counted {
		c.add(order, s.ReturnOf(order), +1)
	}
	return c
}

// compare skips customers with no return. Most have none, so a baseline refresh need not rewrite them.
func (t *tally) compare() models.UnusualReturns {
	if t.baselines == nil || t.totals.RefundedOrders == 0 {
		return models.UnusualReturns{}
	}
	if t.compared == nil {
		t.compared = t.newComparison(t.all, t.counted, t.week)
	}
	t.compared.useWeek(t.week)
	return t.compared.summary()
}

// CompareReturns returns what Assess puts in Unusual, but also for a customer with no return.
func (s *Scorer) CompareReturns(orders []*models.Order, now time.Time) models.UnusualReturns {
	if s.baselines == nil || s.isPlaceholder(orders) {
		return models.UnusualReturns{}
	}
	var counted []*models.Order
	for _, order := range orders {
		if s.classify(order, now).counted {
			counted = append(counted, order)
		}
	}
	return s.newComparison(orders, counted, s.baselineWeekAt(now)).summary()
}

// IsUnusual reports whether a customer returns enough beyond what is usual to stand out.
func (s *Scorer) IsUnusual(compared models.UnusualReturns) bool {
	return compared.Unusualness >= s.settings.Returns.Unusualness.Low
}

// usesBaseline reports whether the comparison with the shop replaces the fixed rates.
func (s *Scorer) usesBaseline(compared models.UnusualReturns) bool {
	return s.settings.Returns.CompareWithShop && compared.Known()
}

// returnsAreUsual reports whether a customer's returns are not penalised, because others return as much.
func (s *Scorer) returnsAreUsual(compared models.UnusualReturns) bool {
	return s.usesBaseline(compared) && !s.IsUnusual(compared)
}
