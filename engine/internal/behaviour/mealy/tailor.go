package mealy

import (
	"math"
	"math/bits"
	"slices"
)

// Without extra states, a program that tells the words of the n states apart has no other state. So a
// transition is verified as soon as the tests separate its target from each of the other n-1, by whatever
// words. For a small machine those are chosen on the fly, as in the SPYH method of Soucha and Bogdanov:
// the transition that is cheapest to get to goes first, and it gets the words that add least to the tests.

const (
	// maxSmallStates is the size of a stateSet.
	maxSmallStates = 64
	// maxSmallTransitions bounds a method whose time grows with their square.
	maxSmallTransitions = 1000
)

func isSmall(m Machine) bool {
	return len(m) <= maxSmallStates && len(m)*int(m.Inputs()) <= maxSmallTransitions
}

// A stateSet has a bit for each state of a small machine.
type stateSet uint64

func only(s State) stateSet { return 1 << s }

func (set stateSet) first() State { return State(bits.TrailingZeros64(uint64(set))) }

func (set stateSet) size() int { return bits.OnesCount64(uint64(set)) }

// tracks returns a track at each state of the set.
func (set stateSet) tracks() []tracked {
	var tracks []tracked
	for ; set != 0; set &^= only(set.first()) {
		s := set.first()
		tracks = append(tracks, tracked{track: track{origin: s, at: s}, class: classID(s)})
	}
	return tracks
}

// A tailor makes one suite for a small machine.
type tailor struct {
	*evidence
	tree *Tree
	// separation has the length of a shortest separating word, by pair of states.
	separation [][]int
}

func newTailor(e *evidence, tree *Tree) *tailor {
	m := tree.machine
	t := &tailor{evidence: e, tree: tree, separation: make([][]int, len(m))}
	for s := range State(len(m)) {
		for other := range State(len(m)) {
			t.separation[s] = append(t.separation[s], len(tree.Separator(s, other)))
		}
	}
	return t
}

// complete separates the states from each other, and then verifies every transition.
func (t *tailor) complete() {
	var open []transition
	for s := State(len(t.machine) - 1); s >= Initial; s-- {
		t.separate(s, nil)
		for input := range t.machine.Inputs() {
			open = append(open, transition{s, input})
		}
	}
	open = slices.DeleteFunc(open, t.isVerified)
	for len(open) > 0 {
		i := t.cheapest(open)
		next := open[i]
		t.separate(next.from, Word{next.input})
		t.observe(next.from, Word{next.input}) // the only state of a machine has needed no separating
		t.verify(next)
		open = slices.Delete(open, i, i+1)
	}
}

// cheapest returns the index of the transition that seems to need the fewest further inputs.
func (t *tailor) cheapest(open []transition) (index int) {
	distances := t.distances()
	least := math.MaxInt
	for i, each := range open {
		arrival := t.next(classID(each.from), each.input)
		cost := distances[each.from] + 1
		if t.leadsToEnd(arrival) {
			cost = 0
		}
		if arrival != noClass && t.candidates(arrival, t.classes[arrival].state) == 0 {
			return i
		}
		if cost < least {
			least = cost
			index = i
		}
	}
	return index
}

func (t *tailor) distances() []int {
	distances := make([]int, len(t.machine))
	for s := range distances {
		distances[s] = t.distance(State(s))
	}
	return distances
}

// leadsToEnd reports whether a test ends in a tree of classes.
func (t *tailor) leadsToEnd(tree classID) bool {
	return tree != noClass && (t.hasEnd(tree) || slices.ContainsFunc(t.classes[tree].next, t.leadsToEnd))
}

// separate adds to the tests until they separate where a word leads from the class of a state, from the
// classes of all the states but the right one. Only a tree of classes may lie beyond the word.
func (t *tailor) separate(from State, prefix Word) {
	target := t.machine.After(from, prefix)
	for {
		arrival := classID(from)
		for _, input := range prefix {
			arrival = t.next(arrival, input)
		}
		candidates := t.candidates(arrival, target)
		if candidates == 0 {
			return
		}
		w := t.bestWord(from, prefix, candidates)
		t.observe(from, slices.Concat(prefix, w))
		for _, other := range candidates.tracks() {
			if !t.machine.Separates(w, target, other.origin) {
				continue
			}
			length := 1
			for !t.machine.Separates(w[:length], target, other.origin) {
				length++
			}
			t.observe(other.origin, w[:length])
		}
	}
}

// candidates returns the states other than its own from which the tests do not separate a tree of classes.
func (t *tailor) candidates(tree classID, own State) (set stateSet) {
	for s := range State(len(t.machine)) {
		if s != own && (tree == noClass || !t.isApart(tree, classID(s))) {
			set |= only(s)
		}
	}
	return set
}

// isApart reports whether the tests show different answers to some word in a tree and another class.
func (t *tailor) isApart(tree, other classID) bool {
	steps, otherSteps := t.machine[t.classes[tree].state], t.machine[t.classes[other].state]
	for input, child := range t.classes[tree].next {
		if child == noClass {
			continue
		}
		otherChild := t.next(other, Input(input))
		if otherChild == noClass {
			continue
		}
		if steps[input].Answer != otherSteps[input].Answer || t.isApart(child, otherChild) {
			return true
		}
	}
	return false
}
