package plan

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
)

// Tests returns, in lexical order, traces of the product that cover what it adds to the earlier products,
// and that observe where it withdraws an output. In a flat model each goes the shortest way, which is
// cycle-free.
func (s *Projection) Tests(earlier []*Projection) [][]system.Action {
	if s.parts != nil {
		return s.networkTests(earlier, nil)
	}
	covered := s.Marks()
	tests := s.covering(s.Adds(earlier), covered)
	slices.SortFunc(tests, slices.Compare)
	for _, w := range s.withdrawals(earlier, horizon{pairs: pairsFor(len(s.Out))}) {
		trace := w.trace
		if s.observesAfter(tests, trace) {
			continue
		}
		test := s.observed(trace, covered)
		if len(test) > len(trace) {
			at, _ := slices.BinarySearchFunc(tests, test, slices.Compare)
			tests = slices.Insert(tests, at, test)
		}
	}
	return tests
}

// covering returns tests for the target transitions, which it reorders, and marks all that they cover.
func (s *Projection) covering(targets []int32, covered []bool) (tests [][]system.Action) {
	// A long test covers much on its way, so those come first.
	slices.SortStableFunc(targets, func(i, j int32) int { return s.testLength(j) - s.testLength(i) })
	for _, i := range targets {
		if covered[i] {
			continue
		}
		s.Space.Poll()
		t := s.Transitions[i]
		test := append(s.tree.Path(system.Node(t.From)).Labels(), t.Action)
		if s.IsInput(t.Action) {
			test = s.observed(test, covered)
		}
		s.coverFrom(s.Start(), test, covered)
		tests = append(tests, test)
	}
	return tests
}

// testLength counts the way to a transition, the transition itself, and the observation after an input.
func (s *Projection) testLength(transition int32) int {
	t := s.Transitions[transition]
	length := s.tree.Length(system.Node(t.From)) + 1
	if s.IsInput(t.Action) {
		length++
	}
	return length
}

// observed returns the trace with an observation added, if one can follow. It prefers one that covers more.
func (s *Projection) observed(trace []system.Action, covered []bool) []system.Action {
	x := s.Follow(trace, system.Everyone)
	observations := s.Observations(x)
	if len(observations) == 0 {
		return trace
	}
	for _, action := range observations {
		if slices.ContainsFunc(s.taking(x, action), func(i int32) bool { return !covered[i] }) {
			return append(trace, action)
		}
	}
	return append(trace, observations[0])
}

// observesAfter reports whether one of the sorted tests makes an observation straight after the trace.
func (s *Projection) observesAfter(tests [][]system.Action, trace []system.Action) bool {
	at, _ := slices.BinarySearchFunc(tests, trace, slices.Compare)
	for _, test := range tests[at:] {
		if len(test) < len(trace) || !slices.Equal(test[:len(trace)], trace) {
			break
		}
		if len(test) > len(trace) && s.IsObservation(test[len(trace)]) {
			return true
		}
	}
	return false
}
