package count

import (
	"container/heap"
	"context"
	"slices"

	"spinal/sat"
)

// The first stage of a tree decomposition eliminates, each time, a vertex of least degree (Bodlaender
// and Koster, 2010). That is cheap, and does away with most of a feature model.

const (
	// chainDegree is the degree inside a chain. Degrees up to it rank alike, so that a long chain is
	// halved again and again, which gives a shallow tree, and not shortened from its ends.
	chainDegree = 2

	// Least fill-in gives better trees, but its cost grows with the square of the core. So the more
	// vertices are left, the higher is the degree up to which they go without regard to fill-in.
	smallCore        = maxDense / 4
	smallCoreDegree  = 3
	mediumCoreDegree = maxClique
	largeCoreDegree  = 64
)

// A sparseGraph is the primal graph of a formula, as adjacency lists.
type sparseGraph struct {
	neighbours [][]vertex // may still name eliminated vertices
	degree     []int32    // does not count those
	height     []int32    // of the elimination tree below the vertex
	gone       []bool
	edges      map[edge]struct{}
}

// An edge has its lesser vertex first.
type edge [2]vertex

func newSparseGraph(f formula, longest int) *sparseGraph {
	var cliques, stars sat.CNF
	for _, constraints := range f.constraints() {
		for literals := range constraints.Clauses() {
			if len(literals) > longest {
				stars.Add(literals...)
			} else {
				cliques.Add(literals...)
			}
		}
	}
	vertices := f.vars + stars.Len()
	g := &sparseGraph{
		neighbours: make([][]vertex, vertices),
		degree:     make([]int32, vertices),
		height:     make([]int32, vertices),
		gone:       make([]bool, vertices),
		edges:      make(map[edge]struct{}, cliques.Size()+stars.Size()),
	}
	for i := range stars.Len() {
		for _, l := range stars.Clause(i) {
			g.link(vertex(f.vars+i), vertex(l.Var()))
		}
	}
	g.linkCliques(f.vars, &cliques)
	return g
}

// linkCliques links the variables of each constraint. Each variable looks through its own constraints,
// so that an edge is looked up once, however many constraints give it.
func (g *sparseGraph) linkCliques(vars int, cliques *sat.CNF) {
	occurs := occurrences(vars, cliques)
	seenBy := make([]vertex, vars)
	for own := range sat.Lit(2 * vars) {
		v := vertex(own.Var())
		for _, i := range occurs.of(own) {
			for _, l := range cliques.Clause(int(i)) {
				if u := vertex(l.Var()); u < v && seenBy[u] != v {
					seenBy[u] = v
					g.link(u, v)
				}
			}
		}
	}
}

func (g *sparseGraph) link(a, b vertex) {
	e := edge{min(a, b), max(a, b)}
	if _, known := g.edges[e]; known {
		return
	}
	g.edges[e] = struct{}{}
	g.neighbours[a] = append(g.neighbours[a], b)
	g.neighbours[b] = append(g.neighbours[b], a)
	g.degree[a]++
	g.degree[b]++
}

// eliminate removes v, links its neighbours with each other, and returns them.
func (g *sparseGraph) eliminate(v vertex) []vertex {
	bag := slices.DeleteFunc(g.neighbours[v], func(u vertex) bool { return g.gone[u] })
	g.gone[v] = true
	for i, a := range bag {
		for _, b := range bag[:i] {
			g.link(a, b)
		}
		g.degree[a]--
		g.height[a] = max(g.height[a], g.height[v]+1)
	}
	return bag
}

// eliminateHidden removes the hidden variables, as far as that is cheap. The search decides them last, so
// each holds its neighbours together, as the clique that it leaves does.
func (g *sparseGraph) eliminateHidden(hidden hiddenSet, e *elimination) {
	const maxLinks = 500_000 // some tens of milliseconds
	var vertices []vertex
	for v := range sat.Var(len(hidden)) {
		if hidden[v] {
			vertices = append(vertices, vertex(v))
		}
	}
	slices.SortStableFunc(vertices, func(a, b vertex) int { return int(g.degree[a] - g.degree[b]) })
	links := 0
	for _, v := range vertices {
		links += int(g.degree[v]) * int(g.degree[v]) / 2
		if links > maxLinks {
			return
		}
		e.add(v, g.eliminate(v))
	}
}

// eliminateSparse removes vertices until the rest is a core for eliminateDense.
func (g *sparseGraph) eliminateSparse(ctx context.Context, e *elimination) {
	vertices := len(g.degree)
	q := make(queue, vertices)
	for v := range vertex(vertices) {
		q[v] = candidate{g.rank(v), v}
	}
	heap.Init(&q)
	for len(q) > 0 && ctx.Err() == nil {
		top := q.take()
		v := top.vertex
		if g.gone[v] || top.rank != g.rank(v) {
			continue // it was queued again with its new rank
		}
		if int(g.degree[v]) > maxSparseDegree(vertices-len(e.order)) {
			return
		}
		bag := g.eliminate(v)
		e.add(v, bag)
		for _, u := range bag {
			q.add(candidate{g.rank(u), u})
		}
	}
}

// maxSparseDegree returns the highest degree that the first stage eliminates when left vertices remain.
func maxSparseDegree(left int) int {
	switch {
	case left <= smallCore:
		return smallCoreDegree
	case left <= maxDense:
		return mediumCoreDegree
	}
	return largeCoreDegree
}

// A rank has a degree in its high half and a height in its low half. The least goes first.
type rank int64

func (g *sparseGraph) rank(v vertex) rank {
	return rank(max(g.degree[v], chainDegree))<<32 | rank(g.height[v])
}

// A candidate is a vertex with its rank at the time it was queued.
type candidate struct {
	rank   rank
	vertex vertex
}

// A queue is a heap of candidates. Use add and take: they pass no candidate through [heap.Interface],
// which would allocate.
type queue []candidate

func (q *queue) add(c candidate) {
	*q = append(*q, c)
	heap.Fix(q, len(*q)-1)
}

func (q *queue) take() candidate {
	top := (*q)[0]
	heap.Pop(q)
	return top
}

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].rank < q[j].rank }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(c any)        { *q = append(*q, c.(candidate)) }

func (q *queue) Pop() any {
	*q = (*q)[:len(*q)-1]
	return nil
}
