package blame

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/analysis"
	"spinal/engine/internal/features/featuretest"
	"spinal/models"
	"spinal/sat"
)

func TestFailuresAreExplainedUnlessOneHasNoCandidate(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		s := newSpace(t.Context(), analysis.Encode(featuretest.FlatModel(6)))
		size := 1 + g.IntN(MaxSize)
		var e evidence
		for n := range 1 + g.IntN(14) {
			outcome := models.Pass
			if n == 0 || g.OneIn(3) {
				outcome = models.Fail
			}
			e.add(s.productWith(func(sat.Var) bool { return g.OneIn(2) }), outcome)
		}

		x, unexplained := s.explain(t.Context(), e, size)
		if unexplained != nil {
			require.Contains(t, e.failed, unexplained)
			for _, i := range interactionsAmong(slices.Collect(unexplained.all()), size) {
				require.NotZero(t, countHaving(e.passed, i))
			}
			return
		}
		require.Empty(t, lacking(e.failed, x...))
		for n, candidate := range x {
			require.LessOrEqual(t, len(candidate), size)
			require.Zero(t, countHaving(e.passed, candidate))
			require.NotEmpty(t, x.group(n, e.failed))
		}
	})
}
