package engine_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
)

// A networkPair is two random networks, and their flat forms by brute force.
type networkPair struct {
	networktest.Generator
	text               string
	spec, impl         *models.Behaviour
	flatSpec, flatImpl *models.Behaviour
	products           []product
}

// maxFlatStates keeps the exact search for spines quick.
const maxFlatStates = 40

func forNetworkPairs(t *testing.T, property func(t *testing.T, c *networkPair)) {
	t.Parallel()
	tried := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+*caseCount; seed++ {
		g := networktest.NewGenerator(seed)
		spec := g.Specification()
		impl := g.Implementation(spec)
		flatSpec, flatImpl := spec.Flatten(maxFlatStates), impl.Flatten(2*maxFlatStates)
		if flatSpec == nil || flatImpl == nil {
			continue
		}
		tried++
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := &networkPair{Generator: g, text: spec.Text() + "\n" + impl.Text()}
			c.spec = parse(t, spec.Text())
			c.impl = parse(t, impl.Text())
			c.flatSpec = parse(t, flatSpec.Text())
			c.flatImpl = parse(t, flatImpl.Text())
			c.products = productsOf(c.spec.Products())
			t.Log(c.text)
			property(t, c)
		})
	}
	require.Greater(t, tried, *caseCount/3)
}

func (c *networkPair) options() engine.CheckOptions {
	options := engine.CheckOptions{Tested: models.Product(pick(c.Rand, c.products...))}
	options.Where = where(pick(c.Rand, "true", "true", "true", "!h", "f | g"))
	if c.IntN(4) == 0 {
		options.AlsoTested = []models.Product{models.Product(pick(c.Rand, c.products...))}
	}
	options.Complete = c.IntN(8) == 0
	options.Merged = c.IntN(8) == 0
	if options.Merged && c.IntN(3) == 0 {
		options.ImplWhere = where("f")
	}
	return options
}

// checkQuickly returns nil where the exact search for spines would take long. That depends on how
// often it polls, and so not on the machine.
func checkQuickly(t *testing.T, spec, impl *models.Behaviour, options engine.CheckOptions) *engine.Report {
	t.Helper()
	polls := 300_000
	report, err := engine.Check(countdown{t.Context(), &polls}, spec, impl, options)
	if polls < 0 {
		return nil
	}
	require.NoError(t, err)
	return report
}

func (c *networkPair) requireSameVerdicts(t *testing.T, want, got *engine.Report, options engine.CheckOptions) {
	t.Helper()
	same := func(name string, want, got engine.Verdict) {
		require.Equal(t, want.Outcome, got.Outcome, "%s, %+v", name, options)
		for _, p := range productsOf(c.spec.Products().With(options.Where...)) {
			if !options.Merged {
				require.Equal(t, p.satisfies(want.Failing.Formula()), p.satisfies(got.Failing.Formula()), name)
			}
		}
	}
	for _, property := range properties {
		same(property.String(), want.Verdicts[property], got.Verdicts[property])
		if w := got.Verdicts[property].Witness; w != nil {
			require.Len(t, w.Steps, len(w.Trace))
		}
	}
	same("inputs", want.Inputs, got.Inputs)
}

func TestNetworksAreCheckedAsTheirFlatFormsAre(t *testing.T) {
	const all = engine.ByCriterion | engine.BySlices | engine.ByNearSearch | engine.ByFewProducts | engine.BySize
	forNetworkPairs(t, func(t *testing.T, c *networkPair) {
		options := c.options()
		want := checkQuickly(t, c.flatSpec, c.flatImpl, options)
		if want == nil {
			t.Skip("too many spines")
		}
		for _, without := range []engine.Shortcut{
			0, engine.BySize, all,
			all &^ engine.ByCriterion, all &^ engine.BySlices, all &^ engine.ByNearSearch, all &^ engine.ByFewProducts,
		} {
			if got := checkQuickly(t, c.spec, c.impl, options.Without(without)); got != nil {
				c.requireSameVerdicts(t, want, got, options.Without(without))
			}
		}
	})
}

func TestANetworkIsCheckedAgainstAFlatModel(t *testing.T) {
	forNetworkPairs(t, func(t *testing.T, c *networkPair) {
		options := c.options()
		want := checkQuickly(t, c.flatSpec, c.flatImpl, options)
		mixed := pick(c.Rand, [2]*models.Behaviour{c.spec, c.flatImpl}, [2]*models.Behaviour{c.flatSpec, c.impl})
		got := checkQuickly(t, mixed[0], mixed[1], options)
		if want == nil || got == nil {
			t.Skip("too many spines")
		}
		require.Nil(t, got.Criterion)
		c.requireSameVerdicts(t, want, got, options)
	})
}

func TestFlattenAgainstBruteForce(t *testing.T) {
	forNetworkPairs(t, func(t *testing.T, c *networkPair) {
		got, err := engine.Flatten(t.Context(), c.impl, engine.Scope{})
		require.NoError(t, err)
		want, err := engine.Project(t.Context(), c.flatImpl, engine.Scope{})
		require.NoError(t, err)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(got.States))), len(want.Model.States))
		require.Len(t, got.Transitions, len(want.Model.Transitions))
		for _, pair := range [][2]*models.Behaviour{{got, c.flatImpl}, {c.flatImpl, got}} {
			report, err := engine.Check(t.Context(), pair[0], pair[1], onlyFull)
			require.NoError(t, err)
			require.Equal(t, engine.Holds, report.Outcome())
			require.Equal(t, engine.Holds, report.Inputs.Outcome)
		}
	})
}
