package engine

import (
	"math"
	"time"

	"github.com/goodfaith-dev/goodfaith/internal/domain/baselines"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	// Every customer is taken to have kept this many items more, as others would, so that a short record says little.
	itemsOnTrust = 3
	// The items of one order come back together, so they are no more evidence than this many.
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

func (c *comparison) turnTo(edition baselines.Week) {
	if c.others.Week == edition {
		return
	}
	c.others.Week, c.usual = edition, 0
	for goods, items := range c.bought {
		c.usual += items * c.others.Usual(goods)
	}
}

func (c *comparison) summary() models.UnusualReturns {
	if c.items == 0 || !c.others.Known() {
		return models.UnusualReturns{}
	}
	items, returned, usual := float64(c.items), float64(c.returned)/baselines.Whole, float64(c.usual)/baselines.Whole
	onTrust := itemsOnTrust * items / float64(c.evidence)
	// One parcel can go back for a reason that says nothing of the customer.
	habit := float64(min(c.orders, fewestOrdersForReturns)) / fewestOrdersForReturns
	return models.UnusualReturns{
		Items: int(c.items), Returned: math.Round(10*returned) / 10, Usual: math.Round(10*usual) / 10,
		Unusualness: int(math.Round(100 * habit * max(returned-usual, 0) / (items - usual + onTrust))),
	}
}

// newComparison starts from a customer's counted orders. all has every order of theirs, to take out of the norms.
func (s *Scorer) newComparison(all, counted []*models.Order, edition baselines.Week) *comparison {
	own := baselines.NewTally(s.norms.Latest)
	for _, order := range all {
		s.CountInNorms(own, order, +1)
	}
	others := baselines.Others{All: s.norms, Own: own.Table(), Week: edition}
	c := &comparison{others: others, bought: map[baselines.Goods]int64{}}
	for _, order := range counted {
		c.add(order, s.ReturnOf(order), +1)
	}
	return c
}

// compare passes over a customer with no return, as most are, so that they cost nothing and no renewal rewrites them.
func (t *tally) compare() models.UnusualReturns {
	if t.norms == nil || t.totals.RefundedOrders == 0 {
		return models.UnusualReturns{}
	}
	if t.compared == nil {
		t.compared = t.newComparison(t.all, t.counted, t.edition)
	}
	t.compared.turnTo(t.edition)
	return t.compared.summary()
}

// CompareReturns gives what Assess does in Unusual, and does so for a customer with no return too.
func (s *Scorer) CompareReturns(orders []*models.Order, now time.Time) models.UnusualReturns {
	if s.norms == nil || s.isPlaceholder(orders) {
		return models.UnusualReturns{}
	}
	var counted []*models.Order
	for _, order := range orders {
		if s.read(order, now).counted {
			counted = append(counted, order)
		}
	}
	return s.newComparison(orders, counted, s.editionAt(now)).summary()
}

// IsUnusual reports whether a customer returns enough beyond what is usual to stand out.
func (s *Scorer) IsUnusual(compared models.UnusualReturns) bool {
	return compared.Unusualness >= s.settings.Returns.Unusualness.Low
}

// judgesByShop reports whether a comparison takes the place of the fixed rates.
func (s *Scorer) judgesByShop(compared models.UnusualReturns) bool {
	return s.settings.Returns.CompareWithShop && compared.Known()
}

// excuses reports whether a customer's returns count for nothing, since others return as much.
func (s *Scorer) excuses(compared models.UnusualReturns) bool {
	return s.judgesByShop(compared) && !s.IsUnusual(compared)
}
