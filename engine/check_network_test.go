package engine_test

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine"
	"spinal/engine/internal/behaviour/networktest"
	"spinal/models"
)

const (
	// The search for spines is exponential, so most specifications have at most smallFlatForm states.
	// One in largeShare has up to largeFlatForm, and is checked only for the properties that need no spines.
	smallFlatForm = 24
	largeFlatForm = 250
	largeShare    = 60
	// A check is given up after maxPolls polls, which do not depend on the machine. That may happen in one
	// case in skippedShare.
	maxPolls     = 400_000
	skippedShare = 25
)

// A networkPair is two random networks, and their flat forms by brute force.
type networkPair struct {
	networktest.Generator
	networktest.Pair
	spec, impl         *models.Behaviour
	flatSpec, flatImpl *models.Behaviour
	products           []product
	// unfinished names the checks that were given up.
	unfinished []string
}

// A drawing says which kind of pair a test is about.
type drawing func(networktest.Generator) networktest.Pair

func soundPair(g networktest.Generator) networktest.Pair {
	if g.IntN(largeShare) == 0 {
		return g.Pair(2*smallFlatForm, largeFlatForm)
	}
	return g.Pair(2, pick(g.Rand, smallFlatForm/2, smallFlatForm/2, smallFlatForm))
}

func riskyPair(g networktest.Generator) networktest.Pair { return g.RiskyPair(smallFlatForm) }

// forNetworkPairs tries a property on some pairs. A case in which a check is given up is reported as
// skipped, and the test fails if there are many.
func forNetworkPairs(t *testing.T, cases uint64, draw drawing, property func(*testing.T, *networkPair)) {
	t.Parallel()
	skipped := uint64(0)
	for seed := *firstSeed; seed < *firstSeed+cases; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			c := &networkPair{Generator: networktest.NewGenerator(seed)}
			c.Pair = draw(c.Generator)
			t.Log("\n" + c.Spec.Text() + "\n" + c.Impl.Text())
			c.spec = behaviourOf(t, c.Spec.Text())
			c.impl = behaviourOf(t, c.Impl.Text())
			c.flatSpec = behaviourOf(t, c.FlatSpec.Text())
			c.flatImpl = behaviourOf(t, c.FlatImpl.Text())
			c.products = productsOf(c.spec.Products())
			property(t, c)
			if len(c.unfinished) > 0 {
				skipped++
				t.Skip("given up:", strings.Join(c.unfinished, "; "))
			}
		})
	}
	require.LessOrEqual(t, skipped, 1+cases/skippedShare, "cases in which a check was given up")
}

func (c *networkPair) options(t *testing.T) engine.CheckOptions {
	options := engine.CheckOptions{Tested: models.Product(pick(c.Rand, c.products...))}
	scope := pick(c.Rand, "true", "true", "true", "!h", "f | g")
	options.Where = where(scope)
	if c.IntN(2) == 0 {
		// As in a plan, the first product is a small one, and the later ones add to it.
		options.Tested = models.Product(c.products[c.IntN(2)])
		for range 1 + c.IntN(2) {
			options.AlsoTested = append(options.AlsoTested, models.Product(pick(c.Rand, c.products[1:]...)))
		}
	}
	options.Complete = c.IntN(10) == 0
	options.Merged = c.IntN(5) == 0
	if options.Merged && c.IntN(5) == 0 {
		options.ImplWhere = where("f")
	}
	options.Properties = []engine.Property{engine.Full, engine.Old}
	if len(c.FlatSpec.States) <= smallFlatForm {
		options.Properties = append(options.Properties, engine.Spinal, engine.Orthogonal)
	}
	t.Logf("tested %q and %q, where %s; complete: %t, merged: %t, implementation where f: %t",
		options.Tested, options.AlsoTested, scope, options.Complete, options.Merged, options.ImplWhere != nil)
	return options
}

// check returns what is known after maxPolls polls, and notes it if that is not everything.
func (c *networkPair) check(t *testing.T, spec, impl *models.Behaviour, v variation) (*engine.Report, error) {
	report, err := engine.Check(endingAfter(t, maxPolls), spec, impl, v.options)
	if errors.Is(err, context.Canceled) || err == nil && report.Inputs.Outcome == engine.Undecided {
		c.unfinished = append(c.unfinished, v.name)
		return report, nil
	}
	if err == nil {
		for property, verdict := range report.Verdicts {
			require.NotEqual(t, engine.Undecided, verdict.Outcome, "%s with %s", property, v.name)
			require.Equal(t, v.options.Merged, verdict.Failing == nil, "the set of %s with %s", property, v.name)
		}
	}
	return report, err
}

