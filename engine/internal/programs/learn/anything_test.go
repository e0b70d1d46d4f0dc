package learn

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/internal/seeded"
	"spinal/models"
)

func anythingFor(p *program) *Spec {
	var inputs []models.Action
	for _, name := range p.inputs {
		inputs = append(inputs, input(name))
	}
	return Anything(NewVocabulary(), inputs)
}

func TestWithoutASpecificationTheModelIsTheProgram(t *testing.T) {
	exact := 0
	cases := 0
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(6), 2+rng.IntN(2), someAnswers)
		p.greeting = someAnswers[rng.IntN(len(someAnswers))]
		options := Options{ExtraStates: 1, MaxAnswers: len(someAnswers)}
		l := newLearner(anythingFor(p), options, &memorySession{program: p}, &memorySession{program: p})
		require.NoError(t, l.Learn())
		cases++
		if behaveAlike(p.model(), l.Machine().Model()) {
			exact++
		} else {
			require.Greater(t, len(p.reactions), l.Machine().States()+1)
		}
	})
	require.Greater(t, exact, cases*3/4)
}

// tally returns a program in which add counts round to a bound, and size tells the count.
func tally(bound int) *program {
	p := &program{inputs: []string{"other", "add", "size"}}
	for s := range bound {
		p.reactions = append(p.reactions, map[string]reaction{
			"other": {nil, s},
			"add":   {nil, (s + 1) % bound},
			"size":  {[]string{fmt.Sprint(s)}, s},
		})
	}
	return p
}

func TestACounterWithoutABoundIsSoonGivenUp(t *testing.T) {
	p := tally(10_000)
	l := learnerOf(p, anythingFor(p), Options{ExtraStates: 1, MaxAnswers: 100})
	err := l.Learn()
	require.ErrorIs(t, err, ErrManyAnswers)
	require.ErrorIs(t, err, ErrUnlearnable)
	require.ErrorContains(t, err, "?size has had more than 100 different ones")
	require.Less(t, l.Cost.total(), 2000)
}

func TestACounterWithinTheLimitIsLearned(t *testing.T) {
	p := tally(20)
	l := learnerOf(p, anythingFor(p), Options{ExtraStates: 1, MaxAnswers: 20})
	require.NoError(t, l.Learn())
	require.True(t, behaveAlike(p.model(), l.Machine().Model()))
}
