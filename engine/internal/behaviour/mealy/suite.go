package mealy

import (
	"errors"
	"slices"

	"spinal/engine/internal/halt"
)

// A suite verifies one transition after another, as in the SPY method of Simão, Petrenko and Yevtushenko.
// Once all are verified, a program that passes answers every word as the machine does.
//
// Let the machine have n states and the program, minimised, at most n+k. Let u be a word that ends in
// the transition, and v the word of its target. After both, the tests try each word of up to k inputs
// and then the identifier of the state that it leads to. Suppose that u and v lead the program to
// different states, and take a shortest word that separates those. It has more than k inputs, or a test
// would fail. Its first k+1 prefixes lead to k+1 pairs of different states, each pair nearer to its
// separation than the one before, so that no pairs form a cycle. Then j pairs that pass as one state of
// the machine are at least j+1 states of the program. States that pass as different ones are different,
// and something passes as each. That makes n+k+1 states, so u and v converge.

// A Test is inputs to give from the initial state.
type Test []TestStep

// A TestStep is one input of a test.
type TestStep struct {
	Input Input
	// Telling says that the suite relies on seeing the whole answer here. The last step of a test is
	// telling. The other answers follow from the telling ones.
	Telling bool
}

// Suite returns tests such that every machine which differs from m, and has at most extraStates more states, fails
// one of them or of the given ones. The machine must come from [Tree.Minimal].
func Suite(m Machine, extraStates int, given []Test, meter Meter) []Test {
	e := newEvidence(m, given, meter)
	e.complete(extraStates)
	return e.tests
}

var errIncomplete = errors.New("the tests are not complete")

// IsComplete reports whether [Suite] would add nothing to some tests. It stops at the first that it would.
func IsComplete(m Machine, extraStates int, given []Test, meter Meter) bool {
	e := newEvidence(m, given, meter)
	e.meter = func(steps int) {
		meter(steps)
		if len(e.tests) > 0 {
			halt.Check(errIncomplete)
		}
	}
	if err := halt.Try(func() { e.complete(extraStates) }); !errors.Is(err, errIncomplete) {
		halt.Check(err)
	}
	return len(e.tests) == 0
}

func (e *evidence) complete(extraStates int) {
	tree := Split(e.machine, e.meter)
	e.reachStates()
	if extraStates == 0 && isSmall(e.machine) {
		newTailor(e, tree).complete()
	} else {
		e.harmonise(tree, extraStates)
	}
}

// harmonise completes the tests with the same identifier for a state wherever it is met.
func (e *evidence) harmonise(tree *Tree, extraStates int) {
	m := e.machine
	identifiers := tree.Identifiers()
	for s := range State(len(m)) {
		e.identify(s, nil, 0, identifiers)
	}
	for s := range State(len(m)) {
		for input := range m.Inputs() {
			if t := (transition{s, input}); !e.isVerified(t) {
				e.identify(s, Word{input}, extraStates, identifiers)
				e.identify(m[s][input].To, nil, extraStates, identifiers)
				e.verify(t)
			}
		}
	}
}

// identify observes, from a state, the word and any up to so many more inputs, each followed by the
// identifier of where they lead.
func (e *evidence) identify(s State, w Word, more int, identifiers [][]Word) {
	for _, identifier := range identifiers[e.machine.After(s, w)] {
		e.observe(s, slices.Concat(w, identifier))
	}
	if more == 0 {
		return
	}
	for input := range e.machine.Inputs() {
		e.identify(s, append(slices.Clip(w), input), more-1, identifiers)
	}
}
