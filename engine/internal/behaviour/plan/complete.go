package plan

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"spinal/engine/internal/behaviour/mealy"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
)

// A product that takes every input whenever it is silent, and answers in just one way, is a Mealy machine.
// Its states are the kernels after delta, and an answer is the outputs up to the next delta. A test sees
// the whole of an answer only if it waits for that delta, which it does wherever the suite relies on it.

const (
	// The work on a suite may be spareSteps more than stepsPerTransition for each transition of the machine.
	// It takes about four bytes a step.
	spareSteps         = 50_000_000
	stepsPerTransition = 1000
	// Minimising gets one part in splitShare of that. It takes so long only if separating words are very long.
	splitShare = 4
	// A machine may have spareStates more than the model. With more, its states are sets of many.
	spareStates = 1000
)

var errTooLarge = errors.New("the suite is too large")

// A machine is a product as a Mealy machine.
type machine struct {
	mealy.Machine
	// inputs has the action of each input, in order.
	inputs []system.Action
	// start is what happens before the first input, and exchanges what does by state and input.
	start     exchange
	exchanges [][]exchange
}

// An exchange is an input, unless it is at the start, and then the outputs up to silence.
type exchange struct {
	from, to system.Kernel
	actions  []system.Action
	// needsSilence says that taus may still be under way after the outputs.
	needsSilence bool
	// These say what the tests have done with it.
	isTaken, isEnded bool
}

// A suite is complete tests.
type suite struct {
	tests [][]system.Action
	// verified has the exchanges whose targets they check. With equivalent states the tests speak for just one of
	// them, and then it is empty.
	verified []exchange
}

// completeSuite returns tests that are complete together with the given ones, unless the promise has a shortfall.
// States counts those of the product.
func (s *Projection) completeSuite(states, extraStates int, given [][]system.Action) (suite, Promise) {
	m, shortfall := s.machine(states)
	if shortfall != NoShortfall {
		return suite{}, Promise{Shortfall: shortfall}
	}
	var minimal mealy.Machine
	var words []mealy.Test
	err := halt.Try(func() {
		minimal = mealy.Split(m.Machine, s.meter(m.limit()/splitShare)).Minimal()
		words = mealy.Suite(minimal, extraStates, m.readAll(given), s.meter(m.limit()))
	})
	if errors.Is(err, errTooLarge) {
		if extraStates > 0 {
			halt.Check(fmt.Errorf("the tests for %d extra states would be too long; ask for fewer", extraStates))
		}
		return suite{}, Promise{Shortfall: TooLarge}
	}
	halt.Check(err)

	if len(words) == 0 && !m.start.isEnded {
		words = []mealy.Test{nil} // without inputs, there is still what the product says at the start
	}
	var complete suite
	for _, test := range words {
		s.Space.Poll()
		complete.tests = append(complete.tests, m.spell(test))
	}
	if len(minimal) == len(m.Machine) {
		all := append(slices.Concat(m.exchanges...), m.start)
		complete.verified = slices.DeleteFunc(all, func(e exchange) bool { return !e.isTaken })
	}
	return complete, Promise{States: len(minimal)}
}

// limit returns how many steps the work on a suite may take.
func (m *machine) limit() int { return spareSteps + stepsPerTransition*len(m.Machine)*int(m.Inputs()) }

// meter abandons the work with errTooLarge once the steps that are left have been taken.
func (s *Projection) meter(left int) mealy.Meter {
	return func(steps int) {
		s.Space.Poll()
		left -= steps
		if left < 0 {
			halt.Check(errTooLarge)
		}
	}
}

// spell returns the trace of a test. Silence is observed after each telling answer, at the start unless a test has
// observed it there, and wherever taus may still be under way.
func (m *machine) spell(test mealy.Test) []system.Action {
	trace := m.start.appendTo(nil, !m.start.isEnded)
	state := mealy.Initial
	for _, step := range test {
		trace = m.exchanges[state][step.Input].appendTo(trace, step.Telling)
		state = m.Machine[state][step.Input].To
	}
	return trace
}

func (e *exchange) appendTo(trace []system.Action, isTelling bool) []system.Action {
	e.isTaken = true
	trace = append(trace, e.actions...)
	if isTelling || e.needsSilence {
		e.isEnded = true
		trace = append(trace, system.Delta)
	}
	return trace
}

// trace returns as much of the exchange as some test has.
func (e *exchange) trace() []system.Action { return e.appendTo(nil, e.isEnded) }

// unverified returns the transitions of a flat product that some exchanges do not cover.
func (s *Projection) unverified(exchanges []exchange) []int32 {
	covered := s.Marks()
	for _, e := range exchanges {
		s.coverFrom(e.from, e.trace(), covered)
	}
	return slices.DeleteFunc(s.Adds(nil), func(i int32) bool { return covered[i] })
}

// machine returns a product that has the given number of states as a Mealy machine, or says why it is none.
func (s *Projection) machine(states int) (*machine, Shortfall) {
	start, shortfall := s.exchange(states, s.Start())
	if shortfall != NoShortfall {
		return nil, shortfall
	}
	inputs := s.Enabled(start.to, s.IsInput, system.Everyone)
	m := &machine{start: start, inputs: inputs}
	stable := []system.Kernel{start.to}
	numbers := map[system.Kernel]mealy.State{start.to: mealy.Initial}
	answers := map[string]mealy.Answer{}
	for i := 0; i < len(stable); i++ {
		s.Space.Poll()
		if i > states+spareStates {
			return nil, Nondeterministic
		}
		if !slices.Equal(inputs, s.Enabled(stable[i], s.IsInput, system.Everyone)) {
			return nil, LacksInputs
		}
		steps := make([]mealy.Step, len(inputs))
		exchanges := make([]exchange, len(inputs))
		for k, input := range inputs {
			e, shortfall := s.exchange(states, stable[i], input)
			if shortfall != NoShortfall {
				return nil, shortfall
			}
			outputs := keyOf(e.actions[1:])
			if _, known := answers[outputs]; !known {
				answers[outputs] = mealy.Answer(len(answers))
			}
			if _, known := numbers[e.to]; !known {
				numbers[e.to] = mealy.State(len(stable))
				stable = append(stable, e.to)
			}
			steps[k] = mealy.Step{To: numbers[e.to], Answer: answers[outputs]}
			exchanges[k] = e
		}
		m.Machine = append(m.Machine, steps)
		m.exchanges = append(m.exchanges, exchanges)
	}
	return m, NoShortfall
}

func keyOf(actions []system.Action) string {
	var key []byte
	for _, action := range actions {
		key = binary.AppendUvarint(key, uint64(action))
	}
	return string(key)
}

// exchange returns the exchange that starts at a kernel, with an input or none. States counts the product's.
func (s *Projection) exchange(states int, from system.Kernel, input ...system.Action) (exchange, Shortfall) {
	e := exchange{from: from, actions: input}
	x := from
	for _, action := range input {
		x = s.Next(x, action)
	}
	for range states + 1 { // any more outputs in a row go round a cycle
		observations := s.Observations(x)
		switch {
		case len(observations) > 1:
			return e, Nondeterministic
		case len(observations) == 0 || s.Diverges(x, system.Everyone):
			return e, NeverSilent
		case observations[0] == system.Delta:
			e.to = s.Next(x, system.Delta)
			e.needsSilence = e.to != x
			return e, NoShortfall
		}
		e.actions = append(e.actions, observations[0])
		x = s.Next(x, observations[0])
	}
	return e, NeverSilent
}
