package chart

import (
	"fmt"
	"math"

	"github.com/a-h/templ"
)

const (
	linkLength     = 200.0
	layoutRounds   = 150
	mostEdgeLabels = 15
)

// Graph is a connected network. Its first node is the one that it is about.
type Graph struct {
	Title string
	Nodes []Node
	Edges []Edge
}

// Node is a circle with a value in it and two lines under it.
type Node struct{ Value, Label, Detail, Tooltip, Tone, Address string }

// Edge joins two nodes, given by their positions.
type Edge struct {
	From, To       int
	Label, Tooltip string
	Link           templ.Attributes // of its <a>
}

type place struct{ x, y float64 }

// layOut moves each node, again and again, to where its distances to the others best match the number of links
// between them. It uses no chance, so a graph always looks the same.
func (g Graph) layOut() []place {
	hops, places := g.hops(), make([]place, len(g.Nodes))
	for i := range places {
		angle := 2 * math.Pi * float64(i) / float64(max(len(places)-1, 1))
		places[i] = place{hops[0][i] * math.Cos(angle), hops[0][i] * math.Sin(angle+0.2)}
	}
	for range layoutRounds {
		for i := range places {
			places[i] = bestPlace(i, places, hops[i])
		}
	}
	// The more links each node has, the closer they huddle, so the drawing is spread to leave room for labels.
	spread := linkLength * max(1, math.Sqrt(float64(len(g.Edges))/float64(len(g.Nodes))))
	for i, at := range lyingFlat(places) {
		places[i] = place{at.x * spread * 1.25, at.y * spread * 0.9}
	}
	return places
}

func bestPlace(node int, places []place, hops []float64) place {
	var best place
	var weights float64
	for other, at := range places {
		if other == node {
			continue
		}
		dx, dy := places[node].x-at.x, places[node].y-at.y
		stretch, weight := hops[other]/max(math.Hypot(dx, dy), 0.001), 1/(hops[other]*hops[other])
		best = place{best.x + weight*(at.x+dx*stretch), best.y + weight*(at.y+dy*stretch)}
		weights += weight
	}
	return place{best.x / max(weights, 0.001), best.y / max(weights, 0.001)}
}

// lyingFlat turns a layout so that it is widest from left to right.
func lyingFlat(places []place) []place {
	var widest place
	for i, a := range places {
		for _, b := range places[i+1:] {
			if math.Hypot(b.x-a.x, b.y-a.y) > math.Hypot(widest.x, widest.y) {
				widest = place{b.x - a.x, b.y - a.y}
			}
		}
	}
	sin, cos := math.Sincos(-math.Atan2(widest.y, widest.x))
	turned := make([]place, len(places))
	for i, at := range places {
		turned[i] = place{at.x*cos - at.y*sin, at.x*sin + at.y*cos}
	}
	return turned
}

// hops returns the length of the shortest path between each two nodes.
func (g Graph) hops() [][]float64 {
	hops := make([][]float64, len(g.Nodes))
	for i := range hops {
		hops[i] = make([]float64, len(g.Nodes))
		for j := range hops[i] {
			if i != j {
				hops[i][j] = float64(len(g.Nodes))
			}
		}
	}
	for _, edge := range g.Edges {
		hops[edge.From][edge.To], hops[edge.To][edge.From] = 1, 1
	}
	for via := range hops {
		for i := range hops {
			for j := range hops {
				hops[i][j] = min(hops[i][j], hops[i][via]+hops[via][j])
			}
		}
	}
	return hops
}

// viewBox leaves room for the labels of the outermost nodes.
func viewBox(places []place) string {
	low, high := places[0], places[0]
	for _, at := range places {
		low, high = place{min(low.x, at.x), min(low.y, at.y)}, place{max(high.x, at.x), max(high.y, at.y)}
	}
	return fmt.Sprintf("%.0f %.0f %.0f %.0f", low.x-100, low.y-40, high.x-low.x+200, high.y-low.y+110)
}

// faint reports whether an edge's label waits for the pointer or the focus, to keep a dense graph readable.
func (g Graph) faint(edge Edge) bool {
	return len(g.Edges) > mostEdgeLabels && edge.From != 0 && edge.To != 0
}

// labelPlace is off the middle, where the diagonals of a regular figure would all cross.
func labelPlace(from, to place) place {
	return place{from.x + (to.x-from.x)*0.56, from.y + (to.y-from.y)*0.56}
}
