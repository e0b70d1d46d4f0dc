package mealy

import "slices"

// Two words converge if they lead to equivalent states in every program that passes the tests so far and
// is not too large. What is seen after one then holds after the other, so the tests are kept as a graph
// of classes of converging words. Each state has a class, that of a shortest word to it. A transition
// between those is verified. The other classes hang from them in trees.

// A classID is an index into the classes. That of a state has the number of the state.
type classID int32

const noClass classID = -1

type class struct {
	state State
	// next has, by input, the classes that the tests go on to. It is nil if there is none.
	next []classID
	// ends lists the tests that end here and may be made longer.
	ends []int
	// waiting has the rest of each given test that goes on from here with an answer which is not known yet.
	waiting []Test
}

// A transition is an input in a state.
type transition struct {
	from  State
	input Input
}

const (
	// longTest is how many inputs a test may have, beyond twice the shortest word to where it is, and
	// still be made longer. Shorter tests are easier to read, and can run side by side.
	longTest = 30
	// maxApproach is how many verified transitions are searched for a test that ends near a state.
	maxApproach = 128
)

// evidence is a suite in the making, with what it shows.
type evidence struct {
	machine Machine
	meter   Meter
	// tests has those that are made here, and ready what is to be entered of the given ones.
	tests   []Test
	ready   []remainder
	classes []class

	// These are by state.
	depth    []int
	parent   []transition   // the last of a shortest word
	verified [][]transition // those that lead here from other states

	approaches []approach // scratch
}

// newEvidence returns what some given tests show. The states must be numbered breadth first.
func newEvidence(m Machine, given []Test, meter Meter) *evidence {
	e := &evidence{machine: m, meter: meter, depth: []int{0}, parent: []transition{{}}}
	e.verified = make([][]transition, len(m))
	for s := range State(len(m)) {
		e.classes = append(e.classes, class{state: s})
	}
	for s := range State(len(m)) {
		for input := range m.Inputs() {
			if to := m[s][input].To; int(to) == len(e.depth) {
				e.depth = append(e.depth, e.depth[s]+1)
				e.parent = append(e.parent, transition{s, input})
			}
		}
	}
	for _, test := range given {
		e.ready = append(e.ready, remainder{classID(Initial), test})
	}
	e.advance()
	return e
}

// reachStates sees to it that the tests take the shortest word to each state, whose class that is.
func (e *evidence) reachStates() {
	for _, last := range e.parent[Initial+1:] {
		e.observe(last.from, Word{last.input})
		e.verify(last)
	}
}

func (e *evidence) isState(c classID) bool { return c != noClass && int(c) < len(e.machine) }

// next returns the class that an input leads to, or noClass.
func (e *evidence) next(c classID, input Input) classID {
	if c == noClass || e.classes[c].next == nil {
		return noClass
	}
	return e.classes[c].next[input]
}

func (e *evidence) link(from classID, input Input, to classID) {
	if e.classes[from].next == nil {
		e.classes[from].next = slices.Repeat([]classID{noClass}, int(e.machine.Inputs()))
	}
	e.classes[from].next[input] = to
	e.wake(from, input)
}

// branch records that the answer to an input is seen in a class. It leads to a new one.
func (e *evidence) branch(from classID, input Input) {
	e.link(from, input, classID(len(e.classes)))
	e.classes = append(e.classes, class{state: e.machine[e.classes[from].state][input].To})
}

func (e *evidence) isVerified(t transition) bool { return e.isState(e.next(classID(t.from), t.input)) }

func (e *evidence) hasEnd(c classID) bool { return c != noClass && len(e.classes[c].ends) > 0 }

// takeEnd returns a test that ends in the class, and which is about to be made longer.
func (e *evidence) takeEnd(c classID) int {
	ends := e.classes[c].ends
	e.classes[c].ends = ends[:len(ends)-1]
	return ends[len(ends)-1]
}

// An approach is a way along verified transitions: its first, and then the approach with index rest.
type approach struct {
	transition
	rest, length int
}

