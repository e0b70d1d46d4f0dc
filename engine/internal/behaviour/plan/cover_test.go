package plan

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/internal/seeded"
	"spinal/models"
)

// A bitset holds features, goals or states by their numbers.
type bitset uint32

func (b bitset) has(i int) bool           { return b>>i&1 == 1 }
func (b bitset) within(other bitset) bool { return b&^other == 0 }

func featureName(i int) models.FeatureName { return models.FeatureName(fmt.Sprint("f", i)) }

// featureModel returns free features, and their numbers for use as BDD variables.
func featureModel(size int) (*models.FeatureModel, []models.FeatureID) {
	m := &models.FeatureModel{}
	var ids []models.FeatureID
	for i := range size {
		m.Add(models.Feature{Name: featureName(i)})
		ids = append(ids, models.FeatureID(i))
	}
	return m, ids
}

func allOf(features bitset) *models.Formula {
	var selected []*models.Formula
	for i := range bits.Len32(uint32(features)) {
		if features.has(i) {
			selected = append(selected, models.Selected(featureName(i)))
		}
	}
	return models.And(selected...)
}

// A problem is features, groups of them that no product has, and goals that each need a group of them.
type problem struct {
	features int
	excluded []bitset
	goals    []bitset
}

func (p problem) allows(product bitset) bool {
	return !slices.ContainsFunc(p.excluded, func(group bitset) bool { return group.within(product) })
}

func (p problem) goalsOf(product bitset) (met bitset) {
	for i, needed := range p.goals {
		if needed.within(product) {
			met |= 1 << i
		}
	}
	return met
}

func (p problem) allGoals() bitset { return 1<<len(p.goals) - 1 }

// smallestCover tries every product for the first open goal, and so on.
func (p problem) smallestCover() int {
	var choices []bitset
	for product := range bitset(1) << p.features {
		if p.allows(product) {
			choices = append(choices, p.goalsOf(product))
		}
	}
	known := map[bitset]int{0: 0}
	var fewest func(open bitset) int
	fewest = func(open bitset) int {
		if n, ok := known[open]; ok {
			return n
		}
		best := len(p.goals)
		for _, met := range choices {
			if met.has(bits.TrailingZeros32(uint32(open))) {
				best = min(best, 1+fewest(open&^met))
			}
		}
		known[open] = best
		return best
	}
	return fewest(p.allGoals())
}

func (p problem) sets(ctx context.Context) (*sets.Space, []bdd.Set) {
	m, ids := featureModel(p.features)
	for _, group := range p.excluded {
		m.Constraints = append(m.Constraints, models.Constraint{Formula: models.Not(allOf(group))})
	}
	s := sets.New(ctx, m, ids)
	var sets []bdd.Set
	for _, needed := range p.goals {
		sets = append(sets, s.Of(allOf(needed)))
	}
	return s, sets
}

func (p problem) requireCover(t require.TestingT, products []sets.Product) {
	var met bitset
	for _, product := range products {
		var features bitset
		for i, selected := range product.Valuation {
			require.Equal(t, selected, slices.Contains(product.Selected, featureName(i)))
			if selected {
				features |= 1 << i
			}
		}
		require.True(t, p.allows(features), "%s is not valid", product.Selected)
		met |= p.goalsOf(features)
	}
	require.Equal(t, p.allGoals(), met)
}

// drawProblem has a goal for each feature and for a few pairs, in any order. Some conflicts have two goals
// and more have three, which no clique shows.
func drawProblem(t *rapid.T) problem {
	p := problem{features: rapid.SampledFrom([]int{11, 10, 9}).Draw(t, "features")}
	pairOdds := rapid.SampledFrom([]int{4, 8, 2}).Draw(t, "pair odds")
	tripleOdds := rapid.SampledFrom([]int{2, 1, 8}).Draw(t, "triple odds")
	var pairs []bitset
	for i := range p.features {
		p.goals = append(p.goals, 1<<i)
		for j := range i {
			pair := bitset(1<<i | 1<<j)
			pairs = append(pairs, pair)
			if oneIn(t, pairOdds) {
				p.excluded = append(p.excluded, pair)
			}
			for k := range j {
				if oneIn(t, 2*tripleOdds) {
					p.excluded = append(p.excluded, pair|1<<k)
				}
			}
		}
	}
	for _, pair := range rapid.SliceOfN(rapid.SampledFrom(pairs), 0, 4).Draw(t, "pairs") {
		if p.allows(pair) {
			p.goals = append(p.goals, pair)
		}
	}
	p.goals = rapid.Permutation(p.goals).Draw(t, "goals")
	return p
}

// oneIn is true once in n times, n being a power of two. Unlike rapid's numbers, its coins are fair.
func oneIn(t *rapid.T, n int) bool {
	for ; n > 1; n /= 2 {
		if !rapid.Bool().Draw(t, "coin") {
			return false
		}
	}
	return true
}

func TestCoverIsSmallestAndProvesIt(t *testing.T) {
	var improved, raised, raisedThenImproved int
	seeded.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		s, sets := p.sets(t.Context())
		smallest := p.smallestCover()
		products, bound := Cover(t.Context(), s, sets)
		p.requireCover(t, products)
		require.Len(t, products, smallest)
		require.Equal(t, smallest, bound)

		c := newCoverer(s, sets)
		c.clique(c.start())
		if smallest < len(c.best) {
			improved++
		}
		if c.bound < smallest {
			raised++
		}
		if c.bound < smallest && smallest < len(c.best) {
			raisedThenImproved++
		}
	})
	t.Logf("the cover shrank in %d cases, the bound rose in %d, and both in %d", improved, raised, raisedThenImproved)
	require.NotZero(t, raisedThenImproved, "no case needs all of the exact search")
}

// A countdown is a context that ends when it has been asked a number of times.
type countdown struct {
	context.Context
	cancel context.CancelFunc
	left   int
}

func (c *countdown) Err() error {
	if c.left == 0 {
		c.cancel()
	}
	c.left--
	return c.Context.Err()
}

func TestASearchThatIsCutShortLeavesACoverABoundAndASoundSpace(t *testing.T) {
	unproven := 0
	seeded.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		s, sets := p.sets(t.Context())
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		search := &countdown{Context: ctx, cancel: cancel, left: rapid.IntRange(0, 400).Draw(t, "queries")}

		products, bound := Cover(search, s, sets)
		p.requireCover(t, products)
		require.Positive(t, bound)
		require.LessOrEqual(t, bound, p.smallestCover())
		if bound < len(products) {
			unproven++
		}
		for i := range sets {
			for j := range i {
				require.Equal(t, p.allows(p.goals[i]|p.goals[j]), s.Possible(s.And(sets[i], sets[j])))
			}
		}
	})
	require.NotZero(t, unproven, "no search was cut short")
}

func TestCoverOfFewSets(t *testing.T) {
	for name, c := range map[string]struct {
		goals []bitset
		want  int
	}{
		"none":           {nil, 0},
		"every product":  {[]bitset{0}, 1},
		"the same twice": {[]bitset{0b01, 0b01}, 1},
		"a conflict":     {[]bitset{0b01, 0, 0b10, 0b01}, 2},
	} {
		t.Run(name, func(t *testing.T) {
			p := problem{features: 2, excluded: []bitset{0b11}, goals: c.goals}
			s, sets := p.sets(t.Context())
			products, bound := Cover(t.Context(), s, sets)
			p.requireCover(t, products)
			require.Len(t, products, c.want)
			require.Equal(t, c.want, bound)
		})
	}
}
