// Package mealy has the algorithms on deterministic machines that answer every input in every state:
// minimising, telling states apart, and test suites that catch every faulty machine up to a size.
package mealy

// A State is an index into a [Machine].
type State int32

// Initial is the state in which every machine starts.
const Initial State = 0

// An Input is an index into the steps of a state.
type Input int32

// An Answer stands for all that a machine says to one input. Answers are only compared.
type Answer int32

// A Word is a sequence of inputs.
type Word []Input

// A Step is what an input does in a state.
type Step struct {
	To     State
	Answer Answer
}

// A Machine has its steps by state and input. It has at least one state, and each has every input.
type Machine [][]Step

// Inputs returns the number of inputs.
func (m Machine) Inputs() Input { return Input(len(m[Initial])) }

// After returns where a word leads.
func (m Machine) After(s State, w Word) State {
	for _, input := range w {
		s = m[s][input].To
	}
	return s
}

// Separates reports whether two states answer a word differently.
func (m Machine) Separates(w Word, s, t State) bool {
	for _, input := range w {
		if m[s][input].Answer != m[t][input].Answer {
			return true
		}
		s = m[s][input].To
		t = m[t][input].To
	}
	return false
}

// A Meter is told of the work as it is done, in steps of a machine. It may abandon the work by a panic.
type Meter func(steps int)
