package engine_test

import (
	"math/bits"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
)

// An earlierRow says on for some features and off for others, and may have a feature that the model has lost.
type earlierRow struct {
	on, named featuretest.Selection
	hasLost   bool
}

func (r earlierRow) configuration(m *models.FeatureModel) (c models.Configuration) {
	for f, feature := range m.Features {
		switch f := models.FeatureID(f); {
		case r.on.Has(f):
			c.Selected = append(c.Selected, feature.Name)
		case r.named.Has(f):
			c.Deselected = append(c.Deselected, feature.Name)
		}
	}
	if r.hasLost {
		c.Selected = append(c.Selected, "lost")
	}
	return c
}

// cost counts what a product reverses, and after that the features that it turns on besides.
func (r earlierRow) cost(p featuretest.Selection) int {
	return 100*bits.OnesCount(uint((p^r.on)&r.named)) + bits.OnesCount(uint(p&^r.named))
}

// pairsOf returns the interactions of some products.
func pairsOf(m *models.FeatureModel, products []featuretest.Selection) map[[2]featuretest.Selection]bool {
	pairs := map[[2]featuretest.Selection]bool{}
	for _, p := range products {
		for _, a := range m.Shown() {
			for _, b := range m.Shown() {
				both := featuretest.Selection(0).With(a).With(b)
				pairs[[2]featuretest.Selection{both, p & both}] = true
			}
		}
	}
	return pairs
}

func TestSampleSinceAgainstBruteForce(t *testing.T) {
	ctx := t.Context()
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		m, products := g.Satisfiable()
		all := featuretest.Selection(1)<<len(m.Features) - 1
		named := pick(g.Rand, all, all&featuretest.Selection(g.Uint32()|g.Uint32()))
		var rows []earlierRow
		options := engine.SampleOptions{SearchTime: time.Minute}
		for range 1 + g.IntN(6) {
			on := pick(g.Rand, pick(g.Rand, products...), featuretest.Selection(g.Uint32()))
			rows = append(rows, earlierRow{on & named, named, g.OneIn(6)})
			options.Since = append(options.Since, rows[len(rows)-1].configuration(m))
		}
		if g.OneIn(3) {
			m, _ = m.Only(m.Features[0].Name, m.Features[len(m.Features)-1].Name)
		}
		prepared, err := engine.Prepare(m)
		require.NoError(t, err)
		sample, err := prepared.Sample(ctx, options)
		require.NoError(t, err)

		var got []featuretest.Selection
		var again []models.Configuration
		for product := range sample.Products() {
			p := featuretest.SelectionOf(m, product)
			got = append(got, p)
			again = append(again, earlierRow{on: p, named: all}.configuration(m))
		}
		require.Subset(t, products, got)
		require.Equal(t, pairsOf(m, products), pairsOf(m, got))

		n := 0
		for i, revised := range sample.Revision.Rows {
			row := rows[i]
			isNearest := func(p featuretest.Selection) bool {
				isNearer := func(q featuretest.Selection) bool { return row.cost(q) < row.cost(p) }
				return !slices.ContainsFunc(products, isNearer)
			}
			require.True(t, revised.IsFewest)
			if !row.hasLost && slices.Contains(products, row.on) {
				require.False(t, revised.IsMended() || revised.IsDropped)
			}
			if revised.IsDropped {
				require.True(t, slices.ContainsFunc(got[:sample.Kept], isNearest))
				continue
			}
			require.True(t, isNearest(got[n]))
			isLost := func(name models.FeatureName) bool { return name == "lost" }
			off := slices.DeleteFunc(slices.Clone(revised.Off), isLost)
			require.Equal(t, row.hasLost, len(off) < len(revised.Off))
			require.Equal(t, row.on&^got[n], featuretest.SelectionOf(m, off))
			require.Equal(t, got[n]&^row.on&named, featuretest.SelectionOf(m, revised.On)&named)
			if revised.IsMended() {
				require.NotContains(t, got[:n], got[n])
			}
			n++
		}
		require.Equal(t, n, sample.Kept)

		second, err := prepared.Sample(ctx, engine.SampleOptions{Since: again, Seed: 1})
		require.NoError(t, err)
		require.Equal(t, slices.Collect(sample.Products()), slices.Collect(second.Products()))
	})
}
