// Package rings follows links further than a score does: out from one customer, and across the whole shop.
package rings

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/shopspring/decimal"

	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

// Ring is a group of customers who are all connected by links, directly or through each other.
type Ring struct {
	ID            string   // the lowest id of a member
	MemberIDs     []string // the lowest score first
	HighRiskCount int      // RISK, CRITICAL or blocked
	BlockedCount  int
	LowestScore   int
	RefundValue   decimal.Decimal

	scoreSum int
}

func (r *Ring) Size() int { return len(r.MemberIDs) }

// AverageScore is the mean of the members' scores, to two places.
func (r *Ring) AverageScore() float64 { return float64(r.averageHundredths()) / 100 }

func (r *Ring) averageHundredths() int { return (100*r.scoreSum + r.Size()/2) / r.Size() }

// Rank is lower for a worse ring: more high-risk members, then a lower average score, then more members.
func (r *Ring) Rank() []int64 {
	return []int64{int64(-r.HighRiskCount), int64(r.averageHundredths()), int64(-r.Size())}
}

// Rings lists the shop's rings, the worst first.
func Rings(view store.View) ([]*Ring, error) {
	groups := unionFind{}
	if err := view.EachLinkedPair(func(pair store.Pair) { groups.join(pair.CustomerID, pair.LinkedID) }); err != nil {
		return nil, fmt.Errorf("load the shop's links: %w", err)
	}
	standings, err := view.LinkedStandings()
	if err != nil {
		return nil, err
	}
	slices.SortFunc(standings, func(a, b store.Standing) int {
		return cmp.Or(cmp.Compare(a.Score, b.Score), cmp.Compare(a.ID, b.ID))
	})

	byID := map[string]*Ring{}
	var rings []*Ring
	for _, member := range standings {
		id := groups.root(member.ID)
		if byID[id] == nil {
			byID[id] = &Ring{ID: id, LowestScore: member.Score}
			rings = append(rings, byID[id])
		}
		byID[id].add(member)
	}
	// A link that came between the two queries can leave a member alone.
	rings = slices.DeleteFunc(rings, func(ring *Ring) bool { return ring.Size() < 2 })
	slices.SortFunc(rings, func(a, b *Ring) int {
		return cmp.Or(slices.Compare(a.Rank(), b.Rank()), cmp.Compare(a.ID, b.ID))
	})
	return rings, nil
}

func (r *Ring) add(member store.Standing) {
	r.MemberIDs = append(r.MemberIDs, member.ID)
	r.scoreSum += member.Score
	r.RefundValue = r.RefundValue.Add(decimal.New(member.RefundValue, -2))
	if member.Blocked {
		r.BlockedCount++
	}
	if member.Blocked || member.Segment.HighRisk() {
		r.HighRiskCount++
	}
}

// unionFind maps an id to a lower one in the same group.
type unionFind map[string]string

func (u unionFind) root(id string) string {
	for {
		parent, has := u[id]
		if !has {
			return id
		}
		if grandparent, has := u[parent]; has {
			u[id] = grandparent
		}
		id = parent
	}
}

func (u unionFind) join(a, b string) {
	if a, b = u.root(a), u.root(b); a != b {
		u[max(a, b)] = min(a, b)
	}
}

// Graph is some customers and the links among them, each link once. Dismissed links are left out.
type Graph struct {
	IDs       []string // nearest first
	Links     []models.Link
	Truncated bool // the limit on nodes left some out
}

// Walk goes out from a customer over at most depth links, with one query for each step.
func Walk(view store.View, start string, depth, mostNodes int) (Graph, error) {
	graph := Graph{IDs: []string{start}}
	position := map[string]int{start: 0}
	for step, frontier := 0, graph.IDs; len(frontier) > 0; step++ {
		links, err := view.Links(frontier)
		if err != nil {
			return Graph{}, err
		}
		known := len(graph.IDs)
		for _, id := range frontier {
			for _, link := range links[id] {
				_, reached := position[link.LinkedID]
				switch {
				case link.Dismissal != nil, !reached && step == depth:
					continue
				case !reached && len(graph.IDs) == mostNodes:
					graph.Truncated = true
					continue
				case !reached:
					position[link.LinkedID] = len(graph.IDs)
					graph.IDs = append(graph.IDs, link.LinkedID)
				}
				if position[id] < position[link.LinkedID] {
					graph.Links = append(graph.Links, link)
				}
			}
		}
		frontier = graph.IDs[known:]
	}
	return graph, nil
}
