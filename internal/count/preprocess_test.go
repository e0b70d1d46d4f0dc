package count

import (
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// requireWellFormed checks the invariants of a formula.
func requireWellFormed(t require.TestingT, f formula) {
	require.Equal(t, f.vars, f.clauses.Vars)
	for _, constraints := range []*sat.CNF{f.clauses, f.groups} {
		for literals := range constraints.Clauses() {
			seen := make([]bool, f.vars)
			for _, l := range literals {
				if seen[l.Var()] {
					require.Failf(t, "a variable occurs twice", "%v", literals)
				}
				seen[l.Var()] = true
			}
		}
	}
}

func TestEveryTechniqueKeepsTheCount(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		ctx := t.Context()
		cnf := structuredFormulas().Draw(t, "formula")
		want := oracle(cnf).String()
		check := func(technique string, f formula) formula {
			requireWellFormed(t, f)
			require.Equal(t, want, oracleOf(f).String(), technique)
			return f
		}
		leastGroup := rapid.SampledFrom([]int{minGroup, earlyGroup}).Draw(t, "least group")
		f := check("rewrite", rewrite(withGroups(ungrouped(cnf), leastGroup), identity(cnf.Vars)))
		check("vivify with unit clauses", vivify(ctx, f))
		check("selfSubsume with unit clauses", selfSubsume(ctx, f))
		f = check("simplify", simplify(f, identity(f.vars)))
		check("withGroups", withGroups(f, minGroup))
		check("vivify", vivify(ctx, f))
		check("selfSubsume", selfSubsume(ctx, f))
		check("withoutEqual", withoutEqual(ctx, f))
		check("strengthen", strengthen(ctx, f))
		check("eliminate", rewrite(eliminate(ctx, f, rapid.IntRange(0, 16).Draw(t, "growth"))))
		check("shrink", shrink(ctx, f, true))
	})
}

func TestEliminationSparesTheMembersOfGroups(t *testing.T) {
	const vars = minGroup + 2
	literals := positiveLiterals(vars)
	members, inputs := literals[:minGroup], literals[minGroup:]
	f := ungrouped(&sat.CNF{Vars: vars})
	addOrGate(f.clauses, members[0], inputs)
	_, gone := eliminate(t.Context(), f, 0)
	require.True(t, replacesAny(gone), "the output of a gate is defined")

	f.groups.Add(members...)
	_, gone = eliminate(t.Context(), f, 0)
	require.False(t, replacesAny(gone))
}

func TestSelfSubsumptionShortensAndRemovesClauses(t *testing.T) {
	l := positiveLiterals(4)
	f := ungrouped(&sat.CNF{Vars: len(l)})
	f.clauses.Add(l[1], l[2], l[3]) // goes once the next is shorter
	f.clauses.Add(l[0].Not(), l[1], l[2])
	f.clauses.Add(l[0], l[1])
	before := slices.Clone(f.clauses.Literals())
	require.Equal(t, []sat.Lit{l[1], l[2], l[0], l[1]}, selfSubsume(t.Context(), f).clauses.Literals())
	require.Equal(t, before, f.clauses.Literals())
}

func positiveLiterals(vars int) []sat.Lit {
	literals := make([]sat.Lit, vars)
	for v := range sat.Var(vars) {
		literals[v] = v.Is(true)
	}
	return literals
}

func TestBlocksKeepTheCount(t *testing.T) {
	const vars = 2*maxLength + 1 // the last block has one member
	all := positiveLiterals(vars)
	check := func(f formula, want *big.Int) {
		f.free = 1
		f = withBlocks(f)
		require.Greater(t, f.vars, vars)
		requireWellFormed(t, f)
		got, err := run(t.Context(), f, treeBias(t.Context(), f), settingsFor(defaultMemory), nil)
		require.NoError(t, err)
		require.Equal(t, want.Lsh(want, 1).String(), got.count.String())
	}

	f := ungrouped(&sat.CNF{Vars: vars})
	f.clauses.Add(all[1:]...)
	assignments := new(big.Int).Lsh(big.NewInt(1), vars)
	check(f, assignments.Sub(assignments, big.NewInt(2)))

	f.groups.Add(all...)
	check(f, big.NewInt(vars-1))
}
