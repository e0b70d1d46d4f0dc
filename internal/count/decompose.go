package count

import (
	"context"
	"slices"
)

// Branching along a tree decomposition makes components split early and recur often (Korhonen and
// Järvisalo, CP 2021). One comes from eliminating the vertices of the graph in which the variables
// of a constraint are neighbours: first by least degree, and in the dense core by least fill-in.

const (
	// maxClique is the largest constraint that becomes a clique. A larger one gets a vertex of its own.
	maxClique = 24
	// maxDense is the largest core that is held as a bit matrix.
	maxDense = 6000
	// levelBias is how many occurrences of a variable weigh as much as one level of the tree.
	levelBias = 10
	// strictLevelBias leaves little to the occurrences, so the width of the tree bounds the work.
	strictLevelBias = 1000
	// maxBias leaves room in a score of 32 bits.
	maxBias = 1 << 29
)

// A vertex is a variable or, from the number of variables on, a long constraint.
type vertex int32

// An elimination lists vertices in the order of their removal, with the neighbours that each had then.
type elimination struct {
	order []vertex
	bags  [][]vertex // by vertex
	width int        // the size of the largest bag
}

func (e *elimination) add(v vertex, bag []vertex) {
	e.order = append(e.order, v)
	e.bags[v] = bag
	e.width = max(e.width, len(bag))
}

// decompose eliminates all vertices of the graph of f. If ctx ends, the result is of no use.
func decompose(ctx context.Context, f formula) elimination { return decomposeWith(ctx, f, maxClique) }

// decomposeWith is decompose for a graph in which each constraint of more than longest literals has a vertex.
func decomposeWith(ctx context.Context, f formula, longest int) elimination {
	if ctx.Err() != nil {
		return elimination{}
	}
	g := newSparseGraph(f, longest)
	e := elimination{bags: make([][]vertex, len(g.gone))}
	g.eliminateHidden(f.hidden, &e)
	g.eliminateSparse(ctx, &e)
	g.eliminateDense(ctx, &e)
	return e
}

// treeBias returns the bias along a new decomposition of f. If ctx ends, the result is of no use, and may be nil.
func treeBias(ctx context.Context, f formula) []int32 {
	return decompose(ctx, f).bias(f.vars, levelBias)
}

// bias returns a bias for each of vars variables. It is the higher, the nearer to the root of the tree
// the variable first appears.
func (e elimination) bias(vars int, perLevel int32) []int32 {
	if len(e.order) == 0 || vars == 0 {
		return nil
	}
	bias := e.depths()[:vars]
	deepest := slices.Max(bias)
	for v, depth := range bias {
		bias[v] = min(deepest-depth, maxBias/perLevel) * perLevel
	}
	return bias
}

// parents returns, by vertex, the member of its bag that was eliminated first, or itself if the bag is empty.
func (e elimination) parents() []vertex {
	place := make([]int32, len(e.bags)) // in the order
	for i, v := range e.order {
		place[v] = int32(i)
	}
	parents := make([]vertex, len(e.bags))
	for v, bag := range e.bags {
		parents[v] = vertex(v)
		if len(bag) > 0 {
			parents[v] = slices.MinFunc(bag, func(a, b vertex) int { return int(place[a] - place[b]) })
		}
	}
	return parents
}

// depths returns the depth of each vertex's bag.
func (e elimination) depths() []int32 {
	depth := make([]int32, len(e.bags))
	extended := make([]bool, len(e.bags)) // the bag has been merged with one of its children
	parents := e.parents()
	for _, v := range slices.Backward(e.order) {
		bag, parent := e.bags[v], parents[v]
		if len(bag) == 0 {
			continue
		}
		// A bag that holds all of its parent's is one bag with it.
		if len(bag) == len(e.bags[parent])+1 && !extended[parent] {
			depth[v] = depth[parent]
			extended[parent] = true
		} else {
			depth[v] = depth[parent] + 1
		}
	}
	return depth
}
