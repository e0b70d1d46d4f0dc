package entail

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

const vars = 10

func generator(t *rapid.T) *rand.Rand {
	seeds := rapid.SliceOfN(rapid.Uint64(), 2, 2).Draw(t, "seeds")
	return rand.New(rand.NewPCG(seeds[0], seeds[1]))
}

// randomFormula has few units and binary clauses, so that the search has to decide and to jump back.
func randomFormula(g *rand.Rand, clauses int) *sat.CNF {
	sizes := []int{1, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3, 3, 4, 4, 4, 4, 5, 5}
	f := &sat.CNF{Vars: vars}
	for range clauses {
		clause := make([]sat.Lit, sizes[g.IntN(len(sizes))])
		for i := range clause {
			clause[i] = sat.Lit(g.IntN(2 * vars))
		}
		f.Add(clause...)
	}
	return f
}

// solutionsOf tells, by assignment, whether it satisfies the clauses that are not in one of the rules.
func solutionsOf(f *sat.CNF, without ...Rule) []bool {
	solutions := slices.Repeat([]bool{true}, 1<<vars)
	leftOut := slices.Concat(without...)
	for i := range f.Len() {
		if slices.Contains(leftOut, int32(i)) {
			continue
		}
		for a := range solutions {
			isTrue := func(l sat.Lit) bool { return (a>>l.Var()&1 == 1) == l.Positive() }
			solutions[a] = solutions[a] && slices.ContainsFunc(f.Clause(i), isTrue)
		}
	}
	return solutions
}

// someSteps returns a budget that leaves all, some or none of the questions to the solver.
func someSteps(g *rand.Rand) int { return []int{-1, 30, searchSteps, searchSteps}[g.IntN(4)] }

func TestRedundantLeavesTheSolutionsAndNothingToDrop(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		g := generator(t)
		f := randomFormula(g, 10+g.IntN(35))
		rules := make([]Rule, f.Len())
		for i := range f.Len() {
			if r := g.IntN(len(rules) + 3); r < len(rules) {
				rules[r] = append(rules[r], int32(i))
			}
		}
		requireLean(t, f, rules, redundant(context.Background(), f, rules, someSteps(g)))
	})
}

func requireLean(t require.TestingT, f *sat.CNF, rules []Rule, dropped []bool) {
	var gone []Rule
	for r, rule := range rules {
		if dropped[r] {
			gone = append(gone, rule)
		}
	}
	want := solutionsOf(f)
	require.Equal(t, want, solutionsOf(f, gone...))
	for r, rule := range rules {
		if !dropped[r] {
			require.NotEqual(t, want, solutionsOf(f, append(gone, rule)...), "rule %d can go", r)
		}
	}
}

func TestManyRulesAreSharedOutAmongWorkersAndSolvers(t *testing.T) {
	g := rand.New(rand.NewPCG(1, 2))
	for _, steps := range []int{-1, 2000, searchSteps} {
		// Every clause holds where all variables are false.
		f := &sat.CNF{Vars: vars}
		var rules []Rule
		for i := range int32(3 * rulesPerWorker) {
			order := g.Perm(vars)
			clause := []sat.Lit{sat.Var(order[0]).Is(false)}
			for _, v := range order[1:8] {
				clause = append(clause, sat.Var(v).Is(g.IntN(2) == 0))
			}
			f.Add(clause...)
			rules = append(rules, Rule{i})
		}
		dropped := redundant(context.Background(), f, rules, steps)
		// The rules that stay must be just enough, and each alone against some assignment.
		lean := &sat.CNF{Vars: vars}
		for i := range rules {
			if !dropped[i] {
				lean.Add(f.Clause(i)...)
			}
		}
		require.Equal(t, solutionsOf(f), solutionsOf(lean))
		needed := map[int]bool{}
		for a := range 1 << vars {
			isTrue := func(l sat.Lit) bool { return (a>>l.Var()&1 == 1) == l.Positive() }
			var broken []int
			for i := range lean.Len() {
				if !slices.ContainsFunc(lean.Clause(i), isTrue) {
					broken = append(broken, i)
				}
			}
			if len(broken) == 1 {
				needed[broken[0]] = true
			}
		}
		require.Len(t, needed, lean.Len())
	}
}

func TestRefuteFindsASolutionJustIfThereIsOne(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		g := generator(t)
		for range 20 {
			premises := randomFormula(g, 10+g.IntN(35))
			claims := randomFormula(g, 1+g.IntN(2))
			allowed := solutionsOf(claims)
			exists := false
			solutions := solutionsOf(premises)
			for a, isSolution := range solutions {
				exists = exists || isSolution && !allowed[a]
			}
			found := refute(context.Background(), premises, claims, someSteps(g))
			require.Equal(t, exists, found != nil)
			if !exists {
				continue
			}
			require.False(t, slices.ContainsFunc(claims.Clause(found.Clause), found.Value))
			for clause := range premises.Clauses() {
				require.True(t, slices.ContainsFunc(clause, found.Value))
			}
		}
	})
}

func TestDecisionsBelowTheLastBitAreStillTriedBothWays(t *testing.T) {
	// With x, each pair needs a decision. The first choice in the pair at the given depth fails only at
	// the very end, where no value of y and z is left for it.
	const pairs = lastDepth + 5
	for depth := lastDepth - 2; depth < pairs; depth++ {
		f := &sat.CNF{}
		fresh := func() sat.Lit { return f.NewVar().Is(true) }
		x := fresh()
		var bad sat.Lit
		for i := range pairs {
			first := fresh()
			second := fresh()
			f.Add(x.Not(), first, second)
			if i == depth {
				bad = first
				for range 5 {
					f.Add(second.Not(), x) // makes it the second choice
				}
			}
		}
		y := fresh()
		z := fresh()
		for _, rest := range [][]sat.Lit{{y, z}, {y.Not(), z}, {y, z.Not()}, {y.Not(), z.Not()}} {
			f.Add(append(rest, bad.Not())...)
		}
		s := newSearch(f, func(l sat.Lit) bool { return !l.Positive() })
		require.Equal(t, refuted, s.ask([]sat.Lit{x.Not()}, searchSteps), depth)
	}
}
