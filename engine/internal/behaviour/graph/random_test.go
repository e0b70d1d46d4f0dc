package graph

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/models"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the first seed of the random graphs")
	caseCount = flag.Uint64("cases", 300, "how many random graphs each property is tried on")
)

// With six features a node's bound grows often enough to be widened.
const features = 6

// A randomGraph has guards over a few features, and a list of the valid products.
type randomGraph struct {
	*rand.Rand
	*Graph
	products []sets.Valuation
}

func newRandomGraph(t *testing.T, seed uint64) *randomGraph {
	g := &randomGraph{Rand: rand.New(rand.NewPCG(seed, 0))}
	m := &models.FeatureModel{}
	var guarding []models.FeatureID
	for f := range features {
		id, _ := m.Add(models.Feature{Name: models.FeatureName(fmt.Sprint("f", f))})
		guarding = append(guarding, id)
	}
	m = m.With(models.Constraint{Formula: models.Or(models.Not(models.Selected("f0")), models.Selected("f1"))})
	for bits := range 1 << features {
		product := make(sets.Valuation, features)
		for f := range product {
			product[f] = bits>>f&1 == 1
		}
		if !product[0] || product[1] {
			g.products = append(g.products, product)
		}
	}

	nodes := 3 + g.IntN(11)
	g.Graph = New(sets.New(t.Context(), m, guarding), nodes)
	g.Add(Root, Edge{To: 1, Guard: bdd.All})
	for range nodes + g.IntN(2*nodes) {
		g.Add(g.node(), Edge{Label: Label(g.IntN(4)), To: g.node(), Guard: g.guard()})
	}
	// Many guarded ways into one node make its bound grow again and again.
	if g.IntN(2) == 0 {
		to := g.node()
		for _, f := range g.Perm(features) {
			g.Add(1, Edge{Label: 1, To: to, Guard: g.Space.With(bdd.Var(f))})
		}
	}
	return g
}

// node returns any but the root.
func (g *randomGraph) node() Node { return Node(1 + g.IntN(len(g.Edges)-1)) }

func (g *randomGraph) guard() bdd.Set {
	guard := bdd.All
	for range g.IntN(3) {
		literal := g.Space.With(bdd.Var(g.IntN(features)))
		if g.IntN(2) == 0 {
			literal = g.Space.Not(literal)
		}
		guard = g.Space.And(guard, literal)
	}
	return guard
}

// goals returns a set for each node, most of them empty.
func (g *randomGraph) goals() []bdd.Set {
	goals := make([]bdd.Set, len(g.Edges))
	for range 1 + g.IntN(2) {
		goals[g.node()] = g.guard()
	}
	return goals
}

func forRandomGraphs(t *testing.T, property func(t *testing.T, g *randomGraph)) {
	t.Parallel()
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { property(t, newRandomGraph(t, seed)) })
	}
}

// distances returns, for each node that the open edges lead to, the least number of visible ones on the way.
func distances(g *Graph, start Node, open func(Edge) bool) map[Node]int {
	found := map[Node]int{start: 0}
	for changed := true; changed; {
		changed = false
		for from, edges := range g.Edges {
			for _, e := range edges {
				distance, reached := found[Node(from)]
				if e.Label != Silent {
					distance++
				}
				best, known := found[e.To]
				if reached && (!known || distance < best) && open(e) {
					found[e.To] = distance
					changed = true
				}
			}
		}
	}
	return found
}

// takenBy returns the test of whether the product has an edge.
func (g *randomGraph) takenBy(product sets.Valuation) func(Edge) bool {
	return func(e Edge) bool { return g.Space.Has(e.Guard, product) }
}

// requirePath checks that the edges lead from the root to the end, and that the product has them.
func (g *randomGraph) requirePath(t *testing.T, path Path, product sets.Valuation) {
	t.Helper()
	at := Root
	for _, e := range path.Edges {
		require.Contains(t, g.Edges[at], e)
		require.True(t, g.Space.Has(e.Guard, product))
		at = e.To
	}
	require.Equal(t, path.End, at)
}
