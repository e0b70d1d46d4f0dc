package count

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/sat"
)

// everyRecipe returns the result of each recipe by its name.
func everyRecipe(t require.TestingT, r *recipes) map[string]*result {
	results := map[string]*result{}
	for name, recipe := range map[string]func() (*result, error){
		"quick":    r.quick,
		"thorough": r.thoroughWorker,
		"unguided": r.unguided,
		"strict":   r.strict,
	} {
		found, err := recipe()
		require.NoError(t, err, name)
		results[name] = found
	}
	return results
}

// A selection has a bit for each variable, which is 0 for the hidden ones.
type selection uint64

func selectionOf(solution []bool, hidden []sat.Var) (s selection) {
	for v, value := range solution {
		if value && !slices.Contains(hidden, sat.Var(v)) {
			s |= 1 << v
		}
	}
	return s
}

func satisfiedBy(solution []bool, cnf *sat.CNF) bool {
	var bits big.Int
	for v, value := range solution {
		if value {
			bits.SetBit(&bits, v, 1)
		}
	}
	return satisfies(&bits, cnf)
}

// selections returns the different selections of the solutions. It tries every assignment, and gives
// one up only once it falsifies a clause.
func selections(cnf *sat.CNF, hidden []sat.Var) map[selection]bool {
	endingAt := make([]sat.CNF, cnf.Vars)
	for clause := range cnf.Clauses() {
		endingAt[slices.Max(clause).Var()].Add(clause...)
	}
	shown := selectionOf(slices.Repeat([]bool{true}, cnf.Vars), hidden)
	found := map[selection]bool{}
	var bits big.Int
	var assign func(v int, values selection)
	assign = func(v int, values selection) {
		switch {
		case v > 0 && !satisfies(bits.SetUint64(uint64(values)), &endingAt[v-1]):
		case v == cnf.Vars:
			found[values&shown] = true
		default:
			assign(v+1, values)
			assign(v+1, values|1<<v)
		}
	}
	assign(0, 0)
	return found
}

// someHidden returns no variables, all, or a random share of them.
func someHidden(t *rapid.T, vars int) []sat.Var {
	rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "hidden"), uint64(vars)))
	const most = 5
	share := rng.IntN(most + 1)
	var hidden []sat.Var
	for v := range sat.Var(vars) {
		if rng.IntN(most) < share {
			hidden = append(hidden, v)
		}
	}
	return hidden
}

func withUnits(cnf *sat.CNF, literals ...sat.Lit) *sat.CNF {
	narrowed := cnf.Clone()
	for _, l := range literals {
		narrowed.Add(l)
	}
	return narrowed
}

func TestPerVariableAgainstOracle(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(1, leastStructured).Draw(t, "formula")
		var want []string
		for v := range sat.Var(cnf.Vars) {
			want = append(want, oracle(withUnits(cnf, v.Is(true))).String())
		}
		r := newRecipes(t.Context(), cnf, Options{}, forCounts)
		if rapid.Bool().Draw(t, "tiny cache") {
			r.settings.generationBytes = tinyGeneration
		}
		for name, found := range everyRecipe(t, r) {
			require.Equal(t, oracle(cnf).String(), found.count.String(), name)
			require.Equal(t, fmt.Sprint(want), fmt.Sprint(found.perVariable), name)
		}
	})
}

func TestDrawsAreSolutions(t *testing.T) {
	const draws = 30
	seeded.Check(t, func(t *rapid.T) {
		cnf := shuffled(t, structuredFormulas().Draw(t, "formula"))
		for name, found := range everyRecipe(t, newRecipes(t.Context(), cnf, Options{}, forDraws)) {
			if found.count.Sign() == 0 {
				continue
			}
			d := newDrawer(found, 1)
			for range draws {
				require.True(t, satisfiedBy(d.draw(), cnf), name)
			}
		}
	})
}

func TestSelectionsAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(1, 22).Draw(t, "formula")
		options := Options{Hidden: someHidden(t, cnf.Vars)}
		want := selections(cnf, options.Hidden)
		having := make([]int64, cnf.Vars)
		for s := range want {
			for v := range having {
				having[v] += int64(s >> v & 1)
			}
		}
		for _, purpose := range []purpose{forTotal, forDraws, forCounts} {
			for name, found := range everyRecipe(t, newRecipes(t.Context(), cnf, options, purpose)) {
				require.Equal(t, int64(len(want)), found.count.Int64(), name)
				switch {
				case purpose == forDraws && len(want) > 0:
					d := newDrawer(found, 1)
					for range 20 {
						require.True(t, want[selectionOf(d.draw(), options.Hidden)], name)
					}
				case purpose == forCounts:
					for v, count := range found.perVariable {
						if !slices.Contains(options.Hidden, sat.Var(v)) {
							require.Equal(t, having[v], count.Int64(), name)
						}
					}
				}
			}
		}
	})
}

// On formulas too large for brute force, a few variables are shown, and the oracle says of each selection
// whether it has a solution.
func TestFewShownVariablesAgainstOracle(t *testing.T) {
	const shown = 5
	seeded.Check(t, func(t *rapid.T) {
		cnf := structuredFormulas().Draw(t, "formula")
		first := sat.Var(rapid.IntRange(0, cnf.Vars-2*shown).Draw(t, "first"))
		var options Options
		for v := range sat.Var(cnf.Vars) {
			if v < first || v >= first+2*shown || (v-first)%2 == 1 {
				options.Hidden = append(options.Hidden, v)
			}
		}
		var want int64
		for bits := range 1 << shown {
			var units []sat.Lit
			for i := range sat.Var(shown) {
				units = append(units, (first + 2*i).Is(bits>>i&1 == 1))
			}
			want += int64(oracle(withUnits(cnf, units...)).Sign())
		}
		requireEveryRecipe(t, big.NewInt(want), newRecipes(t.Context(), cnf, options, forTotal))
	})
}

func TestAllAgainstBruteForce(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(1, 14).Draw(t, "formula")
		hidden := someHidden(t, cnf.Vars)
		got := map[selection]bool{}
		for solution, err := range All(t.Context(), cnf, hidden...) {
			require.NoError(t, err)
			require.True(t, satisfiedBy(solution, cnf))
			require.False(t, got[selectionOf(solution, hidden)], "twice")
			got[selectionOf(solution, hidden)] = true
		}
		require.Equal(t, selections(cnf, hidden), got)
	})
}

func TestAllNeedsNoCountAndEndsWithItsContext(t *testing.T) {
	const wanted = 100
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var errs []error
	for _, err := range All(ctx, hard()) {
		errs = append(errs, err)
		if len(errs) == wanted {
			cancel()
		}
	}
	require.Equal(t, append(make([]error, wanted), context.Canceled), errs)
}

// Blocks add variables that have no original, and are hidden if a member is.
func TestBlocksAreMappedBack(t *testing.T) {
	const vars = maxLength + 2
	f := ungrouped(&sat.CNF{Vars: vars})
	f.clauses.Add(positiveLiterals(vars)...)
	f.groups.Add(positiveLiterals(vars)...)
	f.history = newHistory(vars)
	f.hidden = marked(vars, []sat.Var{0, blockSize})
	f = withBlocks(f)
	settings := settingsFor(defaultMemory)
	settings.circuitBytes = defaultMemory
	found, err := run(t.Context(), f, treeBias(t.Context(), f), settings, nil)
	require.NoError(t, err)
	require.EqualValues(t, vars-1, found.count.Int64(), "one of the shown variables, or none")
	require.NoError(t, found.countVariables(t.Context(), defaultMemory))
	counts := found.perVariable
	require.Len(t, counts, vars)
	require.EqualValues(t, 1, counts[1].Int64())
	require.EqualValues(t, 1, counts[vars-1].Int64())
}

// looksUniform is a chi-square test of draws from so many values, which fair draws all but never fail.
func looksUniform(values int, draw func() selection) bool {
	const (
		expected   = 100
		deviations = 6
		slack      = 15 // for few values, where the distribution is far from normal
	)
	seen := map[selection]float64{}
	for range expected * values {
		seen[draw()]++
	}
	chiSquare := 0.0
	for _, times := range seen {
		chiSquare += (times - expected) * (times - expected) / expected
	}
	return len(seen) == values && chiSquare < float64(values)+deviations*math.Sqrt(float64(2*values))+slack
}

