package protocol

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"spinal/engine/internal/programs/session"
	"spinal/models"
)

// A randomState is one of a specification in which each output of three clients is allowed with some chance.
type randomState struct {
	silent bool
	next   map[models.Action]*randomState
}

const (
	randomClients = 3
	randomKinds   = 2
)

func outputOf(client, kind int) models.Action {
	return models.Action{Kind: models.Output, Name: fmt.Sprintf("o%d(%d)", kind, client)}
}

func (s *randomState) Allowed() (allowed []models.Action) {
	for i := range randomClients * randomKinds {
		if output := outputOf(i/randomKinds, i%randomKinds); s.next[output] != nil {
			allowed = append(allowed, output)
		}
	}
	if s.silent {
		allowed = append(allowed, models.Delta())
	}
	return allowed
}

func (s *randomState) After(output models.Action) session.SpecState { return s.next[output] }

func drawSpec(rng *rand.Rand) *randomState {
	states := make([]randomState, 1+rng.IntN(6))
	for i := range states {
		states[i] = randomState{silent: rng.IntN(3) == 0, next: map[models.Action]*randomState{}}
		for o := range randomClients * randomKinds {
			if rng.IntN(5) < 3 {
				states[i].next[outputOf(o/randomKinds, o%randomKinds)] = &states[rng.IntN(len(states))]
			}
		}
	}
	return &states[0]
}

// longestAllowed tries every merge that starts with one of the given queues.
func longestAllowed(s *randomState, queues [][]models.Action, firsts ...int) (longest int) {
	if s.silent && len(slices.Concat(queues...)) == 0 {
		return 1
	}
	for _, i := range firsts {
		if len(queues[i]) > 0 && s.next[queues[i][0]] != nil {
			rest := slices.Clone(queues)
			rest[i] = rest[i][1:]
			longest = max(longest, 1+longestAllowed(s.next[queues[i][0]], rest, 0, 1, 2))
		}
	}
	return longest
}

func TestTheBestMergeIsThatOfBruteForce(t *testing.T) {
	const cases = 2000
	whole := 0
	for seed := range uint64(cases) {
		rng := rand.New(rand.NewPCG(seed, 0))
		spec := drawSpec(rng)
		queues := make([][]models.Action, randomClients)
		outputs := 1 + rng.IntN(8)
		for range outputs {
			client := rng.IntN(randomClients)
			queues[client] = append(queues[client], outputOf(client, rng.IntN(randomKinds)))
		}
		best, err := bestMerge(spec, queues)
		require.NoError(t, err)
		want := longestAllowed(spec, queues, 0, 1, 2)
		require.Equal(t, want, best.allowed, seed)
		require.NotEmpty(t, queues[best.first], seed)
		require.Equal(t, want, longestAllowed(spec, queues, best.first), seed)
		if want > outputs {
			whole++
		}
	}
	require.Greater(t, whole, cases/10)
}

func TestASearchAmongMergesHasALimit(t *testing.T) {
	neverSilent := &randomState{next: map[models.Action]*randomState{}}
	var queues [][]models.Action
	for client := range randomClients {
		neverSilent.next[outputOf(client, 0)] = neverSilent
		queues = append(queues, slices.Repeat([]models.Action{outputOf(client, 0)}, 100))
	}
	_, err := bestMerge(neverSilent, queues)
	require.ErrorIs(t, err, errTooManyMerges)
}
