package learn

import (
	"encoding/binary"
	"slices"
)

// A state is the number of a stable state of a machine.
type state int32

// stopped is where a machine is after a forbidden observation or a refused input. It takes no input.
const stopped state = -1

// A step is what a state does with an input. Its zero value says that it does not take it.
type step struct {
	answer Answer
	to     state
}

// A Machine is a partial Mealy machine. Its states are numbered breadth first from 0, the initial one.
// It has none if it stops with its greeting.
type Machine struct {
	vocabulary *Vocabulary
	// greeting is what it says before the first input.
	greeting Answer
	steps    [][]step // by state and input; a list may end early
	// places is nil in a machine that was read from a model.
	places []*place
}

// States returns the number of stable states, without the one in which the machine has stopped.
func (m *Machine) States() int { return len(m.steps) }

func (m *Machine) initial() state {
	if len(m.steps) == 0 {
		return stopped
	}
	return 0
}

func (m *Machine) addState(p *place) state {
	m.steps = append(m.steps, nil)
	m.places = append(m.places, p)
	return state(len(m.steps) - 1)
}

func (m *Machine) step(from state, input Input) step {
	if from == stopped || int(input) >= len(m.steps[from]) {
		return step{}
	}
	return m.steps[from][input]
}

func (m *Machine) setStep(from state, input Input, s step) {
	for len(m.steps[from]) <= int(input) {
		m.steps[from] = append(m.steps[from], step{})
	}
	m.steps[from][input] = s
}

// after returns where a word leads, which the machine must take.
func (m *Machine) after(from state, word Word) state {
	for _, input := range word {
		from = m.step(from, input).to
	}
	return from
}

// width returns a number above that of every input that the machine takes.
func (m *Machine) width() int {
	width := 0
	for _, steps := range m.steps {
		width = max(width, len(steps))
	}
	return width
}

// transitions yields the inputs that a state takes, with their steps.
func (m *Machine) transitions(from state) func(yield func(Input, step) bool) {
	return func(yield func(Input, step) bool) {
		for input, s := range m.steps[from] {
			if s.answer != absent && !yield(Input(input), s) {
				return
			}
		}
	}
}

// access returns a shortest word to each state. Every prefix of one is another.
func (m *Machine) access() []Word {
	words := make([]Word, m.States())
	reached := state(1)
	for from := range state(m.States()) {
		for input, s := range m.transitions(from) {
			if s.to == reached {
				words[reached] = append(slices.Clip(words[from]), input)
				reached++
			}
		}
	}
	return words
}

// minimal returns the machine in which the states of one place that behave alike are one. The states
// of m may be numbered in any order, from the initial one.
func (m *Machine) minimal() *Machine {
	block := m.blocks()
	result := &Machine{vocabulary: m.vocabulary, greeting: m.greeting}
	number := map[int]state{}
	var members []state
	numberOf := func(s state) state {
		if s == stopped {
			return stopped
		}
		if _, known := number[block[s]]; !known {
			number[block[s]] = result.addState(m.places[s])
			members = append(members, s)
		}
		return number[block[s]]
	}
	numberOf(m.initial())
	for from := 0; from < len(members); from++ { //nolint:intrange // the list grows
		for input, s := range m.transitions(members[from]) {
			result.setStep(state(from), input, step{s.answer, numberOf(s.to)})
		}
	}
	return result
}

// blocks numbers the classes of equivalent states, by Moore's refinement of the places.
func (m *Machine) blocks() []int {
	block := make([]int, m.States())
	for s, p := range m.places {
		block[s] = int(p.kernel)
	}
	var key []byte
	for count := 0; ; {
		numbers := map[string]int{}
		finer := make([]int, len(block))
		for from := range state(m.States()) {
			key = binary.AppendUvarint(key[:0], uint64(block[from]))
			for input, s := range m.transitions(from) {
				key = binary.AppendUvarint(key, uint64(input))
				key = binary.AppendUvarint(key, uint64(s.answer))
				if s.to != stopped {
					key = binary.AppendUvarint(key, uint64(block[s.to]))
				}
			}
			number, known := numbers[string(key)]
			if !known {
				number = len(numbers)
				numbers[string(key)] = number
			}
			finer[from] = number
		}
		if len(numbers) == count || len(numbers) == len(block) {
			return finer
		}
		block = finer
		count = len(numbers)
	}
}
