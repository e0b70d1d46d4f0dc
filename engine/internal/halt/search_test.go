package halt

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestSearchesGoOnWhereTheyWerePaused(t *testing.T) {
	var pace Pace
	var log []string
	counter := func(name string) *Search {
		return pace.Start(func() {
			for range 3 {
				log = append(log, name)
				pace.Step(10)
			}
		})
	}
	a, b := counter("a"), counter("b")
	for !a.IsOver || !b.IsOver {
		a.Advance(20, 30)
		b.Advance(10, 30)
	}
	require.Equal(t, []string{"a", "a", "b", "a", "b", "b"}, log)
	require.Equal(t, 30, a.Steps)
	require.Equal(t, 60, pace.Steps)
}

func TestASearchIsPausedInsideAnOperationOnlyIfThatIsLong(t *testing.T) {
	var pace Pace
	waited := false
	s := pace.Start(func() {
		pace.StepInside(15)
		pace.Step(0)
		pace.Guarded(func() { pace.StepInside(1000) }, func() { waited = true })
	})
	defer s.Stop()
	s.Advance(10, 30)
	require.False(t, s.IsInside)
	require.False(t, waited)
	s.Advance(10, 30)
	require.True(t, s.IsInside)
	require.True(t, waited)
}

func TestAStoppedSearchUnwinds(t *testing.T) {
	var pace Pace
	unwound := false
	s := pace.Start(func() {
		defer func() { unwound = true }()
		for {
			pace.Step(1)
		}
	})
	s.Advance(5, 30)
	s.Stop()
	require.True(t, unwound)
	require.True(t, s.IsOver)
}

func TestAnAbandonedSearchAbandonsItsCaller(t *testing.T) {
	var pace Pace
	cause := errors.New("a limit")
	s := pace.Start(func() { Check(cause) })
	require.ErrorIs(t, Try(func() { s.Advance(1, 30) }), cause)
	pace.Step(100) // which pauses nothing now
}
