package twise

import (
	"context"
	"errors"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/halt"
	"spinal/internal/seeded"
	"spinal/sat"
)

const plentyOfMemory = 1 << 30

// randomFormula returns clauses that the returned solution satisfies, with equal and opposite variables.
func randomFormula(random *rand.Rand, variables, clauses int) (*sat.CNF, []bool) {
	f := &sat.CNF{Vars: variables}
	planted := make([]bool, variables)
	for v := range planted {
		planted[v] = random.IntN(2) == 0
	}
	for range clauses {
		var clause []sat.Lit
		for range []int{1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 15}[random.IntN(16)] {
			clause = append(clause, sat.Var(random.IntN(variables)).Is(random.IntN(3) == 0))
		}
		if !satisfies(planted, clause) {
			clause[0] = clause[0].Not()
		}
		f.Add(clause...)
		for n := range clause {
			clause[n] = clause[n].Not()
		}
		if random.IntN(4) == 0 && satisfies(planted, clause) {
			f.Add(clause...)
		}
	}
	return f, planted
}

func satisfies(values []bool, clause []sat.Lit) bool {
	return slices.ContainsFunc(clause, func(l sat.Lit) bool { return values[l.Var()] == l.Positive() })
}

func isSolution(f *sat.CNF, values []bool) bool {
	for clause := range f.Clauses() {
		if !satisfies(values, clause) {
			return false
		}
	}
	return true
}

func allSolutions(f *sat.CNF) (solutions [][]bool) {
	for mask := range 1 << f.Vars {
		values := make([]bool, f.Vars)
		for v := range values {
			values[v] = mask>>v&1 == 1
		}
		if isSolution(f, values) {
			solutions = append(solutions, values)
		}
	}
	return solutions
}

// interactionsOf returns those that some of the solutions have.
func interactionsOf(p Problem, solutions ...[]bool) map[interaction]bool {
	found := map[interaction]bool{}
	var extend func(values []bool, i interaction, size, from int)
	extend = func(values []bool, i interaction, size, from int) {
		if size == p.Strength {
			found[i] = true
			return
		}
		for n := from; n < len(p.Shown); n++ {
			i[size] = p.Shown[n].Is(values[p.Shown[n]])
			extend(values, i, size+1, n+1)
		}
	}
	for _, values := range solutions {
		extend(values, interaction{}, 0, 0)
	}
	return found
}

// solutionsOf returns the solutions of a sample, and requires that they are ones.
func solutionsOf(t require.TestingT, p Problem, s *Sample) (solutions [][]bool) {
	for n := range s.Len() {
		values := make([]bool, p.Formula.Vars)
		for v := range values {
			values[v] = s.Value(n, sat.Var(v))
		}
		require.True(t, isSolution(p.Formula, values))
		solutions = append(solutions, values)
	}
	return solutions
}

func randomProblem(t *rapid.T, mostVariables int) (Problem, [][]bool) {
	seed := rapid.Uint64().Draw(t, "seed")
	random := rand.New(rand.NewPCG(seed, 0))
	variables := 1 + random.IntN(mostVariables)
	f, planted := randomFormula(random, variables, random.IntN(2*variables))
	for range random.IntN(2) * random.IntN(variables) {
		a := sat.Var(random.IntN(variables))
		b := sat.Var(random.IntN(variables))
		f.Add(a.Is(planted[a]), b.Is(!planted[b]))
		f.Add(a.Is(!planted[a]), b.Is(planted[b]))
	}
	p := Problem{Formula: f, Seed: seed, SearchTime: time.Hour, Memory: plentyOfMemory, patience: 1 << 16}
	for _, v := range random.Perm(variables)[:max(1, variables-random.IntN(3))] {
		p.Shown = append(p.Shown, sat.Var(v))
	}
	p.Strength = min(len(p.Shown), []int{1, 2, 2, 3}[random.IntN(4)])
	solutions := allSolutions(f)
	for range random.IntN(2) * random.IntN(4) {
		p.Kept = append(p.Kept, solutions[random.IntN(len(solutions))])
	}
	return p, solutions
}

func TestSamplesHaveTheInteractionsOfAllSolutions(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		p, solutions := randomProblem(t, 11)
		s, err := Cover(context.Background(), p)
		require.NoError(t, err)
		got := solutionsOf(t, p, s)
		want := len(interactionsOf(p, solutions...))
		require.Len(t, interactionsOf(p, got...), want)
		require.EqualValues(t, want, s.Covered.Int64())
		require.EqualValues(t, len(interactionsOf(p, p.Kept...)), s.CoveredByKept.Int64())
		for n, kept := range p.Kept {
			require.Equal(t, kept, got[n])
		}
		again, err := Cover(context.Background(), p)
		require.NoError(t, err)
		require.Equal(t, s.rows, again.rows)
	})
}

