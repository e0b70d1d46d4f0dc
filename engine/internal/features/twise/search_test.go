package twise

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/sat"
)

// packed returns a packer that has covered every interaction of a wide problem.
func packed(t *testing.T, strength int) (*reduction, Problem, *packer) {
	problem := wideProblem(2, max(2, strength))
	r := reduce(t.Context(), problem.Formula, problem.Shown)
	return r, problem, packedFrom(t, r, strength)
}

func packedFrom(t *testing.T, r *reduction, strength int) *packer {
	c := &covering{reduction: r, strength: strength, variables: r.shown, random: rand.New(rand.NewPCG(1, 1))}
	p := c.newPacker(t.Context())
	p.pack(t.Context(), func(float64) {})
	return p
}

func TestTheSearchKeepsItsAccountsExact(t *testing.T) {
	for strength := 1; strength <= MaxStrength; strength++ {
		r, problem, p := packed(t, strength)
		feasible := p.feasible(t.Context())
		s := newSearch(t.Context(), newRepairClauses(t.Context(), r), feasible, p.rows, p.random)
		require.NotNil(t, s.run(t.Context(), 1<<21, 1))
		require.NoError(t, r.checkValid(problem.Formula, cloneRows(s.rows)))

		weights := map[interaction]int32{}
		for _, u := range s.uncovered {
			weights[u.interaction] = u.weight
		}
		loss := make([]int32, len(s.loss))
		uncovered := 0
		for stem := range feasible.stems() {
			line := feasible.line(stem)
			for l := range line.within(line) {
				if l < stem[0] {
					continue
				}
				i := stem.with(l)
				owners := ownersOf(s.rows, i)
				if len(owners) == 0 {
					require.Contains(t, weights, i)
					uncovered++
				}
				for place := 0; place < strength && len(owners) == 1; place++ {
					loss[int(i[place].Var())*len(s.rows)+owners[0]] += s.weight(i)
				}
			}
		}
		require.Len(t, s.uncovered, uncovered)
		require.Equal(t, loss, s.loss)
	}
}

// ownersOf returns the first two rows that cover an interaction.
func ownersOf(rows []row, i interaction) (owners []int) {
	for r := 0; r < len(rows) && len(owners) < 2; r++ {
		if rows[r] != nil && rows[r].covers(&i) {
			owners = append(owners, r)
		}
	}
	return owners
}

func TestTheChecksFindWhatIsWrong(t *testing.T) {
	for strength := 1; strength <= MaxStrength; strength++ {
		r, problem, p := packed(t, strength)
		require.NoError(t, checkComplete(p.feasible(t.Context()), p.rows))
		require.ErrorIs(t, checkComplete(p.feasible(t.Context()), p.rows[:len(p.rows)-1]), ErrWrong)

		require.ErrorIs(t, checkBound(len(p.rows)+1, nil, p.rows), ErrWrong)
		together := []interaction{{p.rows[0].literal(0), none, none}, {p.rows[0].literal(1), none, none}}
		require.ErrorIs(t, checkBound(2, together, p.rows), ErrWrong)

		last := p.rows[len(p.rows)-1]
		for _, l := range r.formula.Clause(0) {
			if last.has(l) {
				bitset(last).flip(int(l.Var()))
			}
		}
		require.ErrorIs(t, r.checkValid(problem.Formula, p.rows), ErrWrong)
	}
}

func TestTheChecksSeeEveryBatchOfRows(t *testing.T) {
	f := alternatives(40, 30)
	r := reduce(t.Context(), f, everyVariable(f, 2).Shown)
	var rows []row
	for n := range 40 * 30 {
		values := newBitset(f.Vars)
		values.add(n / 30)
		values.add(40 + n%30)
		rows = append(rows, row(values))
	}
	require.Greater(t, len(rows), batchRows)
	pairs := func() *table {
		p := newPacker(t.Context(), r, 2, f.Vars, nil, nil)
		p.probeAll(t.Context())
		return p.open
	}
	require.NoError(t, checkComplete(pairs(), rows))
	require.NoError(t, r.checkValid(f, rows))
	for _, n := range []int{0, batchRows - 1, batchRows, len(rows) - 1} {
		wrong := cloneRows(rows)
		clear(wrong[n])
		require.ErrorIs(t, checkComplete(pairs(), wrong), ErrWrong)
		require.ErrorIs(t, r.checkValid(f, wrong), ErrWrong)
	}
}

func TestRedundancyGoesAndTheSolutionsStay(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	removed := 0
	for range 200 {
		f, _ := randomFormula(random, 8, 16)
		f = reduce(t.Context(), f, []sat.Var{0}).formula
		less := withoutRedundancy(f, func() {})
		require.Equal(t, allSolutions(f), allSolutions(less))
		removed += f.Size() - less.Size()
	}
	require.Positive(t, removed)
}

func TestTheSolverRefutesJustTheSizesThatAreTooSmall(t *testing.T) {
	const optimum = 6 // for the pairs of five free variables
	f := &sat.CNF{Vars: 5}
	required := newTable(2, f.Vars)
	required.fill(t.Context(), nil)
	clique := []interaction{{2, 0, none}, {2, 1, none}, {3, 0, none}, {3, 1, none}}
	for rows := len(clique); rows <= optimum; rows++ {
		b := &bounder{propagator: newPropagator(f), required: required, random: rand.New(rand.NewPCG(1, 1))}
		e := b.newExactSearch(t.Context(), f, part{literal: none, members: clique, bound: rows})
		sample, refuted := e.run(t.Context(), 0)
		require.Nil(t, sample)
		require.False(t, refuted, "without effort nothing is proven")
		sample, refuted = e.run(t.Context(), 1<<30)
		require.Equal(t, rows < optimum, refuted)
		if !refuted {
			require.NoError(t, checkComplete(required, sample))
		}
	}
}
