package mealy

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// edited returns the minimal form of a machine with another step, which may lead to a new state.
func edited(rng *rand.Rand, m Machine) Machine {
	other := randomMachine(rng, len(m)+1, int(m.Inputs()))
	m = append(slices.Clone(m), other[len(m)])
	s, input := rng.IntN(len(m)-1), rng.IntN(int(m.Inputs()))
	m[s] = slices.Clone(m[s])
	m[s][input] = other[s][input]
	return Split(m, unmetered).Minimal()
}

func TestASuiteCompletesAnyGivenTestsAndThenNeedsNoMore(t *testing.T) {
	tailored := func(m Machine, extra int, given []Test) []Test { return Suite(m, extra, given, unmetered) }
	for extra, maxStates := range []int{5, 3} {
		t.Run(fmt.Sprint(extra, " extra states"), func(t *testing.T) {
			forMachines(t, maxStates, func(t *rapid.T, rng *rand.Rand, m Machine) {
				old := Split(m, unmetered).Minimal()
				m = edited(rng, old)
				for _, suite := range []func(Machine, int, []Test) []Test{tailored, harmonisedSuite} {
					tests := suite(old, extra, nil)
					require.Empty(t, suite(old, extra, tests))

					tests = slices.DeleteFunc(tests, func(Test) bool { return rng.IntN(4) == 0 })
					added := suite(m, extra, tests)
					require.True(t, len(added) > 0 || IsComplete(m, extra, tests, unmetered))
					tests = append(tests, added...)
					require.False(t, newAdversary(m, tests, len(m)+extra).wins(1))
					rng.Shuffle(len(tests), func(i, j int) { tests[i], tests[j] = tests[j], tests[i] })
					require.Empty(t, suite(m, extra, tests))
				}
			})
		})
	}
}

func TestAnAnswerCountsOnlyOnceThoseBeforeItAreKnown(t *testing.T) {
	m := Machine{{{Answer: 0}, {Answer: 1}}}
	both := Test{{Input: 0}, {Input: 1, Telling: true}}
	first := Test{{Input: 0, Telling: true}}
	require.Equal(t, []Test{first}, Suite(m, 0, []Test{both}, unmetered))
	require.False(t, IsComplete(m, 0, []Test{both}, unmetered))
	require.True(t, IsComplete(m, 0, []Test{both, first}, unmetered))
}
