package learn

import (
	"context"

	"spinal/engine/internal/halt"
)

// maxCompared is the most states that are all told apart by their outputs, which takes a table of
// every pair. In a larger machine only the states of one place are, as the guarantee needs.
const maxCompared = 2000

// A separation knows the shortest words that get different answers from two states of a machine.
// Two states may have none, even in a minimal machine, if they are of different places.
type separation struct {
	machine *Machine
	// States are compared within their group, in which each has a position.
	groups   [][]state
	group    []int32
	position []int32
	// lengths has a row for each state, by position in its group. It holds 0 where there is no word.
	lengths [][]int32
}

type statePair struct{ a, b state }

func newSeparation(ctx context.Context, m *Machine) *separation {
	s := &separation{machine: m}
	s.makeGroups()
	queue := s.separatedAtOnce(ctx)
	sources := m.sources()
	for i := 0; i < len(queue); i++ {
		if i%len(sources) == 0 {
			halt.Poll(ctx)
		}
		p := queue[i]
		for input, intoA := range sources[p.a] {
			for _, a := range intoA {
				for _, b := range sources[p.b][input] {
					if s.group[a] == s.group[b] && s.length(a, b) == 0 {
						s.setLength(a, b, s.length(p.a, p.b)+1)
						queue = append(queue, statePair{a, b})
					}
				}
			}
		}
	}
	return s
}

func (s *separation) makeGroups() {
	numbers := map[*place]int32{}
	for member, p := range s.machine.places {
		if s.machine.States() <= maxCompared {
			p = nil
		}
		g, known := numbers[p]
		if !known {
			g = int32(len(s.groups))
			numbers[p] = g
			s.groups = append(s.groups, nil)
		}
		s.group = append(s.group, g)
		s.position = append(s.position, int32(len(s.groups[g])))
		s.groups[g] = append(s.groups[g], state(member))
	}
	for _, g := range s.group {
		s.lengths = append(s.lengths, make([]int32, len(s.groups[g])))
	}
}

// separatedAtOnce records and returns the pairs that one input separates.
func (s *separation) separatedAtOnce(ctx context.Context) []statePair {
	var pairs []statePair
	for _, group := range s.groups {
		for i, a := range group {
			halt.Poll(ctx)
			for _, b := range group[:i] {
				for input, fromA := range s.machine.transitions(a) {
					if differ(fromA, s.machine.step(b, input)) {
						s.setLength(a, b, 1)
						pairs = append(pairs, statePair{a, b})
						break
					}
				}
			}
		}
	}
	return pairs
}

// differ reports whether two states both take an input, and give different answers.
func differ(a, b step) bool { return a.answer != b.answer && a.answer != absent && b.answer != absent }

// sources returns, by state and input, the states that the input leads there from.
func (m *Machine) sources() [][][]state {
	width := m.width()
	sources := make([][][]state, m.States())
	for to := range sources {
		sources[to] = make([][]state, width)
	}
	for from := range state(m.States()) {
		for input, s := range m.transitions(from) {
			if s.to != stopped {
				sources[s.to][input] = append(sources[s.to][input], from)
			}
		}
	}
	return sources
}

// length returns the length of a shortest separating word, or 0 if there is none.
func (s *separation) length(a, b state) int32 {
	if a == stopped || b == stopped || s.group[a] != s.group[b] {
		return 0
	}
	return s.lengths[a][s.position[b]]
}

func (s *separation) setLength(a, b state, length int32) {
	s.lengths[a][s.position[b]] = length
	s.lengths[b][s.position[a]] = length
}

// word returns a shortest separating word, or nil if there is none.
func (s *separation) word(a, b state) Word {
	var word Word
	for left := s.length(a, b); left > 0; left-- {
		for input, fromA := range s.machine.transitions(a) {
			fromB := s.machine.step(b, input)
			last := left == 1 && differ(fromA, fromB)
			closer := left > 1 && fromB.answer != absent && s.length(fromA.to, fromB.to) == left-1
			if last || closer {
				word = append(word, input)
				a = fromA.to
				b = fromB.to
				break
			}
		}
	}
	return word
}

// separable returns the states that some word separates from a.
func (s *separation) separable(a state) []state {
	others := make([]state, 0, len(s.lengths[a]))
	for _, b := range s.groups[s.group[a]] {
		if s.length(a, b) > 0 {
			others = append(others, b)
		}
	}
	return others
}
