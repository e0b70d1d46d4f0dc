package engine_test

import (
	"bytes"
	"fmt"
	"maps"
	"math/big"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
	"spinal/models/format"
)

// A pricedCase is a question about a model with comparisons of attributes, and its selections by brute force.
type pricedCase struct {
	model      *models.FeatureModel // it may show only some features
	prepared   *engine.FeatureModel
	where      []models.Constraint
	shown      featuretest.Selection
	selections []featuretest.Selection
}

func drawPricedCase(t *rapid.T, g featuretest.Generator) pricedCase {
	const features = 9
	c := pricedCase{model: g.PricedModel(features)}
	for range g.IntN(3) {
		c.where = append(c.where, g.Comparison(c.model))
	}
	var names []models.FeatureName
	for _, f := range g.SomeFeatures(c.model, features-g.IntN(2)*g.IntN(4)) {
		names = append(names, c.model.Features[f].Name)
		c.shown = c.shown.With(f)
	}
	selections := map[featuretest.Selection]bool{}
	for _, p := range featuretest.ProductsOf(c.model.With(c.where...)) {
		selections[p&c.shown] = true
	}
	c.selections = slices.Sorted(maps.Keys(selections))
	var err error
	c.model, err = c.model.Only(names...)
	require.NoError(t, err)
	c.prepared, err = engine.Prepare(c.model)
	require.NoError(t, err)
	return c
}

func (c pricedCase) having(features ...models.FeatureID) int {
	return len(featuretest.Those(c.selections, func(p featuretest.Selection) bool {
		return !slices.ContainsFunc(features, func(f models.FeatureID) bool { return !p.Has(f) })
	}))
}

func TestCountsUnderSumsAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		c := drawPricedCase(t, g)
		n, err := c.prepared.Count(t.Context(), c.where...)
		require.NoError(t, err)
		require.EqualValues(t, len(c.selections), n.Int64())

		counts, err := c.prepared.CountPerFeature(t.Context(), c.where...)
		require.NoError(t, err)
		for i, f := range c.model.Shown() {
			require.EqualValues(t, c.having(f), counts.Features[i].Products.Int64())
		}
		if len(c.selections) > 0 {
			for _, p := range collectProducts(t, c.prepared.UniformProducts(t.Context(), 20, 1, c.where...)) {
				require.Contains(t, c.selections, featuretest.SelectionOf(c.model, models.Product(p))&c.shown)
			}
		}
	})
}

func TestAnalysesUnderSumsAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		c := drawPricedCase(t, g)
		found, err := c.prepared.Analyze(t.Context(), c.where...)
		require.NoError(t, err)
		require.Equal(t, len(c.selections) == 0, found.Void)
		if found.Void {
			return
		}
		for _, f := range c.model.Shown() {
			name := c.model.Features[f].Name
			require.Equal(t, c.having(f) == 0, slices.Contains(found.Dead, name))
			require.Equal(t, c.having(f) == len(c.selections), slices.Contains(found.Core, name))
		}
	})
}

// interactionsOf returns the interactions of the given strength among the shown features that some selection has.
func (c pricedCase) interactionsOf(selections []featuretest.Selection, wise int) map[[2]featuretest.Selection]bool {
	interactions := map[[2]featuretest.Selection]bool{}
	for features := c.shown; features != 0; features = (features - 1) & c.shown {
		if bits.OnesCount64(uint64(features)) == wise {
			for _, p := range selections {
				interactions[[2]featuretest.Selection{features, p & features}] = true
			}
		}
	}
	return interactions
}