func TestEqualAndConstantVariablesAreCountedOneByOne(t *testing.T) {
	f := &sat.CNF{}
	for _, size := range []int{3, 2, 4, 1} {
		first := f.NewVar()
		for range size - 1 {
			v := f.NewVar()
			f.Add(first.Is(true), v.Is(false))
			f.Add(first.Is(false), v.Is(true))
		}
	}
	f.Add(sat.Var(0).Is(true), sat.Var(3).Is(true))
	f.Add(f.NewVar().Is(true))
	f.Add(f.NewVar().Is(false))
	for strength := 1; strength <= MaxStrength; strength++ {
		p := everyVariable(f, strength)
		s, err := Cover(t.Context(), p)
		require.NoError(t, err)
		require.EqualValues(t, len(interactionsOf(p, allSolutions(f)...)), s.Covered.Int64())
	}
}

// fewestRows returns the size of the smallest complete sample with the kept solutions. There may be at most
// 64 interactions.
func fewestRows(p Problem, solutions [][]bool) int {
	numbers := map[interaction]int{}
	maskOf := func(solutions ...[]bool) (mask uint64) {
		for i := range interactionsOf(p, solutions...) {
			if _, known := numbers[i]; !known {
				numbers[i] = len(numbers)
			}
			mask |= 1 << numbers[i]
		}
		return mask
	}
	var masks []uint64
	for _, values := range solutions {
		masks = append(masks, maskOf(values))
	}
	var coverable func(open uint64, rows int) bool
	coverable = func(open uint64, rows int) bool {
		if open == 0 || bits.OnesCount64(open) > rows*bits.OnesCount64(masks[0]) {
			return open == 0
		}
		return slices.ContainsFunc(masks, func(mask uint64) bool {
			return mask&open&-open != 0 && coverable(open&^mask, rows-1)
		})
	}
	open := maskOf(solutions...) &^ maskOf(p.Kept...)
	rows := 0
	for !coverable(open, rows) {
		rows++
	}
	return len(p.Kept) + rows
}

func TestTheOptimumIsFoundAndTheBoundIsNotAboveIt(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		p, solutions := randomProblem(t, 6)
		if p.Strength == MaxStrength {
			p.Shown = p.Shown[:min(4, len(p.Shown))]
		}
		s, err := Cover(context.Background(), p)
		require.NoError(t, err)
		optimum := fewestRows(p, solutions)
		require.LessOrEqual(t, s.LowerBound, optimum)
		require.Equal(t, optimum, s.Len())
	})
}

func everyVariable(f *sat.CNF, strength int) Problem {
	p := Problem{Formula: f, Strength: strength, SearchTime: time.Hour, Memory: plentyOfMemory, patience: 1 << 22}
	for v := range sat.Var(f.Vars) {
		p.Shown = append(p.Shown, v)
	}
	return p
}

func TestFreeVariablesMeetTheirKnownOptimum(t *testing.T) {
	for variables, optimum := range map[int]int{2: 4, 3: 4, 4: 5, 5: 6, 10: 6, 11: 7, 16: 8, 36: 9} {
		s, err := Cover(context.Background(), everyVariable(&sat.CNF{Vars: variables}, 2))
		require.NoError(t, err)
		require.Equal(t, optimum, s.LowerBound, "%d variables", variables)
		require.Equal(t, optimum, s.Len(), "%d variables", variables)
	}
}

// alternatives returns groups of the given sizes, of each of which just one variable is true.
func alternatives(sizes ...int) *sat.CNF {
	f := &sat.CNF{}
	for _, size := range sizes {
		var group []sat.Lit
		for range size {
			l := f.NewVar().Is(true)
			for _, other := range group {
				f.Add(l.Not(), other.Not())
			}
			group = append(group, l)
		}
		f.Add(group...)
	}
	return f
}

func TestAlternativesNeedTheProductOfTheLargestGroups(t *testing.T) {
	for strength, optimum := range map[int]int{1: 70, 2: 70 * 4, 3: 70 * 4 * 3} {
		p := everyVariable(alternatives(3, 70, 4, 2), strength)
		p.patience = 1 << 26
		s, err := Cover(context.Background(), p)
		require.NoError(t, err)
		require.Equal(t, optimum, s.LowerBound)
		require.Equal(t, optimum, s.Len())
	}
}

