package learn

import (
	"cmp"
	"context"
	"slices"

	"spinal/engine/internal/halt"
)

// The conformance test verifies one transition after another, as the SPY and SPYH methods do.
//
// Let u be the class after a transition, and v the basis class of its target. The transition is
// verified for k extra states once, for every word w of at most k inputs,
//
//  1. uw and vw are identified, and
//  2. any two classes on the way to those are apart, if their states can be separated.
//
// For suppose that u and v lead the program to states that differ, and take a shortest word that shows
// it. That is longer than k, so its first k+1 prefixes give as many pairs of states. Each pair needs
// another length to be told apart, so no pairs form a cycle. By (1) and (2), a pair shares no state with
// a pair or a basis class of another state of the hypothesis. So each adds a state to those of the
// basis, which makes k+1 extra ones.

// A suite is the conformance test of a hypothesis, while it is planned.
type suite struct {
	*planner
	ctx         context.Context
	separation  *separation
	extra       int
	identifiers [][]separator // by state
}

// A position is a word after a basis class, with the class that it leads to.
type position struct {
	from  state
	word  Word
	class class
}

// conformanceTest returns the runs that a minimal hypothesis has yet to pass, for the given number of extra states.
// The hypothesis must agree with what has been seen. The state after each probe is identified too. The
// first runs are for that, and it also returns how many those are.
func conformanceTest(ctx context.Context, m *Machine, seen tree, extra int, probes []Word) ([]Word, int) {
	if m.States() == 0 {
		return nil, 0
	}
	s := &suite{planner: newPlanner(m, seen), ctx: ctx, separation: newSeparation(ctx, m), extra: extra}
	var probed []position
	for _, probe := range probes {
		halt.Poll(ctx)
		probed = append(probed, s.position(0, probe))
	}
	first := len(s.runs)
	s.chooseIdentifiers()
	for _, p := range probed {
		halt.Poll(ctx)
		if s.nodes[p.class].state != stopped {
			s.identify(p)
		}
	}
	for _, t := range s.unverified() {
		halt.Poll(ctx)
		u := s.position(t.from, Word{t.input})
		if target := s.nodes[u.class].state; target != stopped {
			pair := [2]position{u, s.position(target, nil)}
			s.identifyAfter(pair, extra)
			s.separateAfter([][2]position{pair}, extra)
			s.verify(t)
		}
	}
	return s.runs, first
}

func (s *suite) position(from state, word Word) position {
	return position{from: from, word: word, class: s.need(from, word)}
}

func (s *suite) after(p position, word ...Input) position {
	return s.position(p.from, slices.Concat(p.word, word))
}

// chooseIdentifiers also sends them to the basis, whose classes are then apart from one another.
func (s *suite) chooseIdentifiers() {
	uses := s.uses()
	overhead := float64(s.extra + 1)
	for _, word := range s.access {
		overhead += float64(len(word)) / float64(len(s.access))
	}
	for own := range state(s.machine.States()) {
		halt.Poll(s.ctx)
		finder := search{suite: s, state: own, uses: 1 + uses[own], overhead: overhead}
		identifier := finder.identifier()
		s.identifiers = append(s.identifiers, identifier)
		for _, separator := range identifier {
			s.need(own, separator.word)
			for _, other := range separator.others {
				s.need(other.state, separator.word[:other.length])
			}
		}
	}
}

// uses returns how often each state is to be identified: the number of words of k+1 inputs that lead there.
func (s *suite) uses() []float64 {
	uses := slices.Repeat([]float64{1}, s.machine.States())
	for range s.extra + 1 {
		halt.Poll(s.ctx)
		longer := make([]float64, len(uses))
		for from := range state(len(uses)) {
			for _, step := range s.machine.transitions(from) {
				if step.to != stopped {
					longer[step.to] += uses[from]
				}
			}
		}
		uses = longer
	}
	return uses
}

