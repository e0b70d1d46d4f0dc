package twise

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestTheHardestInteractionsAreRequiredAndInOrder(t *testing.T) {
	for strength := 1; strength <= MaxStrength; strength++ {
		f := alternatives(3, 3, 3, 3, 3)
		r := reduce(t.Context(), f, everyVariable(f, strength).Shown)
		p := packedFrom(t, r, strength)
		required := p.feasible(t.Context())
		s := newSearch(t.Context(), newRepairClauses(t.Context(), r), required, p.rows, p.random)
		s.run(t.Context(), 1<<18, 1)
		hardest := s.hardest(10)
		require.Len(t, hardest, 10)
		var weights []int32
		for _, i := range hardest {
			require.True(t, required.has(i))
			weight := s.records[i.key()].weight
			if weight == 0 {
				weight = s.uncovered[s.records[i.key()].place].weight
			}
			weights = append(weights, -weight)
		}
		require.True(t, slices.IsSorted(weights))
	}
}
