package plan

import (
	"errors"
	"slices"

	"spinal/engine/internal/behaviour/mealy"
	"spinal/engine/internal/behaviour/system"
	"spinal/engine/internal/halt"
)

// readAll returns some traces of the product as tests of its machine, and notes which exchanges they take.
func (m *machine) readAll(traces [][]system.Action) []mealy.Test {
	tests := make([]mealy.Test, len(traces))
	for i, trace := range traces {
		tests[i] = m.read(trace)
	}
	return tests
}

// read is the inverse of spell. It stops where an input comes before the product is sure to have finished its answer,
// since the machine does not say what happens then.
func (m *machine) read(trace []system.Action) (test mealy.Test) {
	trace, _, isWhole := m.start.cut(trace)
	for state := mealy.Initial; isWhole && len(trace) > 0; {
		input, isInput := slices.BinarySearch(m.inputs, trace[0])
		if !isInput {
			break
		}
		step := mealy.TestStep{Input: mealy.Input(input)}
		if trace, step.Telling, isWhole = m.exchanges[state][input].cut(trace); isWhole {
			test = append(test, step)
		}
		state = m.Machine[state][input].To
	}
	return test
}

// cut is the inverse of appendTo. It returns what follows the exchange in a trace, if that starts with all of it.
func (e *exchange) cut(trace []system.Action) (rest []system.Action, isTelling, isWhole bool) {
	if len(trace) < len(e.actions) || !slices.Equal(trace[:len(e.actions)], e.actions) {
		return nil, false, false
	}
	for rest = trace[len(e.actions):]; len(rest) > 0 && rest[0] == system.Delta; rest = rest[1:] {
		isTelling = true
	}
	if e.needsSilence && !isTelling {
		return nil, false, false
	}
	e.isTaken = true
	e.isEnded = e.isEnded || isTelling
	return rest, isTelling, true
}

// AllowsFor reports whether tests that are complete are so for programs with extraStates more states too. It reports
// false for a product without inputs, where no number is the greatest.
func (s *Projection) AllowsFor(extraStates int, complete [][]system.Action) (allows bool) {
	product, states := s, 0
	if s.parts == nil {
		states = len(s.Out)
	} else {
		x := s.parts.explored(s.parts.flatForm())
		product, states = x.traces, len(x.order)
	}
	m, _ := product.machine(states)
	err := halt.Try(func() {
		minimal := mealy.Split(m.Machine, s.meter(m.limit())).Minimal()
		allows = m.Inputs() > 0 && mealy.IsComplete(minimal, extraStates, m.readAll(complete), s.meter(m.limit()))
	})
	if !errors.Is(err, errTooLarge) {
		halt.Check(err)
	}
	return allows
}
