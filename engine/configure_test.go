package engine_test

import (
	"context"
	"fmt"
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

func ExampleFeatureModel_Configure() {
	const text = `features
	Drink {price 1}
		alternative
			Tea {price 0.5}
			Coffee {price 0.8}
			Cocoa {price 0.7}
		optional
			Milk {price 0.25}
constraints
	Milk => !Tea
`
	m, _, err := new(format.Reader).ModelFrom("drinks.uvl", strings.NewReader(text))
	if err != nil {
		panic(err)
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		panic(err)
	}
	where, err := format.ParseFormulaOn(m, "Milk & sum(price) < 2.5", "where")
	if err != nil {
		panic(err)
	}
	best, err := prepared.Configure(context.Background(), engine.ConfigureOptions{
		From:       models.Configuration{Selected: models.Product{"Tea"}},
		Attribute:  "price",
		SearchTime: time.Minute,
	}, where)
	if err != nil {
		panic(err)
	}
	fmt.Println(best.Product.Selected, "for", best.Value.FloatString(2), "is optimal:", best.Optimal)
	for _, change := range best.Changes {
		fmt.Println(change.Feature, "is", change.Selected, "because of", change.Reasons[0].Text)
	}
	// Output:
	// Drink,Cocoa,Milk for 1.95 is optimal: true
	// Tea is false because of Milk => !Tea
}

func TestConfigureAgainstBruteForce(t *testing.T) {
	const features = 10
	explained := 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m := g.PricedModel(features)
		where := models.Constraint{Formula: g.Formula(m, g.SomeFeatures(m, 3), g.IntN(2))}
		options := engine.ConfigureOptions{Maximize: g.OneIn(2), SearchTime: time.Hour}
		var decided, wished featuretest.Selection
		for _, f := range g.SomeFeatures(m, g.IntN(features+1)) {
			decided = decided.With(f)
			if g.OneIn(2) {
				wished = wished.With(f)
				options.From.Selected = append(options.From.Selected, m.Features[f].Name)
			} else {
				options.From.Deselected = append(options.From.Deselected, m.Features[f].Name)
			}
		}
		prices := map[models.FeatureID]*big.Rat{}
		if !g.OneIn(4) {
			options.Attribute = "price"
			prices, _ = m.ValuesOf("price", models.Position{})
		}
		priceOf := func(p featuretest.Selection) *big.Rat {
			sum := new(big.Rat)
			for f, price := range prices {
				if p.Has(f) {
					sum.Add(sum, price)
				}
			}
			return sum
		}
		changed := func(p featuretest.Selection) featuretest.Selection { return (p ^ wished) & decided }
		compare := func(p, q featuretest.Selection) int {
			byPrice := priceOf(p).Cmp(priceOf(q))
			if options.Maximize {
				byPrice = -byPrice
			}
			size := func(p featuretest.Selection) int { return bits.OnesCount32(uint32(p)) }
			return slices.Compare([]int{size(changed(p)), byPrice, size(p)}, []int{size(changed(q)), 0, size(q)})
		}

		prepared, err := engine.Prepare(m)
		require.NoError(t, err)
		got, err := prepared.Configure(t.Context(), options, where)
		require.NoError(t, err)
		products := featuretest.ProductsOf(m.With(where))
		require.Equal(t, len(products) == 0, got.Impossible != nil)
		if len(products) == 0 {
			return
		}
		found := featuretest.SelectionOf(m, got.Product.Selected)
		require.Contains(t, products, found)
		require.Zero(t, compare(found, slices.MinFunc(products, compare)))
		require.True(t, got.Optimal && got.Smallest)
		if options.Attribute != "" {
			require.Zero(t, priceOf(found).Cmp(got.Value))
		}
		require.Len(t, got.Changes, bits.OnesCount32(uint32(changed(found))))
		for _, change := range got.Changes {
			f, _ := m.Lookup(change.Feature)
			require.True(t, changed(found).Has(f) && change.Selected == found.Has(f))
			require.NotEqual(t, change.IsAskedFor, len(change.Reasons) > 0)
			for _, reason := range change.Reasons {
				explained++
				require.Regexp(t, string(change.Feature)+`|(sum|avg)\(|more$`, reason.Text)
			}
		}
	})
	require.Greater(t, explained, 50)
}

func TestConfigureExplainsMoreChangesThanAWordHasBits(t *testing.T) {
	const features = 150
	m := featuretest.FlatModel(features)
	var from models.Configuration
	for f := range features {
		from.Deselected = append(from.Deselected, m.Features[f].Name)
		if f > 0 {
			needs := models.Or(models.Not(models.Selected(m.Features[f-1].Name)), models.Selected(m.Features[f].Name))
			m.Constraints = append(m.Constraints, models.Constraint{Formula: needs, Position: models.Position{Line: f}})
		}
	}
	prepared, err := engine.Prepare(m)
	require.NoError(t, err)
	where := models.Constraint{Formula: models.Selected("F0")}
	got, err := prepared.Configure(t.Context(), engine.ConfigureOptions{From: from, SearchTime: time.Hour}, where)
	require.NoError(t, err)
	require.Len(t, got.Changes, features)
	require.True(t, got.Changes[0].IsAskedFor)
	for f, change := range got.Changes[1:] {
		require.Len(t, change.Reasons, 1)
		require.Equal(t, f+1, change.Reasons[0].Position.Line)
	}
}