// nearestEnd returns the index of an approach to the state from the end of a test, if one is no longer
// than the way from the start. It is valid until the next call.
func (e *evidence) nearestEnd(s State) (int, bool) {
	e.approaches = append(e.approaches[:0], approach{transition: transition{from: s}})
	for i := 0; i < len(e.approaches); i++ {
		a := e.approaches[i]
		if e.hasEnd(classID(a.from)) {
			return i, true
		}
		if a.length == e.depth[s] {
			continue
		}
		earlier := e.verified[a.from]
		for _, t := range earlier[:min(len(earlier), maxApproach-len(e.approaches))] {
			e.approaches = append(e.approaches, approach{transition: t, rest: i, length: a.length + 1})
		}
	}
	return 0, false
}

// distance returns how many inputs it costs to have a test at the state.
func (e *evidence) distance(s State) int {
	if i, found := e.nearestEnd(s); found {
		return e.approaches[i].length
	}
	return e.depth[s]
}

// testTo returns a test that ends in the class of a state, and which is about to be made longer.
func (e *evidence) testTo(s State) int {
	if i, found := e.nearestEnd(s); found {
		test := e.takeEnd(classID(e.approaches[i].from))
		for ; i > 0; i = e.approaches[i].rest {
			e.tests[test] = append(e.tests[test], TestStep{Input: e.approaches[i].input})
		}
		return test
	}
	e.meter(e.depth[s])
	test := make(Test, e.depth[s])
	for ; s != Initial; s = e.parent[s].from {
		test[e.depth[s]-1].Input = e.parent[s].input
	}
	e.tests = append(e.tests, test)
	return len(e.tests) - 1
}

// observe sees to it that the tests show how the class of a state answers a word.
func (e *evidence) observe(s State, w Word) {
	e.meter(len(w) + 1)
	// The test goes on from the last class on the way that is a state's or has an end.
	from, rest := classID(s), w
	c := from
	for i, input := range w {
		c = e.next(c, input)
		if e.isState(c) || e.hasEnd(c) {
			from = c
			rest = w[i+1:]
		}
	}
	switch {
	case c != noClass:
	case e.isState(from):
		e.extend(e.testTo(State(from)), from, rest)
	default:
		e.extend(e.takeEnd(from), from, rest)
	}
}

// extend adds a word to a test that ends in the class.
func (e *evidence) extend(test int, c classID, w Word) {
	for _, input := range w {
		isNew := e.next(c, input) == noClass
		if isNew {
			e.meter(int(e.machine.Inputs()))
			e.branch(c, input)
		}
		e.tests[test] = append(e.tests[test], TestStep{Input: input, Telling: isNew})
		c = e.next(c, input)
	}
	if len(e.tests[test]) < longTest+2*e.depth[e.classes[c].state] {
		e.classes[c].ends = append(e.classes[c].ends, test)
	}
	e.advance()
}

// verify records that a transition, which the tests take, has been shown to arrive where it should.
func (e *evidence) verify(t transition) {
	to := e.machine[t.from][t.input].To
	arrival := e.next(classID(t.from), t.input)
	e.link(classID(t.from), t.input, classID(to))
	if to != t.from {
		e.verified[to] = append(e.verified[to], t)
	}
	e.fold(arrival, classID(to))
	e.advance()
}

// fold moves a tree of classes, to which nothing leads, onto the classes that it converges with.
func (e *evidence) fold(tree, onto classID) {
	folded := e.classes[tree]
	e.classes[tree] = class{}
	e.classes[onto].ends = append(e.classes[onto].ends, folded.ends...)
	for _, test := range folded.waiting {
		e.ready = append(e.ready, remainder{onto, test})
	}
	for input, child := range folded.next {
		switch known := e.next(onto, Input(input)); {
		case child == noClass:
		case known == noClass:
			e.link(onto, Input(input), child)
		default:
			e.fold(child, known)
		}
	}
}
