package engine

import (
	"time"

	"github.com/goodfaith-dev/goodfaith/models"
)

// NeighbourChange is a difference in a customer's Neighbours at some moment of the past.
type NeighbourChange struct {
	At    time.Time
	Delta models.Neighbours
	Found *models.Link // set where the change is the link's beginning
	// Renewal is set where the change comes of a renewal of the shop's norms.
	Renewal bool
}

// Standings lists the changes in what a customer counted as to their neighbours, after starting as a plain one.
func (s *Scorer) Standings(past Past, until time.Time) (changes []NeighbourChange) {
	for step := range s.Wordless().ForScoresAlone().Replay(Past{Orders: past.Orders, Marks: past.Marks}, until) {
		if before, after := step.Before.AsNeighbour(), step.After.AsNeighbour(); before != after {
			changes = append(changes,
				NeighbourChange{At: step.At, Delta: after.Plus(negated(before)), Renewal: step.Renewal})
		}
	}
	return changes
}

// NeighbourHistory gives the changes that one link brought, given the Standings of the account at its far end.
func (s *Scorer) NeighbourHistory(link models.Link, standings []NeighbourChange) []NeighbourChange {
	since, total := s.LinkedSince(link.Evidence), models.Neighbours{Linked: 1}
	changes := []NeighbourChange{{At: since, Delta: total, Found: &link}}
	for _, change := range standings {
		if link.Dismissal == nil || change.At.Before(link.Dismissal.At) {
			change.At, change.Renewal = later(change.At, since), change.Renewal && change.At.After(since)
			changes, total = append(changes, change), total.Plus(change.Delta)
		}
	}
	if link.Dismissal != nil {
		changes = append(changes, NeighbourChange{At: later(link.Dismissal.At, since), Delta: negated(total)})
	}
	return changes
}

func negated(n models.Neighbours) models.Neighbours {
	return models.Neighbours{
		Linked: -n.Linked, HighRisk: -n.HighRisk, Blocked: -n.Blocked, EarlierCoupons: -n.EarlierCoupons,
	}
}
