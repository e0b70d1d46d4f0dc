package sets

import (
	"context"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/bdd"
	"spinal/engine/internal/features/featuretest"
	"spinal/internal/count"
)

// roughlyCounted adds all the products of a new space and some sets of them, each with loose bounds.
func roughlyCounted(
	ctx context.Context, g featuretest.Generator, members map[*Products][]featuretest.Selection,
) map[*Products]count.Bounds {
	s := randomSample(g)
	space := New(ctx, s.model, s.guarding)
	own := map[*Products][]featuretest.Selection{space.Describe(bdd.All): s.products}
	sets := []*Products{space.Describe(bdd.All)}
	for range 8 {
		f, products := s.guard(g)
		sets = append(sets, space.Describe(space.Of(f)))
		own[sets[len(sets)-1]] = products
	}
	bounds := map[*Products]count.Bounds{}
	for _, p := range sets {
		n := int64(len(own[p]))
		slack := g.Int64N(3) * int64(len(s.products))
		bounds[p] = count.Bounds{
			AtLeast: big.NewInt(max(0, n-g.Int64N(slack+1))),
			AtMost:  big.NewInt(n + g.Int64N(slack+1)),
		}
	}
	maps.Copy(members, own)
	return bounds
}

func TestReconciledBoundsAgainstBruteForce(t *testing.T) {
	tightened := 0
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		members := map[*Products][]featuretest.Selection{}
		bounds := roughlyCounted(t.Context(), g, members)
		maps.Copy(bounds, roughlyCounted(t.Context(), g, members))
		before := maps.Clone(bounds)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		if g.OneIn(4) {
			cancel()
		}
		Reconcile(ctx, bounds)

		for part, b := range bounds {
			n := int64(len(members[part]))
			require.True(t, before[part].AtLeast.Int64() <= b.AtLeast.Int64() && b.AtLeast.Int64() <= n)
			require.True(t, n <= b.AtMost.Int64() && b.AtMost.Int64() <= before[part].AtMost.Int64())
			for whole, outer := range bounds {
				isLacking := func(p featuretest.Selection) bool { return !slices.Contains(members[whole], p) }
				isCompared := part.counter == whole.counter && (ctx.Err() == nil || whole.root == toAll)
				if !isCompared || slices.ContainsFunc(members[part], isLacking) {
					continue
				}
				require.LessOrEqual(t, b.AtMost.Int64(), outer.AtMost.Int64())
				require.LessOrEqual(t, b.AtLeast.Int64(), outer.AtLeast.Int64())
				if whole.root != toAll && before[part].AtMost.Cmp(before[whole].AtMost) > 0 {
					tightened++
				}
			}
		}
	})
	require.Positive(t, tightened)
}