// unverified returns the transitions in the order in which they are verified. Those that identifiers take
// most come first, because a run can be used again only when all its transitions are verified.
func (s *suite) unverified() []transition {
	uses := s.uses()
	traffic := map[transition]float64{}
	var transitions []transition
	for own := range state(s.machine.States()) {
		for _, separator := range s.identifiers[own] {
			at := own
			for _, input := range separator.word {
				traffic[transition{at, input}] += uses[own]
				at = s.machine.step(at, input).to
			}
		}
		for input := range s.machine.transitions(own) {
			if !s.isBasis(s.table[own][input]) {
				transitions = append(transitions, transition{own, input})
			}
		}
	}
	slices.SortStableFunc(transitions, func(a, b transition) int { return cmp.Compare(traffic[b], traffic[a]) })
	return transitions
}

// successors yields a pair of positions in one state after each input that the state takes.
func (s *suite) successors(pair [2]position) func(yield func([2]position) bool) {
	return func(yield func([2]position) bool) {
		halt.Poll(s.ctx)
		for input, step := range s.machine.transitions(s.nodes[pair[0].class].state) {
			next := [2]position{s.after(pair[0], input), s.after(pair[1], input)}
			if step.to != stopped && !yield(next) {
				return
			}
		}
	}
}

// identifyAfter sees to condition 1. The longer words come first, since they often do for the shorter ones.
func (s *suite) identifyAfter(pair [2]position, depth int) {
	if depth > 0 {
		for next := range s.successors(pair) {
			s.identifyAfter(next, depth-1)
		}
	}
	s.identify(pair[0])
	s.identify(pair[1])
}

// identify sends as much of each word of the identifier as it takes to separate the states that the
// class is not yet apart from.
func (s *suite) identify(p position) {
	if s.nodes[p.class].identified {
		return
	}
	for _, separator := range s.identifiers[s.nodes[p.class].state] {
		if s.follow(p.class, separator.word) != noClass {
			continue
		}
		for _, other := range separator.others {
			if !s.apart(p.class, class(other.state)) {
				s.after(p, separator.word[:other.length]...)
				break
			}
		}
	}
	s.nodes[p.class].identified = true
}

// separateAfter sees to condition 2 for the words that go on from a path.
func (s *suite) separateAfter(path [][2]position, depth int) {
	if depth == 0 {
		return
	}
	for next := range s.successors(path[len(path)-1]) {
		for _, earlier := range path {
			for _, x := range earlier {
				s.separate(x, next[0])
				s.separate(x, next[1])
			}
		}
		s.separateAfter(append(path, next), depth-1)
	}
}

// separate makes two identified classes apart, if their states can be separated.
func (s *suite) separate(x, y position) {
	a := s.nodes[x.class].state
	b := s.nodes[y.class].state
	if s.isBasis(x.class) || s.isBasis(y.class) || s.separation.length(a, b) == 0 || s.apart(x.class, y.class) {
		return
	}
	// Beside a shortest word, those of the identifiers are likely to follow one of the two already.
	words := []Word{s.separation.word(a, b)}
	for _, separator := range slices.Concat(s.identifiers[a], s.identifiers[b]) {
		if length := s.machine.separatingPrefix(a, b, separator.word); length > 0 {
			words = append(words, separator.word[:length])
		}
	}
	best := slices.MinFunc(words, func(v, w Word) int {
		return s.price(x, v) + s.price(y, v) - s.price(x, w) - s.price(y, w)
	})
	s.after(x, best...)
	s.after(y, best...)
}

// price estimates what it costs to have a word follow a position.
func (s *suite) price(p position, word Word) int {
	price := 1 + len(s.access[p.from]) + len(p.word) + len(word)
	x := p.class
	for i, input := range word {
		if len(s.nodes[x].ends) > 0 {
			price = len(word) - i
		}
		x = s.child(x, input)
		if x == noClass {
			return price
		}
	}
	return 0
}
