// Package rings follows links further than a score does: out from one customer, and across the whole shop.
package rings

import (
	"github.com/goodfaith-dev/goodfaith/internal/state/store"
	"github.com/goodfaith-dev/goodfaith/models"
)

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
					position[link.LinkedID], graph.IDs = len(graph.IDs), append(graph.IDs, link.LinkedID)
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
