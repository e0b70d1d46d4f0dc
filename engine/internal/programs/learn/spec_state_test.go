package learn

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"spinal/engine/internal/programs/session"
	"spinal/internal/seeded"
	"spinal/models"
)

// An askingSession compares what it is told of the specification with what its own trace leads to.
type askingSession struct {
	memorySession
	t      *rapid.T
	spec   plainSpec
	states []models.StateID
	told   func() session.SpecState
}

func (s *askingSession) compare() {
	var want []models.Action
	for _, each := range []models.Action{output("x"), output("y")} {
		isAllowed := len(s.spec.after(s.states, each)) > 0
		require.Equal(s.t, isAllowed, s.told().After(each) != nil)
		if isAllowed {
			want = append(want, each)
		}
	}
	if s.spec.allowsSilence(s.states) {
		want = append(want, models.Delta())
	}
	require.ElementsMatch(s.t, want, s.told().Allowed())
}

func (s *askingSession) Reset(start session.Start) error {
	s.told = start.Spec
	s.states = s.spec.closed([]models.StateID{s.spec.Initial})
	s.compare()
	return s.memorySession.Reset(start)
}

func (s *askingSession) Send(action models.Action) (models.Action, error) {
	s.compare()
	s.states = s.spec.after(s.states, action)
	return s.memorySession.Send(action)
}

func (s *askingSession) Observe(expected session.Expectation) (models.Action, error) {
	s.compare()
	seen, err := s.memorySession.Observe(expected)
	if seen != models.Delta() {
		s.states = s.spec.after(s.states, seen)
	}
	return seen, err
}

func TestASessionIsToldWhereTheSpecificationIs(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		rng := drawRandom(t)
		p := randomProgram(rng, 1+rng.IntN(3), 2, someAnswers)
		p.greeting = someAnswers[rng.IntN(len(someAnswers))]
		spec := plainSpec{Behaviour: looseSpec(rng, p)}
		s := &askingSession{memorySession: memorySession{program: withHiddenStates(rng, p, 1)}, t: t, spec: spec}
		require.NoError(t, newLearner(specOf(NewVocabulary(), spec.Behaviour), Options{}, s).Learn())
	})
}
