package graph

import "slices"

// A loop is a path that ends in the class in which it began. To list all pairs of nodes that a loop joins could take
// time in the square of the graph. But two things about them are quick to tell, guards aside:
//
//   - A loop stays inside one strongly connected component of the graph of the classes. So its ends are joined by edges
//     of that kind, whatever their directions.
//   - It does not lead from a strongly connected component of the graph itself to an earlier one.

// Loops says where a loop may end.
type Loops struct {
	// The nodes that pass the first test together are in a row, in the order of their components. These are by node:
	// the next in its row, and the first in its row that is in its component. Both are noNode where there is no other.
	next, first []Node
}

// From returns some nodes in which a loop from n may end. All others are among those that From returns for these, and
// so on.
func (l Loops) From(n Node) []Node {
	return slices.DeleteFunc([]Node{l.next[n], l.first[n]}, func(end Node) bool { return end == noNode })
}

// Loops returns where the loops of a graph may end.
func (g *Graph) Loops(classes []Class) Loops {
	ofClass := g.quotient(classes).componentNumbers()
	joined := NewPartition(len(g.Edges))
	for from, edges := range g.Edges {
		g.Space.Step(len(edges))
		for _, e := range edges {
			if ofClass[classes[from]] == ofClass[classes[e.To]] {
				joined.Join(from, int(e.To))
			}
		}
	}
	type row struct {
		group int
		class Class
	}
	type end struct {
		last, first Node // of the row so far, and of its last component
		component   int
	}
	ends := map[row]end{}
	loops := Loops{slices.Repeat([]Node{noNode}, len(g.Edges)), slices.Repeat([]Node{noNode}, len(g.Edges))}
	for number, component := range g.Components() {
		g.Space.Step(len(component))
		for _, n := range component {
			r := row{joined.Find(int(n)), classes[n]}
			before, isBegun := ends[r]
			now := end{last: n, first: n, component: number}
			if isBegun {
				loops.next[before.last] = n
			}
			if isBegun && before.component == number {
				loops.first[n] = before.first
				now.first = before.first
			}
			ends[r] = now
		}
	}
	return loops
}

// componentNumbers returns, by node, the place of its component among [Graph.Components].
func (g *Graph) componentNumbers() []int32 {
	numbers := make([]int32, len(g.Edges))
	for number, component := range g.Components() {
		for _, n := range component {
			numbers[n] = int32(number)
		}
	}
	return numbers
}
