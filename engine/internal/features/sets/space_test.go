package sets

import (
	"context"
	"math/big"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/bdd"
	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/featuretest"
	"spinal/engine/internal/halt"
	"spinal/internal/count"
	"spinal/models"
	"spinal/sat"
)

// forManySets checks a property on so many sets of each space that its oracle is replaced on the way.
// The property gets the valid products of the set.
func forManySets(t *testing.T, property func(*rapid.T, sample, *Space, bdd.Set, []featuretest.Selection)) {
	t.Helper()
	const setsPerSpace = 25
	replaced := 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		s := randomSample(g)
		space := New(t.Context(), s.model, s.guarding)
		first := space.oracle
		for range setsPerSpace {
			f, products := s.guard(g)
			property(t, s, space, space.Of(f), products)
		}
		if space.oracle != first {
			replaced++
		}
	})
	require.Positive(t, replaced, "no oracle was replaced")
}

func TestPossibleAndHasAgainstBruteForce(t *testing.T) {
	forManySets(t, func(t *rapid.T, s sample, space *Space, set bdd.Set, products []featuretest.Selection) {
		require.Equal(t, len(products) > 0, space.Possible(set))
		require.Equal(t, len(products) > 0, space.Pruned(set) != bdd.Empty)
		require.Equal(t, products, featuretest.Those(s.products, func(p featuretest.Selection) bool {
			return space.Has(set, valuationOf(p, s.guarding))
		}))
	})
}

// best returns the product that has the first literal if any has; of those, the second; and so on.
func best(products []featuretest.Selection, preferred []sat.Lit) featuretest.Selection {
	for _, l := range preferred {
		with := featuretest.Those(products, func(p featuretest.Selection) bool {
			return p.Has(models.FeatureID(l.Var())) == l.Positive()
		})
		if len(with) > 0 {
			products = with
		}
	}
	return products[0]
}

// fewestFeatures returns the preference for doing without features, the guarding ones first.
func (s sample) fewestFeatures() (preferred []sat.Lit) {
	for _, f := range s.guarding {
		preferred = append(preferred, analysis.Selected(f).Not())
	}
	for f := range s.model.Features {
		preferred = append(preferred, sat.Var(f).Is(false))
	}
	return preferred
}

func (s sample) requireProduct(t *rapid.T, want featuretest.Selection, got Product) {
	require.Equal(t, want, featuretest.SelectionOf(s.model, got.Selected))
	require.Equal(t, valuationOf(want, s.guarding), got.Valuation)
}

func TestPickAgainstBruteForce(t *testing.T) {
	forManySets(t, func(t *rapid.T, s sample, space *Space, set bdd.Set, products []featuretest.Selection) {
		if len(products) > 0 {
			s.requireProduct(t, best(products, s.fewestFeatures()), space.Pick(set))
		}
	})
}

func TestLeastAgainstBruteForce(t *testing.T) {
	const (
		queries       = 10
		preferredSets = 4
	)
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		s := randomSample(g)
		space := New(t.Context(), s.model, s.guarding)
		oracle := space.NewOracle()
		for range queries {
			required, products := s.guard(g)
			require.Equal(t, len(products) > 0, oracle.Finds(space.Of(required)))
			if len(products) == 0 {
				continue
			}
			var preferred []sat.Lit
			for range preferredSets {
				f, _ := s.guard(g)
				preferred = append(preferred, oracle.Literal(space.Of(f)))
				satisfies := func(p featuretest.Selection) bool { return p.Satisfies(s.model, f) }
				if with := featuretest.Those(products, satisfies); len(with) > 0 {
					products = with
				}
			}
			got := oracle.Least(preferred, oracle.Literal(space.Of(required)))
			s.requireProduct(t, best(products, s.fewestFeatures()), got)
		}
	})
}

func TestFormulaAgainstBruteForce(t *testing.T) {
	forManySets(t, func(t *rapid.T, s sample, space *Space, set bdd.Set, products []featuretest.Selection) {
		f := space.Formula(set)
		require.Equal(t, products, s.satisfying(f))
		require.Equal(t, len(products) == 0, f.Op == models.OpFalse)
		require.Equal(t, len(products) == len(s.products), f.Op == models.OpTrue)
	})
}