func TestPairsWithSettledLiteralsAreCoveredAndCounted(t *testing.T) {
	f := alternatives(90, 2)
	f.Vars += 30 // free ones, which are soon settled
	p := everyVariable(f, 2)
	p.SearchTime = 0
	s, err := Cover(t.Context(), p)
	require.NoError(t, err)
	require.Equal(t, 90*2, s.LowerBound, "the groups give that without a search")
	const impossible = 90*89/2 + 2
	require.EqualValues(t, 4*choose(int64(f.Vars), 2)-impossible, s.Covered.Int64())
	require.Len(t, interactionsOf(p, solutionsOf(t, p, s)...), int(s.Covered.Int64()))
}

func TestAnAntichainAddsToAClique(t *testing.T) {
	const children = 10 // need five rows with their parent, and two lack it for the free variable
	f := &sat.CNF{Vars: 2}
	for range children {
		f.Add(f.NewVar().Is(false), sat.Var(0).Is(true))
	}
	problem := everyVariable(f, 2)
	problem.patience = 1 // the solver's try at a higher bound is long, and far longer where its proof is checked
	s, err := Cover(context.Background(), problem)
	require.NoError(t, err)
	require.Equal(t, 5+2, s.LowerBound)
}

// wideProblem has more variables than a word has bits.
func wideProblem(seed uint64, strength int) Problem {
	f, _ := randomFormula(rand.New(rand.NewPCG(seed, 1)), 150/(strength-1)+10, 100/(strength-1))
	return everyVariable(f, strength)
}

func TestWideSamplesLackNoPairThatTheSolverFinds(t *testing.T) {
	for seed := range uint64(3) {
		p := wideProblem(seed, 2)
		s, err := Cover(t.Context(), p)
		require.NoError(t, err)
		got := interactionsOf(p, solutionsOf(t, p, s)...)
		require.EqualValues(t, len(got), s.Covered.Int64())
		solver := sat.NewSolver(p.Formula)
		for b := range sat.Lit(2 * p.Formula.Vars) {
			for a := range b &^ 1 {
				if !got[interaction{a, b}] {
					require.False(t, halt.Must(solver.Solve(t.Context(), a, b)))
				}
			}
		}
	}
}

func TestPairsPastTheMemoryAreCoveredInPartAndTriplesRefused(t *testing.T) {
	p := wideProblem(0, 2)
	whole, err := Cover(t.Context(), p)
	require.NoError(t, err)
	p.Memory = 20_000
	part, err := Cover(t.Context(), p)
	tooLarge, ok := errors.AsType[*SizeError](err)
	require.True(t, ok)
	require.EqualValues(t, len(interactionsOf(p, solutionsOf(t, p, part)...)), part.Covered.Int64())
	require.Less(t, part.Covered.Int64(), whole.Covered.Int64())
	require.GreaterOrEqual(t, part.AtMost.Int64(), whole.Covered.Int64())

	p.Memory = tooLarge.Bytes
	_, err = Cover(t.Context(), p)
	require.NoError(t, err)

	p.Strength = MaxStrength
	part, err = Cover(t.Context(), p)
	require.ErrorAs(t, err, &tooLarge)
	require.Nil(t, part)

	p = wideProblem(0, MaxStrength)
	p.SearchTime = 0
	p.Memory = 1
	_, err = Cover(t.Context(), p)
	require.ErrorAs(t, err, &tooLarge)
	p.Memory = tooLarge.Bytes
	_, err = Cover(t.Context(), p)
	require.NoError(t, err)
}

func TestASampleThatIsCutShortAnywhereSaysWhatItCovers(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		p, solutions := randomProblem(t, 11)
		p.SearchTime = 0
		all := int64(len(interactionsOf(p, solutions...)))
		require.GreaterOrEqual(t, Empty(p).AtMost.Int64(), all)
		for polls := 0; ; polls += 1 + polls/4 {
			ctx, cancel := context.WithCancel(context.Background())
			effort := polls * (polls + 1) / 2 * effortPerPoll
			part, err := Cover(&effortContext{Context: ctx, cancel: cancel, left: effort}, p)
			cancel()
			if part != nil {
				require.EqualValues(t, len(interactionsOf(p, solutionsOf(t, p, part)...)), part.Covered.Int64())
				require.GreaterOrEqual(t, part.AtMost.Int64(), all)
			}
			if err == nil {
				require.Equal(t, all, part.Covered.Int64())
				return
			}
			require.ErrorIs(t, err, context.Canceled)
		}
	})
}

func BenchmarkCover(b *testing.B) {
	f, _ := randomFormula(rand.New(rand.NewPCG(1, 1)), 1000, 800)
	p := everyVariable(f, 2)
	for b.Loop() {
		_, err := Cover(b.Context(), p)
		require.NoError(b, err)
	}
}
