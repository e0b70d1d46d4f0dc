package count

import (
	"context"
	"math"
	"slices"

	"spinal/internal/count/internal/anneal"
	"spinal/internal/count/internal/buckets"
)

// Least fill-in is a matter of luck on a hard core: on two forms of one Linux model, its tables differ twentyfold. So
// where they are large, annealing looks for a better order of the core.

const (
	// annealedCells is the size of all tables from which that is worth its tenth of a second.
	annealedCells = 1 << 27
	// outerWidth is the widest bag whose place in the tree is left as it is.
	outerWidth = 4
	// maxAnnealed is the most vertices in a core that is annealed.
	maxAnnealed = 1500
)

// cells returns about how many entries the tables of all bags have.
func (e elimination) cells() (cells float64) {
	for _, bag := range e.bags {
		cells += math.Ldexp(1, len(bag))
	}
	return cells
}

// annealed returns e, or a decomposition of the same graph with at most half the cells. Each constraint of f that is
// too long for a table must have a vertex in e.
func annealed(ctx context.Context, f formula, e elimination) elimination {
	if ctx.Err() != nil || e.cells() < annealedCells {
		return e
	}
	outer, core, cliques := e.divideAt(outerWidth)
	if len(core) > maxAnnealed {
		return e
	}
	indexOf := map[vertex]int{}
	for i, v := range core {
		indexOf[v] = i
	}
	var scopes [][]int
	for _, clique := range append(cliques, cliquesOf(f)...) {
		var scope []int
		for _, v := range clique {
			if i, inCore := indexOf[v]; inCore {
				scope = append(scope, i)
			}
		}
		if len(scope) == len(clique) && len(scope) > 1 { // otherwise the bag of its first vertex stands for it
			scopes = append(scopes, scope)
		}
	}
	order := outer
	for _, i := range anneal.Order(ctx, len(core), scopes) {
		order = append(order, core[i])
	}
	g := newSparseGraph(f, buckets.MaxLength)
	better := elimination{bags: make([][]vertex, len(e.bags))}
	for _, v := range order {
		better.add(v, g.eliminate(v))
	}
	if 2*better.cells() > e.cells() {
		return e
	}
	return better
}

// divideAt returns, in order, the vertices with no bag wider than width at or below them, and the others. It also
// returns the bags of the first kind.
func (e elimination) divideAt(width int) (outer, core []vertex, outerBags [][]vertex) {
	parents := e.parents()
	inCore := make([]bool, len(e.bags))
	for _, v := range e.order {
		if inCore[v] || len(e.bags[v]) > width {
			inCore[parents[v]] = true
			core = append(core, v)
		} else {
			outer = append(outer, v)
			outerBags = append(outerBags, e.bags[v])
		}
	}
	return outer, core, slices.Clip(outerBags)
}

// cliquesOf returns sets of vertices that have all the edges of the graph in which long constraints have a vertex.
func cliquesOf(f formula) (cliques [][]vertex) {
	own := vertex(f.vars)
	for _, constraints := range f.constraints() {
		for literals := range constraints.Clauses() {
			var members []vertex
			for _, l := range literals {
				members = append(members, vertex(l.Var()))
			}
			if len(members) <= buckets.MaxLength {
				cliques = append(cliques, members)
				continue
			}
			for _, v := range members {
				cliques = append(cliques, []vertex{v, own})
			}
			own++
		}
	}
	return cliques
}
