package graph

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
)

func TestReachabilityAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		goals := g.goals()
		reached, ahead := g.Reached(), g.LeadingTo(goals)
		start := g.node()
		for _, product := range g.products {
			fromRoot := distances(g.Graph, Root, g.takenBy(product))
			for n := range Node(len(g.Edges)) {
				_, want := fromRoot[n]
				require.Equal(t, want, g.Space.Has(reached[n], product))
			}
			leads := false
			for n := range distances(g.Graph, start, g.takenBy(product)) {
				leads = leads || g.Space.Has(goals[n], product)
			}
			require.Equal(t, leads, g.Space.Has(ahead[start], product))
		}
	})
}

func TestExploringKeepsEveryProductThatReachesANode(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		next := func(n Node, emit Emit[Node]) {
			for _, e := range g.Edges[n] {
				emit(e.Label, e.To, e.Guard)
			}
		}
		explored := Explore(g.Space, func(emit Emit[Node]) { next(Root, emit) }, next)
		reached := explored.Reached()
		for _, product := range g.products {
			want := distances(g.Graph, Root, g.takenBy(product))
			for value := Root + 1; int(value) < len(g.Edges); value++ {
				_, reaches := want[value]
				n, found := explored.Find(value)
				require.Equal(t, reaches, found && g.Space.Has(reached[n], product))
				require.True(t, !reaches || g.Space.Has(explored.May[n], product))
			}
		}
	})
}

func TestShortestPathsAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		end := g.node()
		products := g.Space.And(g.Reached()[end], g.guard())
		goals := make([]bdd.Set, len(g.Edges))
		goals[end] = bdd.All
		least := math.MaxInt
		for _, product := range g.products {
			if g.Space.Has(products, product) {
				distance := distances(g.Graph, Root, g.takenBy(product))[end]
				path := g.Walk(Root, product, goals)
				g.requirePath(t, path, product)
				require.Len(t, path.Labels(), distance)
				least = min(least, distance)
			}
		}
		if least == math.MaxInt {
			return
		}
		path := g.Router().Shortest(end, products)
		require.Len(t, path.Labels(), least)
		for _, e := range path.Edges {
			products = g.Space.And(products, e.Guard)
		}
		g.requirePath(t, path, g.Space.Pick(products).Valuation)
	})
}

func TestCyclesAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		got := map[Node]bdd.Set{}
		g.Cycles(func(n Node, products bdd.Set) {
			require.NotContains(t, got, n)
			got[n] = products
		})
		least := g.node()
		for _, product := range g.products {
			open := func(e Edge) bool { return e.To >= least && g.Space.Has(e.Guard, product) }
			returns := slices.ContainsFunc(g.Edges[least], func(e Edge) bool {
				_, back := distances(g.Graph, e.To, open)[least]
				return open(e) && back
			})
			require.Equal(t, returns, g.Space.Has(got[least], product))
		}
	})
}

func TestDominatorsAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		// Long paths with few shortcuts are where a dominator is not the semidominator.
		long := New(g.Space, 40)
		for n := 1; n < len(long.Edges); n++ {
			long.Add(Node(max(0, n-1-g.IntN(2))), Edge{To: Node(n)})
			if g.IntN(3) == 0 {
				long.Add(Node(1+g.IntN(len(long.Edges)-1)), Edge{To: Node(n)})
			}
		}
		requireDominators(t, g.Graph)
		requireDominators(t, long)
	})
}

func requireDominators(t *testing.T, g *Graph) {
	t.Helper()
	dominates := g.dominators()
	reached := distances(g, Root, func(Edge) bool { return true })
	for a := range Node(len(g.Edges)) {
		around := distances(g, Root, func(e Edge) bool { return e.To != a })
		for b := range Node(len(g.Edges)) {
			_, isReached := reached[b]
			_, isAvoided := around[b]
			want := a == b || isReached && (a == Root || !isAvoided)
			if dominates(a, b) != want {
				t.Fatalf("%d dominates %d: want %v", a, b, want)
			}
		}
	}
}

func TestCycleFreePathsAgainstBruteForce(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		// About two nodes share a class, and there are many edges. So loops have several entries, and
		// shortest paths often repeat a class.
		for range len(g.Edges) {
			g.Add(g.node(), Edge{Label: 1, To: g.node(), Guard: g.guard()})
		}
		classes := make([]Class, len(g.Edges))
		for n := 1; n < len(classes); n++ {
			classes[n] = Class(1 + g.IntN(1+len(classes)/2))
		}
		goals := g.goals()
		witnesses := 0
		var claimed, ruledOut bdd.Set
		found := func(products bdd.Set, product sets.Product, path Path) {
			witnesses++
			claimed = g.Space.Or(claimed, products)
			g.requirePath(t, path, product.Valuation)
			require.True(t, g.Space.Has(goals[path.End], product.Valuation))
			_, repeats := repeated(classes, path)
			require.False(t, repeats)
		}
		ruleOut := func(products bdd.Set) { ruledOut = g.Space.Or(ruledOut, products) }
		got := g.CycleFree(classes, goals, Watcher{Found: found, RuledOut: ruleOut})
		require.Equal(t, g.Space.Possible(got), witnesses > 0)
		require.Equal(t, got, claimed)
		require.False(t, g.Space.Possible(g.Space.Xor(got, g.Space.Not(ruledOut))))
		for _, product := range g.products {
			var search func(Node, []Class) bool
			search = func(n Node, entered []Class) bool {
				return g.Space.Has(goals[n], product) || slices.ContainsFunc(g.Edges[n], func(e Edge) bool {
					class := classes[e.To]
					open := g.Space.Has(e.Guard, product) && !slices.Contains(entered, class)
					return open && search(e.To, append(entered, class))
				})
			}
			require.Equal(t, search(Root, nil), g.Space.Has(got, product))
		}
	})
}

func TestHintsAndForgettingChangeNoNode(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		next := func(n Node, emit Emit[Node]) {
			for _, e := range g.Edges[n] {
				emit(e.Label, e.To, e.Guard)
			}
		}
		start := func(emit Emit[Node]) { next(Root, emit) }
		want := Explore(g.Space, start, next)
		x := NewExplorer(g.Space, start, next, Options[Node]{Hint: func(n Node) int { return int(n) / 3 }, Forgets: true})
		got := x.Finish()
		require.Equal(t, want.Nodes, got.Nodes)
		require.Equal(t, want.May, got.May)
		require.Len(t, x.Order, x.Expanded)
		for n, value := range got.All() {
			found, known := got.Find(value)
			require.True(t, known)
			require.Equal(t, n, found)
			require.Contains(t, x.Order, n)
		}
	})
}

func TestLoopsHaveAtLeastThePathsThatReturnToTheirClass(t *testing.T) {
	forRandomGraphs(t, func(t *testing.T, g *randomGraph) {
		classes := make([]Class, len(g.Edges))
		for n := 1; n < len(classes); n++ {
			classes[n] = Class(1 + g.IntN(len(classes)/2))
		}
		loops := g.Loops(classes)
		ends := New(g.Space, len(g.Edges))
		for n := range Node(len(g.Edges)) {
			for _, end := range loops.From(n) {
				require.Equal(t, classes[n], classes[end])
				ends.Add(n, Edge{To: end})
			}
		}
		for _, from := range g.reversePostorder(Root) {
			for _, to := range g.reversePostorder(from) {
				if classes[from] == classes[to] {
					require.Contains(t, ends.reversePostorder(from), to)
				}
			}
		}
	})
}
