package count

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// someCardinalities have no clauses, so only they can rule a solution out. None has a hidden literal.
func someCardinalities(t *rapid.T, vars int, hidden []sat.Var) (cardinalities []Cardinality) {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "cardinalities"), uint64(vars)))
	isHidden := marked(vars, hidden)
	for range 1 + rng.IntN(3) {
		var c Cardinality
		heaviest := []int{1, 1, 4, 1000}[rng.IntN(4)]
		total := 0
		for range rng.IntN(2 * vars) {
			v := sat.Var(rng.IntN(vars))
			if !isHidden[v] {
				c.Literals = append(c.Literals, v.Is(rng.IntN(4) > 0))
				c.Weights = append(c.Weights, 1+rng.IntN(heaviest))
				total += c.Weights[len(c.Weights)-1]
			}
		}
		if len(cardinalities) > 0 && rng.IntN(3) == 0 { // the same sum again, or the other way up
			c = cardinalities[0]
			total = 0
			c.Literals = slices.Clone(c.Literals)
			isOpposite := rng.IntN(2) == 0
			for i, l := range c.Literals {
				c.Literals[i] = l.Var().Is(l.Positive() != isOpposite)
				total += c.Weights[i]
			}
		}
		c.Least = rng.IntN(total/2 + 1)
		c.Most = c.Least + rng.IntN(total+1)
		cardinalities = append(cardinalities, c)
	}
	return cardinalities
}

func (s selection) breaks(cardinalities []Cardinality) bool {
	for _, c := range cardinalities {
		sum := 0
		for i, l := range c.Literals {
			if s>>l.Var()&1 == 1 == l.Positive() {
				sum += c.Weights[i]
			}
		}
		if sum < c.Least || sum > c.Most {
			return true
		}
	}
	return false
}

func TestCardinalitiesAgainstBruteForce(t *testing.T) {
	const formulasPerCase = 5
	narrowed := 0
	seeded.Check(t, func(t *rapid.T) {
		for range formulasPerCase {
			cnf := smallFormulas().Draw(t, "formula")
			options := Options{Hidden: someHidden(t, cnf.Vars)}
			options.Cardinalities = someCardinalities(t, cnf.Vars, options.Hidden)
			want := selections(cnf, options.Hidden)
			all := len(want)
			maps.DeleteFunc(want, func(s selection, _ bool) bool { return s.breaks(options.Cardinalities) })
			if len(want) > 0 && len(want) < all {
				narrowed++
			}
			requireSelections(t, cnf, options, want)
		}
	})
	require.Greater(t, narrowed, 50)
}

func TestCardinalitiesAfterTheQuickSearch(t *testing.T) {
	const formulasPerCase = 5
	tookOver := 0
	seeded.Check(t, func(t *rapid.T) {
		for range formulasPerCase {
			cnf := smallFormulas().Draw(t, "formula")
			hidden := someHidden(t, cnf.Vars)
			cardinalities := someCardinalities(t, cnf.Vars, hidden)
			want := selections(cnf, hidden)
			maps.DeleteFunc(want, func(s selection, _ bool) bool { return s.breaks(cardinalities) })

			r := newRecipes(t.Context(), cnf, Options{Hidden: hidden}, forDraws)
			r.quickSteps = -1
			if _, err := r.quick(); err != nil {
				tookOver++
			}
			found, err := r.withoutDefinitions()
			require.NoError(t, err)
			if found.count.Sign() != 0 {
				require.NoError(t, found.keepTo(t.Context(), cardinalities, forDraws, defaultMemory))
			}
			require.EqualValues(t, len(want), found.count.Int64())
		}
	})
	require.Greater(t, tookOver, 50)
}

// requireSelections compares the total, the count of each shown variable, and some draws.
func requireSelections(t *rapid.T, cnf *sat.CNF, options Options, want map[selection]bool) {
	total, err := Solutions(t.Context(), cnf, options)
	require.NoError(t, err)
	require.EqualValues(t, len(want), total.Int64())

	total, counts, err := PerVariable(t.Context(), cnf, options)
	require.NoError(t, err)
	require.EqualValues(t, len(want), total.Int64())
	for v, count := range counts {
		having := int64(0)
		for s := range want {
			having += int64(s >> v & 1)
		}
		require.True(t, count == nil || count.Int64() == having, "variable %d", v)
	}

	draws := 20
	for solution, err := range Uniform(t.Context(), cnf, draws, 1, options) {
		require.NoError(t, err)
		require.True(t, want[selectionOf(solution, options.Hidden)])
		draws--
	}
	require.Equal(t, len(want) > 0, draws == 0)
}

func TestACardinalityKeepsToTheMemoryLimit(t *testing.T) {
	const vars, least, most = 300, 100, 200
	c := Cardinality{Weights: slices.Repeat([]int{1}, vars), Least: least, Most: most}
	for v := range sat.Var(vars) {
		c.Literals = append(c.Literals, v.Is(true))
	}
	want := new(big.Int)
	for k := range int64(most - least + 1) {
		want.Add(want, new(big.Int).Binomial(vars, least+k))
	}
	options := Options{Cardinalities: []Cardinality{c}, Memory: 1 << 20}
	found, ok := withCardinalities(t.Context(), &sat.CNF{Vars: vars}, options, forTotal)
	require.True(t, ok)
	require.Equal(t, want.String(), found.count.String())
	_, ok = withCardinalities(t.Context(), &sat.CNF{Vars: vars}, options, forDraws)
	require.False(t, ok)
}
