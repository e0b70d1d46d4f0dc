package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/behaviour/graph"
	"spinal/engine/internal/behaviour/system"
)

// The exact search follows the old traces of M breadth first, and tracks which cycle-free traces are
// embedded in each as subsequences. With fewer of those it is only easier to fail, so a trace is
// dropped for the products that have come to the same node with a subset of its own. What is kept at
// each node is an antichain, as in De Wulf, Doyen, Henzinger and Raskin (2006).

// A subsequence is a cycle-free trace of S that M can follow, as a path in the graph of possible spines.
type subsequence struct {
	parent   subsequenceID
	end      graph.Node
	products bdd.Set
}

type subsequenceID int32

const (
	noSubsequence    subsequenceID = -1
	emptySubsequence subsequenceID = 0
)

// An oldTrace is a path of some products in the graph of the old traces.
type oldTrace struct {
	prefix   *oldTrace // nil for the empty path
	last     graph.Edge
	embedded []subsequenceID // ascending
	products bdd.Set
}

type departure struct {
	from   graph.Node
	action system.Action
}

type extension struct {
	from subsequenceID
	by   graph.Edge
}

type exactSearch struct {
	*orthogonality
	// These hold, by old node, the products that may fail there, and those that may there or later.
	unproven, ahead []bdd.Set
	commonNodes     []pair
	spineEdges      map[departure][]graph.Edge
	subsequences    []subsequence
	extensions      map[extension]subsequenceID
	visited         [][]*oldTrace // by old node
}

func newExactSearch(o *orthogonality, spines *graph.Graph, unproven, ahead []bdd.Set) *exactSearch {
	x := &exactSearch{
		orthogonality: o,
		unproven:      unproven,
		ahead:         ahead,
		commonNodes:   o.common().Nodes,
		spineEdges:    map[departure][]graph.Edge{},
		subsequences:  []subsequence{emptySubsequence: {parent: noSubsequence, end: graph.Root, products: bdd.All}},
		extensions:    map[extension]subsequenceID{},
		visited:       make([][]*oldTrace, len(unproven)),
	}
	for from, edges := range spines.Edges {
		for _, e := range edges {
			d := departure{graph.Node(from), e.Label}
			x.spineEdges[d] = append(x.spineEdges[d], e)
		}
	}
	return x
}

// run tells the tally of those of the open products that fail, and returns those that pass. A guesser gets as
// many steps as it takes itself.
func (x *exactSearch) run(open bdd.Set, beside *guesser) bdd.Set {
	s := x.space
	empty := &oldTrace{last: graph.Edge{To: graph.Root}, embedded: []subsequenceID{emptySubsequence}, products: open}
	for queue := []*oldTrace{empty}; len(queue) > 0 && s.Possible(open); queue = queue[1:] {
		trace := queue[0]
		s.Step(1)
		beside.keepUp(open)
		open = s.And(open, x.tally.Open())
		violated := x.violatedAfter(trace, s.And(trace.products, open))
		for _, each := range violated {
			x.tally.Fail(each.products, func() Witness { return x.witness(x.pick(each.products), trace.path(), violated) })
			open = s.Without(open, each.products)
		}
		for _, e := range x.old.Edges[trace.last.To] {
			if next := x.follow(trace, e, open); next != nil {
				queue = append(queue, next)
			}
		}
	}
	return open
}

// violatedAfter returns the obligations that some of the products violate at the end of a trace.
func (x *exactSearch) violatedAfter(trace *oldTrace, products bdd.Set) []obligation {
	n := trace.last.To
	products = x.space.And(products, x.unproven[n])
	if products == bdd.Empty {
		return nil
	}
	var spines []system.Branch
	for _, id := range trace.embedded {
		embedded := x.subsequences[id]
		end := x.commonNodes[embedded.end]
		if end.class() == x.old.Nodes[n].class() {
			spines = append(spines, system.Branch{To: end.impl, Guard: embedded.products})
		}
	}
	return x.violated(x.obligationsAmong(n, spines, products))
}

// follow returns the trace one edge longer, or nil if that can show nothing new.
func (x *exactSearch) follow(trace *oldTrace, e graph.Edge, open bdd.Set) *oldTrace {
	s := x.space
	s.Step(len(trace.embedded))
	products := s.Intersection(e.Guard, x.ahead[e.To], trace.products, open)
	if !s.Possible(products) {
		return nil
	}
	embedded := x.embed(trace.embedded, e.Label, products)
	for _, other := range x.visited[e.To] {
		s.Step(1)
		if products != bdd.Empty && isSubset(other.embedded, embedded) {
			products = s.Without(products, other.products)
		}
	}
	if !s.Possible(products) {
		return nil
	}
	next := &oldTrace{prefix: trace, last: e, embedded: embedded, products: products}
	x.visited[e.To] = append(x.visited[e.To], next)
	return next
}

// embed returns the subsequences that are embedded once the action has been added to the trace.
func (x *exactSearch) embed(embedded []subsequenceID, action system.Action, products bdd.Set) []subsequenceID {
	s := x.space
	all := slices.Clone(embedded)
	for _, id := range embedded {
		for _, e := range x.spineEdges[departure{x.subsequences[id].end, action}] {
			longer := x.extend(id, e)
			if longer != noSubsequence && s.Possible(s.And(x.subsequences[longer].products, products)) {
				all = append(all, longer)
			}
		}
	}
	slices.Sort(all)
	return slices.Compact(all)
}

// extend returns the subsequence one edge longer, or noSubsequence if that has a cycle.
func (x *exactSearch) extend(from subsequenceID, e graph.Edge) subsequenceID {
	x.space.Step(1)
	if longer, known := x.extensions[extension{from, e}]; known {
		return longer
	}
	longer := noSubsequence
	if !x.enters(from, x.commonNodes[e.To].class()) {
		longer = subsequenceID(len(x.subsequences))
		products := x.space.And(x.subsequences[from].products, e.Guard)
		x.subsequences = append(x.subsequences, subsequence{parent: from, end: e.To, products: products})
	}
	x.extensions[extension{from, e}] = longer
	return longer
}

// enters reports whether some prefix of a subsequence leads to the class.
func (x *exactSearch) enters(id subsequenceID, class graph.Class) bool {
	pairs := x.commonNodes
	for ; id != noSubsequence; id = x.subsequences[id].parent {
		if pairs[x.subsequences[id].end].class() == class {
			return true
		}
	}
	return false
}

// isSubset compares two ascending lists.
func isSubset(small, large []subsequenceID) bool {
	for _, id := range small {
		i, found := slices.BinarySearch(large, id)
		if !found {
			return false
		}
		large = large[i+1:]
	}
	return true
}

func (t *oldTrace) path() graph.Path {
	path := graph.Path{End: t.last.To}
	for ; t.prefix != nil; t = t.prefix {
		path.Edges = append(path.Edges, t.last)
	}
	slices.Reverse(path.Edges)
	return path
}
