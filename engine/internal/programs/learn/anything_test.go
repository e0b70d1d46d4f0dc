package learn

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/programs/session"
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

// A countingSession counts the silences that it has waited for.
type countingSession struct {
	memorySession
	waits int
}

func (s *countingSession) Observe(expected session.Expectation) (models.Action, error) {
	if len(s.pending) == 0 && expected == session.MayOutput {
		s.waits++
	}
	return s.memorySession.Observe(expected)
}

func TestWithoutASpecificationAHurryWaitsLessForTheSameModel(t *testing.T) {
	// No answer starts with more, so an output that was not waited for cannot pass for the next answer.
	answers := [][]string{{"x"}, {"x", "more"}, {"y"}, {"y", "more", "more"}}
	waits := map[bool]int{}
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(5), 3, answers)
		for _, hurried := range []bool{false, true} {
			s := &countingSession{memorySession: memorySession{program: p, hurried: hurried}}
			l := newLearner(anythingFor(p), Options{ExtraStates: 1, Hurried: hurried, Walks: Walks{Count: 5}}, s)
			require.NoError(t, l.Learn())
			require.True(t, behaveAlike(p.model(), l.Machine().Model()) || len(p.reactions) > l.Machine().States()+1)
			require.Empty(t, l.waitAt)
			waits[hurried] += s.waits
		}
	})
	require.Less(t, waits[true], waits[false]/5)
}

// An output that slips into the next answer may make a wrong model, but never an error.
func TestWithoutASpecificationAHurryComesToAnEnd(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(5), 3, someAnswers)
		options := Options{ExtraStates: 1, Hurried: true, Walks: Walks{Count: 5}}
		require.NoError(t, newLearner(anythingFor(p), options, &memorySession{program: p, hurried: true}).Learn())
	})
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
