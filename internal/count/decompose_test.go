package count

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// A plainGraph is an adjacency matrix, on which everything is computed from its definition.
type plainGraph [][]bool

func (g plainGraph) neighbours(v vertex) []vertex {
	var neighbours []vertex
	for u, adjacent := range g[v] {
		if adjacent {
			neighbours = append(neighbours, vertex(u))
		}
	}
	return neighbours
}

func (g plainGraph) fillIn(v vertex) int {
	missing := 0
	neighbours := g.neighbours(v)
	for i, a := range neighbours {
		for _, b := range neighbours[:i] {
			if !g[a][b] {
				missing++
			}
		}
	}
	return missing
}

func (g plainGraph) eliminate(v vertex) {
	neighbours := g.neighbours(v)
	for _, a := range neighbours {
		for _, b := range neighbours {
			g[a][b] = a != b
		}
		g[a][v] = false
	}
}

// primalGraph links the variables of each clause. A long clause is linked through a vertex of its own.
func primalGraph(f formula, vertices int) plainGraph {
	g := make(plainGraph, vertices)
	for v := range g {
		g[v] = make([]bool, vertices)
	}
	centre := f.vars
	for clause := range f.clauses.Clauses() {
		if len(clause) > maxClique {
			for _, l := range clause {
				g[centre][l.Var()] = true
				g[l.Var()][centre] = true
			}
			centre++
			continue
		}
		for _, a := range clause {
			for _, b := range clause {
				g[a.Var()][b.Var()] = a != b
			}
		}
	}
	return g
}

// A poor decomposition gives the right count slowly, so no test of counts would notice it.
func TestEliminationOrderAgainstPlainGraph(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		f := rewrite(ungrouped(cnf), identity(cnf.Vars))
		g := newSparseGraph(f, maxClique)
		vertices := len(g.gone)
		e := elimination{bags: make([][]vertex, vertices)}
		g.eliminateSparse(t.Context(), &e)
		firstDense := len(e.order)
		g.eliminateDense(t.Context(), &e)
		require.Len(t, e.order, vertices)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(e.order))), vertices)

		plain := primalGraph(f, vertices)
		for i, v := range e.order {
			require.Equal(t, plain.neighbours(v), slices.Sorted(slices.Values(e.bags[v])))
			if i >= firstDense {
				fillIn := plain.fillIn(v)
				better := slices.ContainsFunc(e.order[i+1:], func(u vertex) bool { return plain.fillIn(u) < fillIn })
				require.False(t, better, "vertex %d does not have the least fill-in", v)
			}
			plain.eliminate(v)
		}
	})
}

func TestAChainGetsAShallowTree(t *testing.T) {
	const vars = 1000
	cnf, _ := chain(vars)
	bias := treeBias(t.Context(), ungrouped(cnf))
	levels := int(slices.Max(bias) / levelBias)
	require.LessOrEqual(t, levels, 2*bits.Len(vars))

	// Branching starts at the root, so few variables have the highest bias, and many are leaves.
	inUpperHalf := 0
	for _, b := range bias {
		if int(b/levelBias) > levels/2 {
			inUpperHalf++
		}
	}
	require.Positive(t, inUpperHalf)
	require.Less(t, inUpperHalf, vars/4)
}

func TestACoreTooLargeForAMatrixBecomesAPath(t *testing.T) {
	// Each variable is in several cliques, so its degree is too high for the first stage.
	const (
		vars    = maxDense + maxClique
		cliques = 4
	)
	g := newGenerator(1, vars, vars)
	cnf := &sat.CNF{Vars: vars}
	for range cliques {
		for clause := range slices.Chunk(g.literals(vars, vars), maxClique) {
			cnf.Add(clause...)
		}
	}
	bias := treeBias(t.Context(), ungrouped(cnf))
	require.Len(t, bias, vars)
	slices.Sort(bias)
	require.Zero(t, bias[0])
	require.Len(t, slices.Compact(bias), vars-1, "only the two at the root share a bag")
}
