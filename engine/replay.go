package engine

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// OrderChange is one order going from one version to the next. Before is nil for a new order.
type OrderChange struct{ Before, After *models.Order }

// NeighbourChange is a difference in a customer's Neighbours at some moment of the past.
type NeighbourChange struct {
	At       time.Time
	LinkedID string
	Delta    models.Neighbours
}

// Step is one moment of a customer's past.
type Step struct {
	At       time.Time
	Orders   []OrderChange
	NewLinks []string // the ids of the accounts that became linked
	Cause    models.Cause
	Before   *models.Customer
	After    *models.Customer
}

type orderMoment struct {
	at    time.Time
	order *models.Order
}

// Replay walks through a customer's past up to a moment, and scores each step with only what was known by then.
// Its cost grows in proportion to the number of orders. No device counts as tainted.
func (s *Scorer) Replay(orders []*models.Order, neighbours []NeighbourChange, until time.Time) iter.Seq[Step] {
	return func(yield func(Step) bool) {
		moments := sortedMoments(orders)
		neighbours := slices.SortedStableFunc(slices.Values(neighbours), func(a, b NeighbourChange) int { return a.At.Compare(b.At) })
		t, versions := newTally(s, nil), map[int64]*models.Order{}
		current := models.NewCustomer("")
		for {
			at := current.Own.ValidUntil
			if len(moments) > 0 {
				at = earlier(at, moments[0].at)
			}
			if len(neighbours) > 0 {
				at = earlier(at, neighbours[0].At)
			}
			if at.IsZero() || at.After(until) {
				return
			}
			next := *current
			step := Step{At: at, Cause: models.CauseTime, Before: current, After: &next}
			for ; len(neighbours) > 0 && !neighbours[0].At.After(at); neighbours = neighbours[1:] {
				next.Neighbours, step.Cause = next.Neighbours.Plus(neighbours[0].Delta), models.CauseLink
				if neighbours[0].Delta.Linked > 0 {
					step.NewLinks = append(step.NewLinks, neighbours[0].LinkedID)
				}
			}
			for ; len(moments) > 0 && !moments[0].at.After(at); moments = moments[1:] {
				order := moments[0].order
				change := OrderChange{versions[order.ID], OrderAt(order, at)}
				t.replace(change.Before, change.After)
				versions[order.ID], step.Orders = change.After, append(step.Orders, change)
				next.ID, next.Email, next.Name = order.CustomerID, order.Email, cmp.Or(order.Name, next.Name)
			}
			if len(step.Orders) > 0 {
				step.Cause = CauseOf(step.Orders)
			}
			next.Own = t.assess(at)
			s.Conclude(&next)
			if current = &next; !yield(step) {
				return
			}
		}
	}
}

func sortedMoments(orders []*models.Order) []orderMoment {
	var moments []orderMoment
	for _, order := range orders {
		for _, at := range Moments(order) {
			moments = append(moments, orderMoment{at, order})
		}
	}
	slices.SortFunc(moments, func(a, b orderMoment) int {
		return cmp.Or(a.at.Compare(b.at), models.CompareOrders(a.order, b.order))
	})
	return moments
}

// RiskTurns lists the moments at which a customer's own rating entered and left the high-risk segments, in turn.
func (s *Scorer) RiskTurns(orders []*models.Order, until time.Time) []time.Time {
	var turns []time.Time
	for step := range s.Replay(orders, nil, until) {
		if step.Before.Own.Rating.Segment.HighRisk() != step.After.Own.Rating.Segment.HighRisk() {
			turns = append(turns, step.At)
		}
	}
	return turns
}

// NeighbourHistory gives the changes that one link brought, given the RiskTurns of the account at its far end.
func (s *Scorer) NeighbourHistory(link models.Link, turns []time.Time) []NeighbourChange {
	since := s.LinkedSince(link.Evidence)
	changes := []NeighbourChange{{since, link.LinkedID, models.Neighbours{Linked: 1}}}
	for i, at := range turns {
		changes = append(changes, NeighbourChange{later(at, since), link.LinkedID, models.Neighbours{HighRisk: 1 - 2*(i%2)}})
	}
	return changes
}