func TestDescribeAndCountAgainstBruteForce(t *testing.T) {
	forManySets(t, func(t *rapid.T, s sample, space *Space, set bdd.Set, products []featuretest.Selection) {
		described := space.Describe(set)
		require.Same(t, described, space.Describe(set))
		require.Equal(t, products, s.satisfying(described.Formula))
		for range 2 { // the second time it is remembered
			n, err := described.Count(t.Context())
			require.NoError(t, err)
			require.EqualValues(t, len(products), n.Int64())
			n.SetInt64(-1) // it is the caller's own
		}
	})
}

func TestEstimateAgainstBruteForce(t *testing.T) {
	forManySets(t, func(t *rapid.T, s sample, space *Space, set bdd.Set, products []featuretest.Selection) {
		want := int64(len(products))
		described := space.Describe(set)
		if !described.isConstrained() && described.root != toEmpty {
			slack := rapid.Int64Range(0, int64(len(s.products))).Draw(t, "slack")
			require.LessOrEqual(t, described.shareOfBound(big.NewInt(int64(len(s.products))-slack)).Int64(), want)
			require.GreaterOrEqual(t, described.shareOfBound(big.NewInt(int64(len(s.products))+slack)).Int64(), want)
		}
		ended, cancel := context.WithDeadline(t.Context(), time.Now())
		defer cancel()
		rough := described.Estimate(ended)
		require.LessOrEqual(t, rough.AtLeast.Int64(), want)
		require.GreaterOrEqual(t, rough.AtMost.Int64(), want)
		require.Equal(t, want, described.Estimate(t.Context()).Exact().Int64())
	})
}

func TestALaterEstimateKeepsWhatAnEarlierOneProved(t *testing.T) {
	between := func(low, high int64) count.Bounds {
		return count.Bounds{AtLeast: big.NewInt(low), AtMost: big.NewInt(high)}
	}
	var r remembered
	estimate := func(found count.Bounds) count.Bounds {
		return r.estimate(t.Context(), func() count.Bounds { return found })
	}
	require.Equal(t, between(5, 90), estimate(between(5, 90)))
	require.Equal(t, between(5, 40), estimate(between(1, 40)))
	require.Equal(t, between(7, 40), estimate(between(7, 99)))
}

func TestAnEstimateMayBeChangedByItsCaller(t *testing.T) {
	var r remembered
	six := func() count.Bounds { return count.Bounds{AtLeast: big.NewInt(6), AtMost: big.NewInt(6)} }
	first := r.estimate(t.Context(), six)
	first.AtLeast.SetInt64(7)
	first.AtMost.SetInt64(7)
	require.Equal(t, six(), r.estimate(t.Context(), six))
}

func TestAFormulaLeavesOutWhatTheModelImplies(t *testing.T) {
	m := featuretest.FlatModel(3)
	f0, f1, f2 := models.Selected("F0"), models.Selected("F1"), models.Selected("F2")
	m.Constraints = []models.Constraint{{Formula: models.Or(models.Not(f0), f1)}}
	space := New(t.Context(), m, []models.FeatureID{0, 1, 2})
	require.Equal(t, "F0 & F2", space.Formula(space.Of(models.And(f0, f1, f2))).String())
}

func TestAVoidModelHasNoSpace(t *testing.T) {
	m := featuretest.FlatModel(1)
	m.Constraints = []models.Constraint{
		{Formula: models.Selected("F0"), Position: models.Position{File: "m", Line: 1}},
		{Formula: models.Not(models.Selected("F0")), Position: models.Position{File: "m", Line: 2}},
	}
	err := halt.Try(func() { New(t.Context(), m, nil) })
	require.EqualError(t, err, "there are no products to work on, because of:\nm:1: F0\nm:2: !F0")
}

func TestGuardingListsEachMentionedFeatureOnce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		s := randomSample(g)
		b := &models.Behaviour{}
		var want []models.FeatureID
		for range g.IntN(5) {
			guard, _ := s.guard(g)
			b.Transitions = append(b.Transitions, models.Transition{Guard: guard})
			for leaf := range guard.Leaves() {
				if f, _ := s.model.Lookup(leaf.Feature); !slices.Contains(want, f) {
					want = append(want, f)
				}
			}
		}
		require.ElementsMatch(t, want, Guarding(s.model, b))
	})
}

func TestBothSpellingsOfAFeatureAreOneSet(t *testing.T) {
	m := featuretest.FlatModel(2)
	m.AddAlias("second", 1)
	space := New(t.Context(), m, []models.FeatureID{0, 1})
	require.Equal(t, space.With(1), space.Of(models.Selected("second")))
	require.Equal(t, space.With(1), space.Of(models.Selected("F1")))
}
