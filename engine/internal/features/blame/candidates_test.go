package blame

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/features/featuretest"
	"spinal/sat"
)

func setOf(features int, literals ...sat.Lit) literalSet {
	set := newLiteralSet(features)
	for _, l := range literals {
		set.add(l)
	}
	return set
}

// interactionsAmong lists every choice of some literals of different features.
func interactionsAmong(literals []sat.Lit, size int) (all []Interaction) {
	if size == 0 {
		return []Interaction{{}}
	}
	for n, l := range literals {
		for _, i := range interactionsAmong(literals[:n], size-1) {
			if !slices.Contains(i, l.Not()) {
				all = append(all, append(slices.Clip(i), l))
			}
		}
	}
	return all
}

func TestAQueryYieldsEachMinimalAbsentInteractionOnce(t *testing.T) {
	featuretest.ForRandomCases(t, func(t *rapid.T, g featuretest.Generator) {
		const features, spacing = 7, 11 // so that they are in several words
		q := query{among: setOf(features * spacing), size: g.IntN(MaxSize + 1)}
		for range g.IntN(8) {
			q.absentFrom = append(q.absentFrom, setOf(features*spacing))
		}
		for v := sat.Var(0); v < features*spacing; v += spacing {
			q.among.add(v.Is(g.OneIn(2)))
			q.among.add(v.Is(g.OneIn(2)))
			for _, product := range q.absentFrom {
				product.add(v.Is(g.OneIn(2)))
			}
		}

		var want, got []string
		for _, i := range interactionsAmong(slices.Collect(q.among.all()), q.size) {
			isMinimal := true
			for n := range i {
				isMinimal = isMinimal && countHaving(q.absentFrom, allBut(i, n)) > 0
			}
			if isMinimal && countHaving(q.absentFrom, i) == 0 {
				want = append(want, fmt.Sprint(i))
			}
		}
		for i := range q.interactions(t.Context()) {
			got = append(got, fmt.Sprint(sorted(i)))
		}
		require.ElementsMatch(t, want, got)
	})
}
