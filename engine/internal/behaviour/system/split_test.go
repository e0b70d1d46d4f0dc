package system

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/bdd"
	"spinal/engine/internal/features/sets"
	"spinal/models"
	"spinal/models/format"
)

const features = 3

// randomFan returns a model whose one input leads from the initial state to many others, with guarded taus among those.
func randomFan(t *testing.T, r *rand.Rand) *models.Behaviour {
	guards := []string{"true", "true", "f0", "!f1", "f1 | f2"}
	guard := func() string { return guards[r.IntN(len(guards))] }
	states, mayHaveCycles := 1+r.IntN(3*shortList), r.IntN(2) == 0
	lines := []string{"features f0, f1, f2", "initial start"}
	for from := range states {
		if from == 0 || r.IntN(4) > 0 {
			lines = append(lines, fmt.Sprintf("start -> s%d : ?go [%s]", from, guard()))
		}
		for _, to := range r.Perm(states)[:min(states, r.IntN(4))] {
			if mayHaveCycles || from < to {
				lines = append(lines, fmt.Sprintf("s%d -> s%d : tau [%s]", from, to, guard()))
			}
		}
	}
	path := filepath.Join(t.TempDir(), "fan.iofts")
	require.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o666))
	b, err := new(format.Reader).Behaviour(path)
	require.NoError(t, err)
	return b
}

// plainClosure returns, in order, the states that taus lead to from the given ones in one product.
func plainClosure(s *System, has func(bdd.Set) bool, from ...models.StateID) []models.StateID {
	found := slices.Clone(from)
	for i := 0; i < len(found); i++ { //nolint:intrange // the list grows
		for _, t := range s.Leaving(found[i]) {
			if t.Action == Tau && has(t.Guard) && !slices.Contains(found, t.To) {
				found = append(found, t.To)
			}
		}
	}
	slices.Sort(found)
	return found
}

func TestAKernelHasTheFewestStatesWithItsClosure(t *testing.T) {
	for seed := range uint64(100) {
		b := randomFan(t, rand.New(rand.NewPCG(seed, 0)))
		space := sets.New(t.Context(), b.Features, []models.FeatureID{0, 1, 2})
		a := Determinise(New(space, NewAlphabet(b), b))
		input, _ := a.Find(models.Action{Kind: models.Input, Name: "go"})
		branches := a.After(a.Start()[0].To, input)

		for bits := range 1 << features {
			product := sets.Valuation{bits&1 != 0, bits&2 != 0, bits&4 != 0}
			has := func(guard bdd.Set) bool { return space.Has(guard, product) }
			var targets []models.StateID
			for _, step := range a.Leaving(a.Initial) {
				if step.Action == input && has(step.Guard) {
					targets = append(targets, step.To)
				}
			}
			own := slices.DeleteFunc(slices.Clone(branches), func(b Branch) bool { return !has(b.Guard) })
			require.Len(t, own, 1, "seed %d", seed)

			kernel := a.Generators(own[0].To)
			want := plainClosure(a.System, has, targets...)
			require.ElementsMatch(t, want, plainClosure(a.System, has, kernel...), "seed %d", seed)
			for i, state := range kernel {
				others := slices.Delete(slices.Clone(kernel), i, i+1)
				require.NotContains(t, plainClosure(a.System, has, others...), state, "seed %d", seed)
			}
		}
	}
}