// checkFlatForms returns the answer that every variation must give.
func (c *networkPair) checkFlatForms(t *testing.T, options engine.CheckOptions) *engine.Report {
	report, err := c.check(t, c.flatSpec, c.flatImpl, variation{"the flat forms", plainly(options).options})
	require.NoError(t, err)
	return report
}

// requireSameVerdicts compares all that both reports know.
func (c *networkPair) requireSameVerdicts(t *testing.T, want, got *engine.Report, v variation) {
	t.Helper()
	inScope := productsOf(c.spec.Products().With(v.options.Where...))
	members := func(set *engine.Products) []product {
		f := set.Formula()
		return slices.DeleteFunc(slices.Clone(inScope), func(p product) bool { return !p.satisfies(f) })
	}
	same := func(name string, want, got engine.Verdict) {
		if want.Outcome != engine.Undecided && got.Outcome != engine.Undecided {
			require.Equal(t, want.Outcome.String(), got.Outcome.String(), "%s with %s", name, v.name)
		}
		if want.Failing != nil && got.Failing != nil {
			require.Equal(t, members(want.Failing), members(got.Failing), "the set of %s with %s", name, v.name)
		}
	}
	for _, property := range v.options.Properties {
		same(property.String(), want.Verdicts[property], got.Verdicts[property])
		if w := got.Verdicts[property].Witness; w != nil {
			require.Len(t, w.Steps, len(w.Trace))
		}
	}
	same("inputs", want.Inputs, got.Inputs)
}

func (c *networkPair) requireVerdictsOfFlatForms(t *testing.T, options engine.CheckOptions) {
	want := c.checkFlatForms(t, options)
	for _, v := range variations(c.Rand, options) {
		got, err := c.check(t, c.spec, c.impl, v)
		require.NoError(t, err, v.name)
		c.requireSameVerdicts(t, want, got, v)
	}
}

func TestNetworksAreCheckedAsTheirFlatFormsAre(t *testing.T) {
	forNetworkPairs(t, 2**caseCount, soundPair, func(t *testing.T, c *networkPair) {
		c.requireVerdictsOfFlatForms(t, c.options(t))
	})
}

func TestANetworkIsCheckedAgainstAFlatModel(t *testing.T) {
	forNetworkPairs(t, *caseCount/2, soundPair, func(t *testing.T, c *networkPair) {
		v := variation{"one flat model", c.options(t)}
		want := c.checkFlatForms(t, v.options)
		mixed := pick(c.Rand, [2]*models.Behaviour{c.spec, c.flatImpl}, [2]*models.Behaviour{c.flatSpec, c.impl})
		got, err := c.check(t, mixed[0], mixed[1], v)
		require.NoError(t, err)
		require.Nil(t, got.Criterion)
		c.requireSameVerdicts(t, want, got, v)
	})
}

// isFaulty reports whether a product leaves a range, or takes a remainder by zero, in either network.
func (c *networkPair) isFaulty(p product) bool {
	return (c.FlatSpec.Faulty() | c.FlatImpl.Faulty()).Has(p.names())
}

func (p product) names() []string {
	var names []string
	for _, name := range p {
		names = append(names, string(name))
	}
	return names
}

var productInError = regexp.MustCompile(`in the product ([fgh,]+)$`)

// productOf returns the product that an error about a range names.
func productOf(err error) product {
	var named product
	if match := productInError.FindStringSubmatch(err.Error()); match != nil {
		for name := range strings.SplitSeq(match[1], ",") {
			named = append(named, models.FeatureName(name))
		}
	}
	return named
}

func TestAValueOutOfRangeIsTheSameErrorWhateverTheShortcuts(t *testing.T) {
	forNetworkPairs(t, *caseCount/3, riskyPair, func(t *testing.T, c *networkPair) {
		options := c.options(t)
		options.Merged, options.ImplWhere = false, nil // a merged projection has runs that no product has
		isFaulty := slices.ContainsFunc(productsOf(c.spec.Products().With(options.Where...)), c.isFaulty)
		for _, tested := range append(slices.Clip(options.AlsoTested), options.Tested) {
			isFaulty = isFaulty || c.FlatSpec.Faulty().Has(product(tested).names())
		}
		if !isFaulty {
			c.requireVerdictsOfFlatForms(t, options)
			return
		}
		var first error
		for _, v := range variations(c.Rand, options) {
			_, err := c.check(t, c.spec, c.impl, v)
			require.ErrorAs(t, err, new(*models.Error), v.name)
			require.True(t, c.isFaulty(productOf(err)), "%s: %v", v.name, err)
			if first == nil {
				first = err
			}
			require.EqualError(t, err, first.Error(), v.name)
		}
	})
}

func TestFlattenAgainstBruteForce(t *testing.T) {
	forNetworkPairs(t, *caseCount/2, soundPair, func(t *testing.T, c *networkPair) {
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
