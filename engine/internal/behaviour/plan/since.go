package plan

import (
	"slices"

	"spinal/engine/internal/behaviour/system"
	"spinal/models"
)

// A product may come with tests that are given: those of a saved plan, or of an earlier run. The tests that it needs
// are written with those in mind, and only what goes beyond them is new.

// An EarlierTest is one that was planned for the product, perhaps by another version of the model.
type EarlierTest struct {
	// Test is what was planned, and Trace what happened.
	Test, Trace models.Trace
	Passed      bool
	Setup       models.Digest
}

// Review returns those of some earlier tests that need not be run again, and what is to be run in place of the others.
func (s *Projection) Review(tests []EarlierTest) (kept, again [][]system.Action) {
	// A test may be there more than once. It is kept only if it can be each time.
	mustRun, isDue := map[string]bool{}, map[string]bool{}
	for _, t := range tests {
		if !t.Passed {
			isDue[t.Test.String()] = true
		}
		if !t.Passed || !s.isTrace(s.numbered(t.Trace)) {
			mustRun[t.Test.String()] = true
		}
	}
	var revised, revisedDue [][]system.Action
	isSeen := map[string]bool{}
	for _, t := range tests {
		test, key := s.numbered(t.Test), t.Test.String()
		switch {
		case isSeen[key]:
		case !s.isTrace(test) && isDue[key]:
			revisedDue = append(revisedDue, s.revised(test))
		case !s.isTrace(test):
			revised = append(revised, s.revised(test))
		case mustRun[key]:
			again = append(again, test)
		default:
			kept = append(kept, test)
		}
		isSeen[key] = true
	}
	// No kept test can stand for one that did not pass: a walk may have failed where a planned test went well.
	due := Beyond(again, longestOf(revisedDue))
	kept = slices.DeleteFunc(kept, func(test []system.Action) bool {
		return slices.ContainsFunc(due, func(other []system.Action) bool { return slices.Equal(test, other) })
	})
	again = append(again, due...)
	return kept, append(again, Beyond(slices.Concat(kept, again), longestOf(revised))...)
}

// longestOf returns each test once, without those that are the start of another.
func longestOf(tests [][]system.Action) [][]system.Action {
	distinct := newTrie()
	distinct.addAll(tests)
	return distinct.tests()
}

// Traces returns those of some tests that are traces of the product.
func (s *Projection) Traces(tests []models.Trace) (traces [][]system.Action) {
	for _, test := range tests {
		if trace := s.numbered(test); s.isTrace(trace) {
			traces = append(traces, trace)
		}
	}
	return traces
}

// Beyond returns those of the wanted tests that are not the start of a given one.
func Beyond(given, wanted [][]system.Action) [][]system.Action {
	if len(given) == 0 {
		return wanted
	}
	prefixes := newTrie()
	prefixes.addAll(given)
	return slices.DeleteFunc(slices.Clone(wanted), prefixes.has)
}

// These stand for the actions that the model lacks. No kernel has them.
const (
	unknownInput  system.Action = -1
	unknownOutput system.Action = -2
)

// numbered returns a test in the actions of the model.
func (s *Projection) numbered(test models.Trace) []system.Action {
	actions := make([]system.Action, len(test))
	for i, action := range test {
		number, isKnown := s.Find(action)
		switch {
		case isKnown && number != system.Tau:
			actions[i] = number
		case action.Kind == models.Input:
			actions[i] = unknownInput
		default:
			actions[i] = unknownOutput
		}
	}
	return actions
}

// followed returns how many actions of a test the product has, and where they lead.
func (s *Projection) followed(test []system.Action) (length int, x system.Kernel) {
	s.Space.Poll()
	x = s.Start()
	for i, action := range test {
		next := s.Next(x, action)
		if next == system.None {
			return i, x
		}
		x = next
	}
	return len(test), x
}

func (s *Projection) isTrace(test []system.Action) bool {
	length, _ := s.followed(test)
	return length == len(test)
}

// revised returns a test with the inputs of one that the product no longer has, as far as it takes those, and with
// today's answers.
//
// It is the old test up to where the product parts from that, and observes there. So a program that still does what
// the old test says fails it. If "?a !x delta ?b !y" is old, and ?a now leads to !x !z, the new test is
// "?a !x !z delta ?b ...", and the old program is silent where !z is due.
func (s *Projection) revised(old []system.Action) []system.Action {
	length, x := s.followed(old)
	test, x := s.withAnswer(slices.Clone(old[:length]), x)
	for _, action := range old[length:] {
		if action == unknownOutput || action != unknownInput && !s.IsInput(action) {
			continue
		}
		if x = s.Next(x, action); x == system.None {
			break
		}
		test, x = s.withAnswer(append(test, action), x)
	}
	return test
}

// withAnswer adds to a test, which leads to x, some outputs that can follow it, and then silence if that comes.
func (s *Projection) withAnswer(test []system.Action, x system.Kernel) ([]system.Action, system.Kernel) {
	visited := map[system.Kernel]bool{}
	for range maxAnswer {
		observations := s.Observations(x)
		if len(observations) == 0 || visited[x] {
			break
		}
		visited[x] = true
		test = append(test, observations[0]) // which is delta, where that is allowed
		x = s.Next(x, observations[0])
		if observations[0] == system.Delta {
			break
		}
	}
	return test, x
}
