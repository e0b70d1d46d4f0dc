package count

import (
	"hash/crc32"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// tinyGeneration is room for the smallest table and about ten entries.
const tinyGeneration = firstSlots*slotBytes + 200

// collidingHash has four values.
func collidingHash(key []byte) uint32 { return crc32.ChecksumIEEE(key) % 4 }

func requireEveryRecipe(t require.TestingT, want *big.Int, r *recipes) {
	for _, recipe := range []struct {
		name  string
		count func() (*result, error)
	}{
		{"quick", r.quick},
		{"thorough", r.thoroughWorker},
		{"guided", r.guided},
		{"strict", r.strict},
		{"unguided", r.unguided},
	} {
		got, err := recipe.count()
		require.NoError(t, err, recipe.name)
		require.Equal(t, want.String(), got.count.String(), recipe.name)
	}
}

func TestEveryRecipeAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := smallFormulas().Draw(t, "formula")
		requireEveryRecipe(t, bruteForce(cnf), newRecipes(t.Context(), cnf, Options{}, forTotal))
	})
}

func TestEveryRecipeAgainstOracle(t *testing.T) {
	for name, adjust := range map[string]func(*settings){
		"default":          func(*settings) {},
		"colliding hashes": func(s *settings) { s.hash = collidingHash },
		"tiny cache":       func(s *settings) { s.generationBytes = tinyGeneration },
		"tiny tables":      tinyTables,
		"tiny cache with colliding hashes": func(s *settings) {
			s.hash = collidingHash
			s.generationBytes = tinyGeneration
		},
	} {
		t.Run(name, func(t *testing.T) {
			seeded.Check(t, func(t *rapid.T) {
				cnf := structuredFormulas().Draw(t, "formula")
				r := newRecipes(t.Context(), shuffled(t, cnf), Options{}, forTotal)
				adjust(&r.settings)
				requireEveryRecipe(t, oracle(cnf), r)
			})
		})
	}
}

func TestALongerSearchTakesOverAtTheStepLimit(t *testing.T) {
	cnf, want := chain(60)
	r := newRecipes(t.Context(), cnf, Options{}, forTotal)
	r.quickSteps = 1
	got, err := r.quick()
	require.ErrorIs(t, err, errTooManySteps)
	require.Nil(t, got)

	got, err = r.quickWorker()
	require.NoError(t, err)
	require.Equal(t, want.String(), got.count.String())
}

func TestTheQuickSearchMakesWayForTheStrictOne(t *testing.T) {
	cnf, want := chain(60)
	r := newRecipes(t.Context(), cnf, Options{}, forTotal)
	close(r.summing)
	_, err := r.quickUntilSumming()
	require.ErrorIs(t, err, errOvertaken)
	got, err := r.quickWorker()
	require.NoError(t, err)
	require.Equal(t, want.String(), got.count.String())
}

// The tests above prove little unless their formulas give every technique something to do.
func TestStructuredFormulasReachEveryTechnique(t *testing.T) {
	const samples = 100
	reached := map[string]int{}
	note := func(what string, happened bool) {
		times := reached[what]
		if happened {
			times++
		}
		reached[what] = times
	}
	for seed := range uint64(samples) {
		cnf := newGenerator(seed, leastStructured, mostStructured).formula()
		r := newRecipes(t.Context(), cnf, Options{}, forTotal)
		lookups := 0
		keys := map[string]bool{}
		r.settings.hash = func(key []byte) uint32 {
			lookups++
			keys[string(key)] = true
			return crc32.ChecksumIEEE(key)
		}
		found, err := r.quick()
		require.NoError(t, err)
		f := r.simplified
		_, gone := eliminate(t.Context(), f, 0)

		note("no solution", found.count.Sign() == 0)
		note("over a million solutions", found.count.BitLen() > 20)
		note("cache hits", lookups > len(keys))
		note("over 50 components", len(keys) > 50)
		note("early groups", f.groups.Len() > 0)
		note("late groups", withGroups(f, minGroup).groups.Len() > f.groups.Len())
		note("vivification", vivify(t.Context(), f).clauses.Size() < f.clauses.Size())
		note("elimination", replacesAny(gone))
		open := withoutBackbone(t.Context(), f)
		note("equal variables", withoutEqual(t.Context(), open).vars < open.vars)
		vivified := vivify(t.Context(), open)
		note("strengthening", strengthen(t.Context(), vivified).clauses.Size() < vivified.clauses.Size())
	}
	t.Log(reached)
	for what, times := range reached {
		require.GreaterOrEqual(t, times, samples/20, what)
	}
}

func replacesAny(s substitution) bool {
	for v := range sat.Var(len(s)) {
		if !s.keeps(v) {
			return true
		}
	}
	return false
}
