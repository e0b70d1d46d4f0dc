package mealy

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
)

func unmetered(int) {}

// randomMachine returns a machine that mostly gives one answer, so that its states are hard to separate.
func randomMachine(rng *rand.Rand, states, inputs int) Machine {
	m := make(Machine, states)
	for s := range m {
		for range inputs {
			step := Step{To: State(rng.IntN(states))}
			if rng.IntN(3) == 0 {
				step.Answer = Answer(1 + rng.IntN(2))
			}
			m[s] = append(m[s], step)
		}
	}
	return m
}

func forMachines(t *testing.T, maxStates int, property func(*rapid.T, *rand.Rand, Machine)) {
	seeded.Check(t, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		property(t, rng, randomMachine(rng, 1+rng.IntN(maxStates), 2+rng.IntN(2)))
	})
}

// separation returns by brute force the length of a shortest word that two states answer differently, or 0.
func separation(m, other Machine, s, t State) int {
	type pair struct{ s, t State }
	lengths := map[pair]int{{s, t}: 0}
	for queue := []pair{{s, t}}; len(queue) > 0; queue = queue[1:] {
		for input := range m.Inputs() {
			a, b := m[queue[0].s][input], other[queue[0].t][input]
			if a.Answer != b.Answer {
				return lengths[queue[0]] + 1
			}
			if _, seen := lengths[pair{a.To, b.To}]; !seen {
				lengths[pair{a.To, b.To}] = lengths[queue[0]] + 1
				queue = append(queue, pair{a.To, b.To})
			}
		}
	}
	return 0
}

func commonPrefix(a, b Word) Word {
	length := 0
	for length < min(len(a), len(b)) && a[length] == b[length] {
		length++
	}
	return a[:length]
}

func TestSeparatorsAreShortestAndIdentifiersHarmonised(t *testing.T) {
	forMachines(t, 14, func(t *rapid.T, _ *rand.Rand, m Machine) {
		tree := Split(m, unmetered)
		identifiers := tree.Identifiers()
		for s := range State(len(m)) {
			for other := range s {
				w := tree.Separator(s, other)
				require.Len(t, w, separation(m, m, s, other))
				require.Equal(t, w != nil, m.Separates(w, s, other))
				harmonised := slices.ContainsFunc(identifiers[s], func(a Word) bool {
					return slices.ContainsFunc(identifiers[other], func(b Word) bool {
						return m.Separates(commonPrefix(a, b), s, other)
					})
				})
				require.Equal(t, w != nil, harmonised)
			}
		}
	})
}

func TestMinimalBehavesAlikeAndHasNoEquivalentStates(t *testing.T) {
	forMachines(t, 10, func(t *rapid.T, _ *rand.Rand, m Machine) {
		minimal := Split(m, unmetered).Minimal()
		require.Zero(t, separation(m, minimal, Initial, Initial))
		for s := range State(len(minimal)) {
			for other := range s {
				require.NotZero(t, separation(minimal, minimal, s, other))
			}
		}
	})
}
