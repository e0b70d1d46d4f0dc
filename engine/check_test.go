package engine_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/models"
)

var properties = []engine.Property{engine.Old, engine.Spinal, engine.Orthogonal, engine.Full}

var onlyFull = engine.CheckOptions{Properties: []engine.Property{engine.Full}}

func (c *randomCase) options() engine.CheckOptions {
	return engine.CheckOptions{Scope: c.scope, Tested: models.Product(c.tested)}
}

func (c *randomCase) setting(options engine.CheckOptions, forSpec, forImpl []product) setting {
	s := setting{project(c.spec, forSpec...), project(c.spec, c.tested), project(c.impl, forImpl...)}
	if options.Complete {
		s.m = s.m.completed(c.spec, c.impl)
	}
	return s
}

// requireSteps checks that the steps are the run of a flat model, cut after each action of the trace.
func requireSteps(t *testing.T, trace models.Trace, run []models.Transition, steps [][]models.Transition) {
	t.Helper()
	require.Equal(t, run, slices.Concat(steps...))
	require.Len(t, steps, len(trace))
	for i, step := range steps {
		require.Equal(t, trace[i], step[len(step)-1].Action)
	}
}

func requireWitness(t *testing.T, s setting, p engine.Property, w *engine.Witness) {
	t.Helper()
	require.True(t, s.refutes(p, w), "%s: %s", p, w.Trace)
	before := s.s.after(w.Trace[:len(w.Trace)-1]...)
	isForbidden := func(a models.Action) bool { return !a.IsObservation() || s.s.next(before, a) == 0 }
	require.ElementsMatch(t, slices.DeleteFunc(slices.Clone(actions), isForbidden), w.Allowed)
	at, shown := s.m.initial, models.Trace{}
	for _, transition := range w.Run {
		require.Equal(t, at, transition.From)
		require.Contains(t, s.m.steps, stepOf(transition))
		at = transition.To
		if transition.Action != models.Tau() {
			shown = append(shown, transition.Action)
		}
	}
	require.Equal(t, w.Trace, shown)
	requireSteps(t, w.Trace, w.Run, w.Steps)
	if p == engine.Orthogonal {
		shortened := slices.Concat(w.Spines[0], w.Trace[w.NewAt:])
		require.Less(t, len(w.SpineSteps), len(shortened))
		requireSteps(t, shortened[:len(w.SpineSteps)], w.SpineRun, w.SpineSteps)
		var spines []word
		for _, spine := range w.Spines {
			spines = append(spines, wordOf(spine...))
		}
		require.ElementsMatch(t, s.spines(w.Trace[:w.NewAt]), spines)
	}
}

func TestChecksAgainstBruteForce(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		options := c.options()
		options.Complete = c.IntN(4) == 0
		if c.IntN(2) == 0 {
			options = tiny(c.Rand, options).options
		}
		if c.IntN(4) == 0 {
			c.impl.Constraints = where(pick(c.Rand, "!k | f", "g", "f | !f"))
		}
		checked := func(p product) bool {
			return len(c.impl.Constraints) == 0 || p.satisfies(c.impl.Constraints[0].Formula)
		}
		settingOf := func(p product) setting { return c.setting(options, []product{p}, []product{p}) }
		report, err := engine.Check(t.Context(), c.spec, c.impl, options)
		require.NoError(t, err)
		requireSet(t, report.Products, c.products, checked)
		require.Equal(t, c.some(func(p product) bool { return !checked(p) }), len(report.Narrowed) > 0)

		for _, property := range properties {
			v := report.Verdicts[property]
			fails := func(p product) bool { return checked(p) && settingOf(p).fails(property) }
			requireSet(t, *v.Failing, c.products, fails)
			require.Equal(t, v.Failing.Formula().Op == models.OpFalse, v.Outcome == engine.Holds)
			require.Equal(t, v.Outcome == engine.Fails, v.Witness != nil)
			if v.Witness != nil {
				require.Contains(t, c.products, product(v.Witness.Product))
				requireWitness(t, settingOf(product(v.Witness.Product)), property, v.Witness)
			}
		}
		blocks := func(p product) bool { return checked(p) && settingOf(p).blocks() }
		requireSet(t, *report.Inputs.Failing, c.products, blocks)
		if w := report.Inputs.Witness; w != nil {
			s, last := settingOf(product(w.Product)), len(w.Trace)-1
			require.True(t, s.blocksAt(s.at(w.Trace[:last]...), w.Trace[last]))
		}
	})
}

func TestMergedChecksAgainstBruteForce(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		options := c.options()
		if c.IntN(2) == 0 {
			options = tiny(c.Rand, options).options
		}
		options.Merged = true
		options.Complete = c.IntN(4) == 0
		forImpl := c.products
		if c.IntN(2) == 0 {
			options.ImplWhere = where(pick(c.Rand, "f", "!g", "true"))
			forImpl = productsOf(c.spec.Products().With(options.ImplWhere...))
		}
		s := c.setting(options, c.products, forImpl)
		report, err := engine.Check(t.Context(), c.spec, c.impl, options)
		require.NoError(t, err)
		for _, property := range properties {
			v := report.Verdicts[property]
			require.Nil(t, v.Failing)
			require.Equal(t, s.fails(property), v.Outcome == engine.Fails, property.String())
			if v.Outcome != engine.Holds {
				require.Nil(t, v.Witness.Product)
				requireWitness(t, s, property, v.Witness)
			}
		}
	})
}

func TestTheTheorem(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		report, err := engine.Check(t.Context(), c.spec, c.impl, c.options())
		require.NoError(t, err)
		for _, p := range c.products {
			fails := func(property engine.Property) bool {
				return p.satisfies(report.Verdicts[property].Failing.Formula())
			}
			require.False(t, fails(engine.Full) && !slices.ContainsFunc(properties[:3], fails), "%v", p)
		}
	})
}

func TestAProductInScopeStandsForThoseThatBehaveAlike(t *testing.T) {
	forRandomCases(t, func(t *testing.T, c *randomCase) {
		chosen := pick(c.Rand, c.products...)
		options := onlyFull
		options.Product = models.Product(chosen)
		report, err := engine.Check(t.Context(), c.spec, c.impl, options)
		require.NoError(t, err)
		want := c.setting(options, []product{chosen}, []product{chosen}).fails(engine.Full)
		require.Equal(t, want, report.Outcome() == engine.Fails)
	})
}
