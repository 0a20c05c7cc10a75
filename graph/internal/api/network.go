package api

import (
	"cmp"
	"context"
	"slices"

	"github.com/goodfaith-dev/goodfaith/internal/analysis/rings"
	"github.com/goodfaith-dev/goodfaith/models"
)

const (
	deepestGraph = 6
	largestGraph = 500
	membersShown = 200
)

// LinkGraph is the schema's LinkGraph.
type LinkGraph struct {
	Nodes     []*Customer
	Edges     []LinkEdge
	Truncated bool
}

// LinkEdge is the schema's LinkEdge.
type LinkEdge struct {
	Source, Target string
	Via            []models.FingerprintKind
}

func (c *Customer) LinkGraph(depth, maxNodes *int) (*LinkGraph, error) {
	steps, most := or(depth, 2), or(maxNodes, membersShown)
	if err := cmp.Or(within("depth", steps, 0, deepestGraph), within("maxNodes", most, 1, largestGraph)); err != nil {
		return nil, err
	}
	graph, err := rings.Walk(c.set.view, c.ID(), steps, most)
	if err != nil {
		return nil, err
	}
	nodes, err := c.set.reading.customers(graph.IDs...)
	edges := mapped(graph.Links, func(link models.Link) LinkEdge { return LinkEdge{link.CustomerID, link.LinkedID, link.Via().Names()} })
	return &LinkGraph{nodes, edges, graph.Truncated}, err
}

// Ring is the schema's Ring.
type Ring struct {
	*rings.Ring
	members func() (*customerSet, error)
}

func (r *Ring) shownIDs() []string { return r.MemberIDs[:min(r.Size(), membersShown)] }

func (r *Ring) Members() ([]*Customer, error) { return pickLater(r.members, r.shownIDs()...) }

func (q Queries) Rings(ctx context.Context, minSize, first *int, after *string) (*RingConnection, error) {
	page, err := newPager("rings", 3, first, after)
	if err != nil {
		return nil, err
	}
	r := read(ctx, q.App)
	found, err := rings.Rings(r.view)
	found = slices.DeleteFunc(found, func(ring *rings.Ring) bool { return ring.Size() < or(minSize, 0) })
	rings := cut(page, mapped(found, func(ring *rings.Ring) *Ring { return &Ring{Ring: ring} }),
		func(ring *Ring) place { return place{Rank: ring.Rank(), ID: ring.ID} })
	members := r.laterSet(slices.Concat(mapped(rings.Nodes, (*Ring).shownIDs)...))
	for _, ring := range rings.Nodes {
		ring.members = members
	}
	return rings, err
}
