package check

import (
	"slices"

	"spinal/bdd"
	"spinal/engine/internal/graph"
	"spinal/engine/internal/system"
)

// The exact search follows the old traces of M breadth first, and tracks which cycle-free traces are
// embedded in each as subsequences. With fewer of those it is only easier to fail, so a trace is
// dropped for the products that have come to the same node with a subset of its own.

// A twig is a cycle-free trace of S that M can follow, as a path in the graph of possible spines.
type twig struct {
	parent   twigID
	node     graph.Node
	products bdd.Set
}

type twigID int32

const noTwig twigID = -1

// A probe is an old trace of some products.
type probe struct {
	previous *probe
	edge     graph.Edge
	embedded []twigID // ascending
	products bdd.Set
}

type departure struct {
	from   graph.Node
	action system.Action
}

type growth struct {
	from twigID
	edge graph.Edge
}

type exactSearch struct {
	*orthogonality
	suspect, ahead []bdd.Set // by old node: the products that may fail there, and there or later
	edges          map[departure][]graph.Edge
	twigs          []twig
	grown          map[growth]twigID
	visited        [][]*probe // by old node
}

func newExactSearch(o *orthogonality, spines *graph.Graph, suspect, ahead []bdd.Set) *exactSearch {
	x := &exactSearch{
		orthogonality: o, suspect: suspect, ahead: ahead, edges: map[departure][]graph.Edge{},
		twigs: []twig{{noTwig, graph.Root, bdd.All}}, grown: map[growth]twigID{}, visited: make([][]*probe, len(suspect)),
	}
	for from, edges := range spines.Edges {
		for _, e := range edges {
			d := departure{graph.Node(from), e.Label}
			x.edges[d] = append(x.edges[d], e)
		}
	}
	return x
}

// run returns those of the open products that fail.
func (x *exactSearch) run(open bdd.Set) bdd.Set {
	s, failing := x.space, bdd.Empty
	queue := []*probe{{edge: graph.Edge{To: graph.Root}, embedded: []twigID{0}, products: open}}
	for ; len(queue) > 0 && s.Possible(open); queue = queue[1:] {
		p := queue[0]
		doubts := x.failuresAt(p, s.And(p.products, open))
		for _, d := range doubts {
			if x.found != nil {
				x.witness(s.Pick(d.products), p.path(), doubts)
			}
			failing, open = s.Or(failing, d.products), s.Without(open, d.products)
		}
		for _, e := range x.old.Edges[p.edge.To] {
			if next := x.follow(p, e, open); next != nil {
				queue = append(queue, next)
			}
		}
	}
	return failing
}

func (x *exactSearch) failuresAt(p *probe, products bdd.Set) []doubt {
	n := p.edge.To
	if products = x.space.And(products, x.suspect[n]); products == bdd.Empty {
		return nil
	}
	var spines []system.Branch
	for _, id := range p.embedded {
		if at := x.common().Nodes[x.twigs[id].node]; at.class() == x.old.Nodes[n].class() {
			spines = append(spines, system.Branch{To: at.i, Guard: x.twigs[id].products})
		}
	}
	return x.confirmed(x.doubtsAmong(nil, n, spines, products))
}

// follow returns the probe one edge further, or nil if it can show nothing new.
func (x *exactSearch) follow(p *probe, e graph.Edge, open bdd.Set) *probe {
	s := x.space
	s.Poll()
	next := &probe{previous: p, edge: e, products: s.Intersection(e.Guard, x.ahead[e.To], p.products, open)}
	if !s.Possible(next.products) {
		return nil
	}
	next.embedded = x.extend(p.embedded, e.Label, next.products)
	for _, other := range x.visited[e.To] {
		if s.Poll(); next.products != bdd.Empty && isSubset(other.embedded, next.embedded) {
			next.products = s.Without(next.products, other.products)
		}
	}
	if !s.Possible(next.products) {
		return nil
	}
	x.visited[e.To] = append(x.visited[e.To], next)
	return next
}

// extend returns the twigs that are embedded once the action has been added to the trace.
func (x *exactSearch) extend(embedded []twigID, action system.Action, products bdd.Set) []twigID {
	extended := slices.Clone(embedded)
	for _, id := range embedded {
		for _, e := range x.edges[departure{x.twigs[id].node, action}] {
			if longer := x.grow(id, e); longer != noTwig && x.space.Possible(x.space.And(x.twigs[longer].products, products)) {
				extended = append(extended, longer)
			}
		}
	}
	slices.Sort(extended)
	return slices.Compact(extended)
}

// grow returns the twig one edge longer, or noTwig if that has a cycle.
func (x *exactSearch) grow(from twigID, e graph.Edge) twigID {
	x.space.Poll()
	longer, known := x.grown[growth{from, e}]
	if known {
		return longer
	}
	longer, pairs := twigID(len(x.twigs)), x.common().Nodes
	for id := from; id != noTwig; id = x.twigs[id].parent {
		if pairs[x.twigs[id].node].class() == pairs[e.To].class() {
			longer = noTwig
		}
	}
	if x.grown[growth{from, e}] = longer; longer != noTwig {
		x.twigs = append(x.twigs, twig{from, e.To, x.space.And(x.twigs[from].products, e.Guard)})
	}
	return longer
}

func isSubset(small, large []twigID) bool {
	for _, id := range small {
		i, found := slices.BinarySearch(large, id)
		if !found {
			return false
		}
		large = large[i+1:]
	}
	return true
}

func (p *probe) path() graph.Path {
	path := graph.Path{End: p.edge.To}
	for ; p.previous != nil; p = p.previous {
		path.Edges = append(path.Edges, p.edge)
	}
	slices.Reverse(path.Edges)
	return path
}
