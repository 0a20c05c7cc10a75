package chart

import (
	"math"
	"slices"
	"testing"
)

func TestAnAxisHasRoundStepsThatReachTheHighestValue(t *testing.T) {
	for highest, want := range map[float64][]float64{0: {0, 1}, 4: {0, 1, 2, 3, 4}, 5: {0, 2, 4, 6}, 1240: {0, 500, 1000, 1500}} {
		if got := axisFor(highest, 1).ticks; !slices.Equal(got, want) {
			t.Errorf("up to %v: got %v, want %v", highest, got, want)
		}
	}
}

func TestAWaterfallThatGoesBelowZeroKeepsItsBarsWhole(t *testing.T) {
	bars, _ := Waterfall{Start: Step{Points: 50}, Steps: []Step{{Points: 10}, {Points: -160}}}.layOut()
	var got []float64
	for _, bar := range bars[:3] {
		got = append(got, bar.left, bar.width)
	}
	if want := []float64{50, 25, 75, 5, 0, 80}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestNodesDoNotOverlap(t *testing.T) {
	shapes := map[string]func(a, b int) bool{
		"chain":  func(a, b int) bool { return b == a+1 },
		"star":   func(a, _ int) bool { return a == 0 },
		"clique": func(_, _ int) bool { return true },
	}
	for name, linked := range shapes {
		for _, size := range []int{2, 3, 5, 12, 30} {
			g := Graph{Nodes: make([]Node, size)}
			for a := range size {
				for b := a + 1; b < size; b++ {
					if linked(a, b) {
						g.Edges = append(g.Edges, Edge{From: a, To: b})
					}
				}
			}
			places := g.layOut()
			for i, a := range places {
				for _, b := range places[i+1:] {
					if apart := math.Hypot(a.x-b.x, a.y-b.y); math.IsNaN(apart) || apart < 44 {
						t.Fatalf("%s of %d: two nodes are %.0f apart", name, size, apart)
					}
				}
			}
		}
	}
}
