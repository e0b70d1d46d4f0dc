package reach

import (
	"slices"

	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/features/sets"
)

// Nearest returns an expanded node that is a goal, and a trace that leads the product there. No goal has a shorter
// one in what has been explored. There must be such a node.
//
// It looks no further than that, so that many goals near the start of a large graph cost little.
func (x *Search) Nearest(product sets.Valuation, isGoal func(graph.Node) bool) (graph.Node, []system.Action) {
	s := x.Graph.Space
	type arrival struct {
		node   graph.Node
		parent int // its index in found
		label  graph.Label
	}
	found := []arrival{{node: graph.Root}}
	seen := map[graph.Node]bool{}
	follow := func(parent int, silent bool) {
		for _, e := range x.Graph.Edges[found[parent].node] {
			if (e.Label == graph.Silent) == silent && !seen[e.To] && s.Has(e.Guard, product) {
				seen[e.To] = true
				found = append(found, arrival{e.To, parent, e.Label})
			}
		}
	}
	traceTo := func(end int) []system.Action {
		trace := []system.Action{}
		for i := end; i > 0; i = found[i].parent {
			if found[i].label != graph.Silent {
				trace = append(trace, found[i].label)
			}
		}
		slices.Reverse(trace)
		return trace
	}
	// Each layer is first closed under the taus, and then leads to the next by the other actions.
	for first := 0; first < len(found); {
		s.Poll()
		for i := first; i < len(found); i++ {
			if n := found[i].node; x.nodes[n].isExpanded && isGoal(n) {
				return n, traceTo(i)
			}
			follow(i, true)
		}
		for end := len(found); first < end; first++ {
			follow(first, false)
		}
	}
	panic("reach: the product reaches no goal")
}