func TestDrawsAreUniform(t *testing.T) {
	const mostValues = 300
	seeded.Check(t, func(t *rapid.T) {
		cnf := formulas(4, 16).Draw(t, "formula")
		hidden := someHidden(t, cnf.Vars/2)
		values := len(selections(cnf, hidden))
		if values == 0 || values > mostValues {
			return
		}
		for name, found := range everyRecipe(t, newRecipes(t.Context(), cnf, Options{Hidden: hidden}, forDraws)) {
			d := newDrawer(found, 1)
			require.True(t, looksUniform(values, func() selection { return selectionOf(d.draw(), hidden) }), name)
		}
	})
}

// The biased sampler tosses a coin at each disjunction, and so still reaches every solution.
func TestABiasedSamplerFailsTheTest(t *testing.T) {
	cnf, values := chain(8)
	found, err := newRecipes(t.Context(), cnf, Options{}, forDraws).quick()
	require.NoError(t, err)
	d := newDrawer(found, 1)
	require.True(t, looksUniform(int(values.Int64()), func() selection { return selectionOf(d.draw(), nil) }))

	reached := map[selection]bool{}
	require.False(t, looksUniform(int(values.Int64()), func() selection {
		for g := d.root; g != noSolution; g-- {
			if inputs := d.inputsOf(g); d.gates[g].kind == disjunction && d.toss() {
				slices.Reverse(inputs)
			}
		}
		clear(d.values)
		for pending := []gateID{d.root}; len(pending) > 0; pending = append(pending[1:], d.pending...) {
			d.pending = nil
			if g := pending[0]; d.gates[g].kind == disjunction {
				d.pending = d.inputsOf(g)[:1]
			} else {
				d.visit(g)
			}
		}
		reached[selectionOf(d.values, nil)] = true
		return selectionOf(d.values, nil)
	}))
	require.Len(t, reached, int(values.Int64()))
}

// The limit has two words, and its top one is small: a draw that dropped either would be far off.
func TestBelowIsUniformOverSeveralWords(t *testing.T) {
	const parts = 12
	const shift = 62
	limit := new(big.Int).Lsh(big.NewInt(parts), shift)
	d := &dice{random: rand.New(rand.NewPCG(1, 1))}
	require.True(t, looksUniform(parts, func() selection {
		return selection(new(big.Int).Rsh(d.below(limit), shift).Uint64())
	}))
}

func TestTheWinnerForDrawsDoesNotDependOnTiming(t *testing.T) {
	wins := map[bool]int{}
	for seed := range uint64(40) {
		cnf := newGenerator(seed, 2*mostStructured, 2*mostStructured).formula()
		var costs []int
		for _, quickFirst := range []bool{true, false} {
			r := newRecipes(t.Context(), cnf, Options{}, forDraws)
			r.settings.toBeat = newLeastCost()
			quick := make(chan outcome, 1)
			thorough := make(chan outcome, 1)
			if quickFirst {
				quick <- <-startWorker(r.quickWorker)
				thorough <- <-startWorker(r.thoroughWorker)
			} else {
				thorough <- <-startWorker(r.thoroughWorker)
				quick <- <-startWorker(r.quickWorker)
			}
			found, err := r.cheapest(quick, thorough)
			require.NoError(t, err)
			costs = append(costs, found.cost)
		}
		all := everyRecipe(t, newRecipes(t.Context(), cnf, Options{}, forDraws))
		least := min(all["quick"].cost, all["thorough"].cost)
		require.Equal(t, []int{least, least}, costs)
		wins[least == all["quick"].cost]++
	}
	require.Len(t, wins, 2, "each worker wins some")
}

func TestACircuitKeepsToTheMemoryLimit(t *testing.T) {
	cnf, _ := chain(5000)
	r := newRecipes(t.Context(), cnf, Options{}, forCounts)
	r.settings.circuitBytes = 1 << 10
	_, err := r.quick()
	require.ErrorIs(t, err, ErrMemory)
}