func TestSamplesUnderSumsAgainstBruteForce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		c := drawPricedCase(t, g)
		options := engine.SampleOptions{Wise: 1 + g.IntN(3), SearchTime: time.Duration(g.IntN(2)) * 20 * time.Millisecond}
		sample, err := c.prepared.Sample(t.Context(), options, c.where...)
		if len(c.selections) == 0 {
			require.Error(t, err)
			return
		}
		require.NoError(t, err)
		valid := featuretest.ProductsOf(c.model.With(c.where...))
		var products []featuretest.Selection
		for names := range sample.Products() {
			var p featuretest.Selection
			for _, name := range names {
				f, _ := c.model.Resolve(name, models.Position{})
				p = p.With(f)
			}
			require.Contains(t, valid, p)
			products = append(products, p)
		}
		all := c.interactionsOf(c.selections, sample.Wise)
		require.Equal(t, all, c.interactionsOf(products, sample.Wise))
		require.EqualValues(t, len(all), sample.Covered.Int64())
	})
}

func TestASampleUnderABudgetOverManyFeatures(t *testing.T) {
	const features = 60
	price := func(i int) int { return 1 + i*37%99 }
	text := "features\n R\n  optional\n"
	for i := range features {
		text += fmt.Sprintf("   F%d {price %d}\n", i, price(i))
	}
	m, _, err := new(format.Reader).ModelFrom("parts.uvl", strings.NewReader(text))
	require.NoError(t, err)
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)
	for _, budget := range []int{150, 900} {
		pairs := 2 * features // with the root
		for i := range features {
			for j := range i {
				pairs += 3
				if price(i)+price(j) <= budget {
					pairs++
				}
			}
		}
		where, err := format.ParseFormulaOn(m, fmt.Sprintf("sum(price) <= %d", budget), "where")
		require.NoError(t, err)
		sample, err := prepared.Sample(t.Context(), engine.SampleOptions{SearchTime: 200 * time.Millisecond}, where)
		require.NoError(t, err)
		require.EqualValues(t, pairs, sample.Covered.Int64())
	}
}

func TestConversionsKeepTheProductsUnderSums(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		c := drawPricedCase(t, g)
		written := c.model.With(c.where...)
		if c.model.Projected() {
			var err error
			written, err = c.prepared.Slice(t.Context(), c.where...)
			require.NoError(t, err)
		}
		kind := []format.Format{format.UVL, format.XML, format.DIMACS}[g.IntN(3)]
		data, err := format.Writer{}.FeatureModel(written, kind)
		require.NoError(t, err)
		again, _, err := new(format.Reader).ModelFrom("again", bytes.NewReader(data))
		require.NoError(t, err, "%s", data)
		n, err := engine.Count(t.Context(), again)
		require.NoError(t, err)
		require.EqualValues(t, len(c.selections), n.Int64())
	})
}

// Each of a hundred parts is absent, or one of two kinds with their own prices.
func TestABudgetOverHundredsOfFeatures(t *testing.T) {
	const parts, budget = 100, 1500
	text := "features\n R\n  optional\n"
	ways := make([]big.Int, budget+1) // by price
	ways[0].SetInt64(1)
	for i := range parts {
		cheap, dear := 1+i*7%40, 41+i*13%50
		text += fmt.Sprintf("   P%d\n    alternative\n", i)
		text += fmt.Sprintf("     A%d {price %d.0}\n     B%d {price %d}\n", i, cheap, i, dear)
		for price := budget; price >= cheap; price-- {
			ways[price].Add(&ways[price], &ways[price-cheap])
			if price >= dear {
				ways[price].Add(&ways[price], &ways[price-dear])
			}
		}
	}
	m, _, err := new(format.Reader).ModelFrom("parts.uvl", strings.NewReader(text))
	require.NoError(t, err)
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)
	within := new(big.Int)
	for price := range ways {
		within.Add(within, &ways[price])
	}
	all := new(big.Int).Exp(big.NewInt(3), big.NewInt(parts), nil)
	for comparison, want := range map[string]*big.Int{
		"sum(price) <= 1500":  within,
		"sum(price) > 1500.5": new(big.Int).Sub(all, within),
		"sum(price) == 1500":  &ways[budget],
	} {
		where, err := format.ParseFormulaOn(m, comparison, "where")
		require.NoError(t, err)
		n, err := prepared.Count(t.Context(), where)
		require.NoError(t, err)
		require.Equal(t, want.String(), n.String(), comparison)
	}
}
